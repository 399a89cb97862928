//! The last rows of one particle.
//!
//! With few rows left, what matters is which cells this very particle has free, and that is a
//! small sparse matrix. Sinkhorn scaling of it gives a proposal so good that a few plain descents estimate
//! the completions, with no resampling and nothing outside the first-level cache.

use queens_mcmc::Stream;

use super::guide::{BitLayout, Guide};
use super::proposal::Proposal;
use crate::bits::ones;
use crate::simd::{Lanes, WORD_GROUP};

const SINKHORN_ROUNDS: u32 = 2;
const DESCENTS: u32 = 3;
/// Bounds the odds of a column's last chance, and so keeps the integer weights from overflowing.
const LEAST_LATER_MASS: f32 = 0.02;

#[derive(Clone, Debug)]
pub(super) struct Endgame {
    layout: BitLayout,
    /// The free cells, row after row.
    cells: Vec<Cell>,
    rows: Vec<Row>,
    free_columns: Vec<usize>,
    /// The free cells of one row, and of all the rows together.
    masks: [Vec<u64>; 2],
    /// For each column, its Sinkhorn scale, and its mass.
    scales: Vec<f32>,
    masses: Vec<f32>,
    /// For each line, all ones unless the present descent has taken it.
    open: Vec<i8>,
    taken: Vec<[usize; 3]>,
    running: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    column: u32,
    density: f32,
    weight: u32,
}

#[derive(Clone, Debug)]
struct Row {
    number: usize,
    cells: std::ops::Range<usize>,
}

impl Endgame {
    pub(super) fn new(layout: BitLayout, rows: usize) -> Self {
        Self {
            layout,
            cells: vec![Cell::default(); rows * rows],
            rows: Vec::with_capacity(rows),
            free_columns: Vec::with_capacity(rows),
            masks: [(); 2].map(|()| vec![0; layout.row_words().next_multiple_of(WORD_GROUP)]),
            scales: vec![0.0; layout.n],
            masses: vec![0.0; layout.n],
            open: vec![-1; 64 * layout.words()],
            taken: Vec::with_capacity(rows),
            running: vec![0; rows],
        }
    }

    /// An unbiased estimate of the ways to complete `particle`. `found` gets each
    /// completion with its weight.
    #[inline(always)]
    pub(super) fn completions(
        &mut self,
        lanes: impl Lanes,
        particle: &[u64],
        proposal: &Proposal,
        stream: &mut Stream,
        mut found: impl FnMut(f64, &mut dyn Iterator<Item = [usize; 2]>),
    ) -> f64 {
        if !self.gather(lanes, particle, proposal) {
            return 0.0;
        }
        for _ in 0..SINKHORN_ROUNDS {
            self.scale();
        }
        self.weigh();
        let mut total = 0.0;
        for _ in 0..DESCENTS {
            let weight = self.descend(&proposal.guide, stream);
            if weight > 0.0 {
                let queens = self.rows.iter().zip(&self.taken);
                found(weight, &mut queens.map(|(row, lines)| [row.number, lines[0]]));
            }
            self.taken.drain(..).flatten().for_each(|line| self.open[line] = -1);
            total += weight;
        }
        total / f64::from(DESCENTS)
    }

    /// Lists the free cells. Returns false if some column has none, which ends many a particle.
    #[inline(always)]
    fn gather(&mut self, lanes: impl Lanes, particle: &[u64], proposal: &Proposal) -> bool {
        let (columns, [free, reached]) = (&particle[..self.layout.row_words()], &mut self.masks);
        reached.fill(0);
        for &row in proposal.rows_left() {
            free_cells(lanes, particle, proposal, row, free);
            reached.iter_mut().zip(&*free).for_each(|(reached, free)| *reached |= free);
        }
        if !reached.starts_with(columns) {
            return false;
        }

        self.free_columns.clear();
        for (word, &bits) in columns.iter().enumerate() {
            self.free_columns.extend(ones(bits).map(|bit| 64 * word + bit));
        }
        self.rows.clear();
        let mut filled = 0;
        for &number in proposal.rows_left() {
            free_cells(lanes, particle, proposal, number, free);
            let first = filled;
            for &column in &self.free_columns {
                self.cells[filled].column = column as u32;
                filled += (free[column / 64] >> (column % 64) & 1) as usize;
            }
            for cell in &mut self.cells[first..filled] {
                let lines = self.layout.lines(number, cell.column as usize);
                cell.density = lines.iter().map(|&line| proposal.line_weights[line]).product();
            }
            self.rows.push(Row { number, cells: first..filled });
        }
        // The rows with the least choice go first, while they still have some.
        self.rows.sort_unstable_by_key(|row| (row.cells.len(), row.number));
        self.free_columns.iter().for_each(|&column| self.scales[column] = 1.0);
        true
    }

