//! Scaling the whole instance, for a proof or else for a guide.

use serde::{Deserialize, Serialize};

use crate::Puzzle;
use crate::board::open::{Aim, OpenCells, Scaling};
use crate::proof::Proof;

const MOST_ROUNDS: u32 = 5000;
/// Scaling has converged once this many rounds lower the bound by less than [`LEAST_GAIN`].
const PATIENCE: u32 = 20;
const LEAST_GAIN: f64 = 2e-3;
/// Integer costs are in these parts of a unit, so rounding is far below the slack's margin.
const PARTS: f64 = (1 << 24) as f64;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Root {
    pub(super) weights: Vec<f32>,
    pub(super) rounds: u32,
    /// The bound, as of the last multiple of [`PATIENCE`].
    ln_count: f64,
    /// Once it has ended, whether the weights refute the instance.
    pub(super) refutes: Option<bool>,
    #[serde(skip)]
    scaling: Option<Scaling>,
}

impl Root {
    pub(super) fn new(open: &OpenCells) -> Self {
        let weights = vec![1.0; open.lines.len()];
        let mut root =
            Self { weights, rounds: 0, ln_count: f64::MAX, refutes: None, scaling: None };
        // Too few lines of one kind, at a cost of 1 each, are a proof already.
        let mut has_cell = vec![false; open.lines.len()];
        open.cells.as_flattened().iter().for_each(|&line| has_cell[usize::from(line)] = true);
        for kind in 0..4 {
            let lines =
                (0..has_cell.len()).filter(|&line| has_cell[line] && open.lines[line].0 == kind);
            if root.refutes.is_none() && lines.clone().count() < open.size {
                lines.for_each(|line| root.weights[line] = 0.5);
                root.refutes = Some(true);
            }
        }
        root
    }

    /// Does about `quantum` of work, and returns how much it was.
    pub(super) fn work(&mut self, open: &OpenCells, quantum: u64) -> u64 {
        let scaling = self.scaling.get_or_insert_with(|| {
            let mut scaling = Scaling::default();
            scaling.load(&open.cells, open.size, open.lines.len());
            scaling
        });
        let mut work = 0;
        while work < quantum && self.refutes.is_none() {
            work += Scaling::work_of_round(&open.cells);
            let bound = scaling.weigh(&open.cells, &self.weights);
            if bound.refutes() {
                self.refutes = Some(true);
                break;
            }
            if self.rounds.is_multiple_of(PATIENCE) {
                let gain = std::mem::replace(&mut self.ln_count, bound.ln_count) - bound.ln_count;
                self.refutes = (gain < LEAST_GAIN || self.rounds >= MOST_ROUNDS).then_some(false);
            }
            scaling.improve(&open.cells, &mut self.weights, Aim::Bound);
            self.rounds += 1;
        }
        work
    }

    /// The weights as integer costs, if they refute the instance.
    pub(super) fn proof(&self, puzzle: &Puzzle, open: &OpenCells) -> Option<Proof> {
        self.refutes.filter(|&refutes| refutes)?;
        let mut proof = Proof::without_costs(puzzle);
        let costs = [&mut proof.columns, &mut proof.sums, &mut proof.differences];
        // Every open column is used, so all their costs can be raised until none is negative.
        let heaviest = self.weights[open.size..2 * open.size].iter().copied().fold(1.0, f32::max);
        for (&(kind, line), &weight) in open.lines.iter().zip(&self.weights).skip(open.size) {
            let free = if kind == 1 { heaviest } else { 1.0 };
            let cost = (f64::from(free) / f64::from(weight)).ln();
            costs[usize::from(kind) - 1][line as usize] = (cost * PARTS).round() as u64;
        }
        Some(proof)
    }
}
