//! The stages of a binned population, and the weights of each. All populations share them.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::group::WORD;
use super::scarcity::Scarcity;
use crate::count::estimator::SetUp;
use crate::count::smc::guide::{BitLayout, Guide};
use crate::count::smc::proposal::{Proposal, look_ahead_term};
use crate::simd::Simd;

/// The share of its rows that the first stage leaves, and that any other does. Early rows add little variance.
const STAGE_RATIOS: [f64; 2] = [0.5, 0.74];
/// On a smaller board, stages are so cheap that they fill all the rows.
const ENDGAME_FROM: usize = 200;
/// A stage that would leave fewer rows than this fills them too.
const LAST_ROWS: usize = 4;
/// The weights of lines are kept as means over this many, and so many cells share one.
pub(super) const BIN: usize = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// The line weights of the empty board. Without them, a stage's weights do not change.
    #[serde(default)]
    first: Option<LineWeights>,
    pub(super) stages: Vec<Stage>,
    /// The proposal after the last stage, for the endgame.
    pub(super) endgame: Proposal,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stage {
    /// How many of the guide's rows are filled at its end.
    pub(super) filled: usize,
    /// The line weights at its middle.
    placing: LineWeights,
    /// Those at its end, with which the other rows are summed.
    pub(super) looking: LineWeights,
    /// What a free line adds to the logarithm of the look-ahead, for each bin of lines.
    pub(super) line_terms: Vec<f32>,
    /// Without it, no column is favoured in the next stage.
    #[serde(default)]
    pub(super) scarcity: Scarcity,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct LineWeights(Vec<f32>);

/// The mean of `of` over each bin of lines. A gap between families repeats the bin before it.
fn means(line_weights: &[f32], of: impl Fn(usize, f32) -> f32) -> Vec<f32> {
    let mean = |last: &mut f32, (bin, weights): (usize, &[f32])| {
        let lines = weights.iter().filter(|&&weight| weight > 0.0);
        if let count @ 1.. = lines.clone().count() {
            *last = lines.map(|&weight| of(bin * BIN, weight)).sum::<f32>() / count as f32;
        }
        Some(*last)
    };
    line_weights.chunks(BIN).enumerate().scan(0.0, mean).collect()
}

impl LineWeights {
    fn of(proposal: &Proposal) -> Self {
        Self(means(&proposal.line_weights, |_, weight| weight))
    }

    /// Sets the weight of the cells in each bin of a row.
    #[inline(always)]
    pub(super) fn of_row(&self, layout: BitLayout, row: usize, values: &mut [f32]) {
        let bins = layout.n.div_ceil(BIN);
        values[..bins].copy_from_slice(&self.0[..bins]);
        for first in layout.diagonals(row) {
            // A bin of cells lies across two bins of diagonals.
            let (means, share) = (&self.0[first / BIN..], (first % BIN) as f32 / BIN as f32);
            for ((value, low), high) in values[..bins].iter_mut().zip(means).zip(&means[1..]) {
                *value *= low + share * (high - low);
            }
        }
    }
}

impl Plan {
    /// Returns `None` if `keep_going` said no first.
    pub(in super::super) fn new(guide: Arc<Guide>, work: (Simd, SetUp<'_>)) -> Option<Self> {
        let mut proposal = Proposal::new(guide);
        let (n, mut stages) = (proposal.guide.layout.n, Vec::new());
        let first = Some(LineWeights::of(&proposal));
        let endgame_rows = if n < ENDGAME_FROM { 0 } else { (2 * n.ilog2() as usize + 4).min(32) };
        while proposal.rows_left().len() > endgame_rows {
            let left = proposal.rows_left().len();
            let until =
                ((left as f64 * STAGE_RATIOS[usize::from(left < n)]) as usize).max(endgame_rows);
            if until < LAST_ROWS {
                // The last rows have hardly a choice, and no mass is left to weigh it by.
                let (placing, looking) = (LineWeights::of(&proposal), LineWeights::of(&proposal));
                stages.push(Stage {
                    filled: n,
                    placing,
                    looking,
                    line_terms: Vec::new(),
                    scarcity: Scarcity::default(),
                });
                proposal.pass_until(0, work)?;
                break;
            }
            proposal.pass_until(usize::midpoint(left, until), work)?;
            let placing = LineWeights::of(&proposal);
            proposal.pass_until(until, work)?;
            let term = |line: usize, weight: f32| look_ahead_term(weight, line < n);
            let line_terms = means(&proposal.line_weights, term);
            let (filled, looking) = (proposal.filled, LineWeights::of(&proposal));
            stages.push(Stage {
                filled,
                placing,
                looking,
                line_terms,
                scarcity: Scarcity::of(&proposal),
            });
        }
        Some(Self { first, stages, endgame: proposal })
    }

    pub(super) fn layout(&self) -> BitLayout {
        self.endgame.guide.layout
    }

    pub(super) fn row_words(&self) -> usize {
        self.layout().n.div_ceil(WORD)
    }

    /// The words of one particle's lines. The last lets a window start at any line.
    pub(super) fn line_words(&self) -> usize {
        2 * self.layout().words() + 2
    }

    /// Those, and then its slots.
    pub(super) fn group_words(&self) -> usize {
        self.line_words() + self.endgame.guide.leaps.slots
    }

    /// The words that have lines, beginning with the columns'.
    pub(super) fn used_words(&self) -> impl Iterator<Item = usize> + use<> {
        let families = self.layout().families().into_iter();
        families.flat_map(|lines| lines.start / WORD..lines.end.div_ceil(WORD))
    }

    /// The number, in the guide's order, of the first row that a stage fills.
    pub(super) fn first_row(&self, stage: usize) -> usize {
        self.stages[..stage].last().map_or(0, |before| before.filled)
    }

    /// The odds by which a stage favours scarce columns.
    pub(super) fn odds(&self, stage: usize) -> f32 {
        self.stages[..stage].last().map_or(1.0, |before| before.scarcity.ln_odds.exp())
    }

    /// Sets `weights` to those for placing the rows with these numbers. One set for a whole stage would
    /// add a variance in proportion to its rows.
    #[inline(always)]
    pub(super) fn interpolate(
        &self,
        stage: usize,
        numbers: Range<usize>,
        weights: &mut LineWeights,
    ) {
        let Stage { filled, placing, looking, .. } = &self.stages[stage];
        let Some(first) = &self.first else { return weights.0.clone_from(&placing.0) };
        let (start, opening) =
            (self.first_row(stage), self.stages[..stage].last().map_or(first, |it| &it.looking));
        // The parabola through the stage's start, middle and end.
        let at = (numbers.start + numbers.end - 2 * start) as f32 / (filled - start) as f32 - 1.0;
        let shares = [at * (at - 1.0) / 2.0, 1.0 - at * at, at * (at + 1.0) / 2.0];
        let lines = opening.0.iter().zip(&placing.0).zip(&looking.0);
        weights.0.clear();
        weights.0.extend(lines.map(|((a, b), c)| shares[0] * a + shares[1] * b + shares[2] * c));
    }
}