    /// One round of Sinkhorn scaling: rows sum to 1, and `scales` would make the columns do so.
    #[inline(always)]
    fn scale(&mut self) {
        self.free_columns.iter().for_each(|&column| self.masses[column] = 1e-12);
        for row in &self.rows {
            let (cells, mut total) = (&mut self.cells[row.cells.clone()], 1e-30);
            for cell in cells.iter_mut() {
                cell.density *= self.scales[cell.column as usize];
                total += cell.density;
            }
            let scale = 1.0 / total;
            for cell in cells {
                cell.density *= scale;
                self.masses[cell.column as usize] += cell.density;
            }
        }
        self.free_columns
            .iter()
            .for_each(|&column| self.scales[column] = 1.0 / self.masses[column]);
    }

    /// Weighs each cell by the odds that its column is taken here rather than in a later row.
    #[inline(always)]
    fn weigh(&mut self) {
        self.free_columns.iter().for_each(|&column| self.masses[column] = LEAST_LATER_MASS);
        for row in self.rows.iter().rev() {
            for cell in &mut self.cells[row.cells.clone()] {
                let density = cell.density * self.scales[cell.column as usize];
                let later = &mut self.masses[cell.column as usize];
                cell.weight = 1 + (density / *later * 32_768.0) as u32;
                *later += density;
            }
        }
    }

    /// Whether a queen of the present descent reaches a cell by a leap.
    fn is_leapt_on(&self, row: usize, column: usize) -> bool {
        let mut queens = self.rows.iter().zip(&self.taken);
        queens.any(|(other, lines)| other.number.abs_diff(row) * lines[0].abs_diff(column) == 2)
    }

    /// Fills the rows once. Returns one over the probability of that filling, or 0 at a dead end.
    #[inline(always)]
    fn descend(&mut self, guide: &Guide, stream: &mut Stream) -> f64 {
        let mut estimate = 1.0;
        for row in &self.rows {
            let (cells, mut total) = (&self.cells[row.cells.clone()], 0);
            let [columns, sums, differences] =
                self.layout.lines(row.number, 0).map(|first| &self.open[first..][..self.layout.n]);
            for (cell, running) in cells.iter().zip(&mut self.running) {
                let at = cell.column as usize;
                total += cell.weight & i32::from(columns[at] & sums[at] & differences[at]) as u32;
                *running = total;
            }
            if total == 0 {
                estimate = 0.0;
                break;
            }
            let target = stream.below(total as usize) as u32;
            let cell = cells[self.running[..cells.len()].partition_point(|&sum| sum <= target)];
            estimate *= f64::from(total) / f64::from(cell.weight);
            let lines = self.layout.lines(row.number, cell.column as usize);
            if guide.piece.leaps() && self.is_leapt_on(row.number, lines[0]) {
                return 0.0;
            }
            for (family, &line) in lines.iter().enumerate() {
                self.open[line] = -i8::from(!guide.takes(family));
            }
            self.taken.push(lines);
        }
        estimate
    }
}

/// Sets `free` to the cells of `row` that are neither attacked in `particle` nor blocked.
#[inline(always)]
fn free_cells(
    lanes: impl Lanes,
    particle: &[u64],
    proposal: &Proposal,
    row: usize,
    free: &mut [u64],
) {
    let guide = &*proposal.guide;
    lanes.intersect(particle, guide.layout.diagonals(row), free);
    guide.leaps.close([row, proposal.filled], &particle[guide.layout.words()..], free);
    if let Some(blocked) = &guide.blocked {
        for (word, free) in free[..guide.layout.row_words()].iter_mut().enumerate() {
            *free &= !blocked.window(row, 64 * word);
        }
    }
}
