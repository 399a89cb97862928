//! The weights with which cells are proposed, as they change while the rows fill up.

use std::sync::Arc;

use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use super::guide::{BitLayout, Guide};
use crate::bits::ones;
use crate::count::estimator::SetUp;
use crate::simd::{Block, Eighths, Lanes, Simd, WORD_GROUP};

/// The line weights are renewed whenever the rows left shrink by one part in this many.
const RENEWAL_PARTS: usize = 64;
/// The least chance that a line is taken to be free. On a structured board the mean field can be
/// sure and wrong, and a byte could not hold the weights that would follow.
const LEAST_FREE: [f64; 2] = [1e-9, 0.05];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Proposal {
    pub(super) guide: Arc<Guide>,
    /// How many of the guide's rows are filled.
    pub(super) filled: usize,
    /// Each line's mass in the rows still to fill.
    pub(super) masses: Vec<f64>,
    /// A cell's weight is the product of these over its three lines.
    pub(super) line_weights: Vec<f32>,
    renew_at: usize,
    density: Vec<f64>,
}

impl Proposal {
    pub(super) fn new(guide: Arc<Guide>) -> Self {
        let (masses, density) = (guide.masses.clone(), vec![0.0; guide.layout.n]);
        let line_weights = vec![0.0; masses.len()];
        let mut proposal = Self { guide, filled: 0, masses, line_weights, renew_at: 0, density };
        proposal.renew();
        proposal
    }

    #[inline(always)]
    pub(super) fn rows_left(&self) -> &[usize] {
        &self.guide.rows[self.filled..]
    }

    /// Moves on to the next row.
    #[inline(always)]
    pub(super) fn pass_row(&mut self) {
        let row = self.rows_left()[0];
        self.guide.add_row(row, -1.0, 0..3, &mut self.masses, &mut self.density);
        self.filled += 1;
        if self.filled >= self.renew_at {
            self.renew();
        }
    }

    /// Moves on until so many rows are left. Returns `None` if `keep_going` said no first.
    pub(super) fn pass_until(&mut self, left: usize, work: (Simd, SetUp<'_>)) -> Option<()> {
        let (numbers, mut passed) =
            (self.filled..self.guide.rows.len() - left, vec![0.0; self.masses.len()]);
        self.guide.add_rows(numbers.clone(), 0..3, &mut passed, work)?;
        self.masses.iter_mut().zip(passed).for_each(|(mass, passed)| *mass -= passed);
        self.filled = numbers.end;
        self.renew();
        Some(())
    }

    /// The mass left on each line, and for a diagonal also the chance that it stays empty.
    #[inline(always)]
    pub(super) fn chances_of_being_free<'a>(
        guide: &'a Guide,
        masses: &'a [f64],
    ) -> impl Iterator<Item = f64> + 'a {
        let lines = guide.factors.iter().zip(masses).enumerate();
        lines
            .map(|(line, (factor, &mass))| if line < guide.layout.n { mass } else { factor + mass })
    }

    /// A line's weight is its factor over the probability that it is still free.
    #[inline(always)]
    pub(super) fn renew(&mut self) {
        let least = LEAST_FREE[usize::from(!self.guide.stage_ends.is_empty())];
        let lines = self.line_weights.iter_mut().zip(&self.guide.factors);
        for ((weight, &factor), free) in
            lines.zip(Self::chances_of_being_free(&self.guide, &self.masses))
        {
            *weight = (factor / free.max(least)) as f32;
        }
        self.renew_at = self.filled + self.rows_left().len() / RENEWAL_PARTS;
    }
}

/// What a free line of weight w adds to the logarithm of the look-ahead, which is otherwise the
/// product of the open weights of the rows left. −ln w takes the weight out again, and for a
/// diagonal, −(1 − w) allows for the mass 1 − w of the rows that compete for it.
#[inline(always)]
pub(super) fn look_ahead_term(weight: f32, is_column: bool) -> f32 {
    -(weight.ln() + if is_column { 0.0 } else { 1.0 - weight })
}

/// Byte weights, for one row or for all lines, and scratch to sum them over a particle.
#[derive(Clone, Debug)]
pub(super) struct ByteWeights {
    layout: BitLayout,
    values: Vec<f32>,
    blocks: Vec<Block>,
    low_blocks: Vec<Block>,
    masks: Vec<u64>,
    running: Vec<Eighths>,
    diagonals: [usize; 2],
}

impl ByteWeights {
    pub(super) fn new(layout: BitLayout) -> Self {
        Self {
            layout,
            values: vec![0.0; 64 * layout.words()],
            blocks: vec![Block([0; 64]); layout.words()],
            low_blocks: vec![Block([0; 64]); layout.words()],
            masks: vec![0; layout.row_words().next_multiple_of(WORD_GROUP)],
            running: vec![[0; 8]; layout.row_words()],
            diagonals: [0; 2],
        }
    }

    /// Loads the weights of a row, rounded to 1..=255, or 0 where blocked. Any such weights leave
    /// the estimate unbiased: the same rounded ones both pick a cell and correct for the pick.
    #[inline(always)]
    pub(super) fn load_row(&mut self, proposal: &Proposal, row: usize) {
        let values = &mut self.values[..64 * self.layout.row_words()];
        values[self.layout.n..].fill(0.0);
        self.layout.products(&proposal.line_weights, row, values);
        let blocked = proposal.guide.blocked.as_deref();
        blocked.into_iter().for_each(|blocked| blocked.fill_row(row, values, 0.0));
        // Floats of one sign order as their bits do, and integer maxima vectorise.
        let largest = values.iter().fold(0, |largest, value| value.to_bits().max(largest));
        let scale = 254.0 / f32::from_bits(largest).max(1e-30);
        for (block, values) in self.blocks.iter_mut().zip(values.as_chunks::<64>().0) {
            for (byte, value) in block.0.iter_mut().zip(values) {
                *byte = (round_to_bits(value * scale) as u8).max(1);
            }
        }
        if let Some(blocked) = blocked {
            for (word, block) in self.blocks[..self.layout.row_words()].iter_mut().enumerate() {
                ones(blocked.window(row, 64 * word)).for_each(|at| block.0[at] = 0);
            }
        }
        self.diagonals = self.layout.diagonals(row);
    }

    /// The weight of the loaded row's cells that `particle` does not attack.
    #[inline(always)]
    pub(super) fn row_sum(&mut self, lanes: impl Lanes, particle: &[u64]) -> u64 {
        lanes.intersect(particle, self.diagonals, &mut self.masks);
        lanes.masked_sum(&self.masks[..self.running.len()], &self.blocks)
    }

    /// Picks one of those cells by weight, but for any that `close` takes out.
    /// Returns its column and one over its probability.
    #[inline(always)]
    pub(super) fn pick(
        &mut self,
        lanes: impl Lanes,
        particle: &[u64],
        close: impl FnOnce(&mut [u64]),
        stream: &mut Stream,
    ) -> Option<(usize, f64)> {
        lanes.intersect(particle, self.diagonals, &mut self.masks);
        close(&mut self.masks);
        lanes.masked_running_sums(&self.masks, &self.blocks, &mut self.running);
        let totals = self.running.last()?;
        let total: u64 = totals.iter().sum();
        if total == 0 {
            return None;
        }
        let (eighth, target) = locate(*totals, stream.below(total as usize) as u64);
        let word = self.running.partition_point(|sums| sums[eighth] <= target);
        let passed = self.running[word.saturating_sub(1)][eighth] * u64::from(word > 0);
        let bits = self.masks[word] >> (8 * eighth);
        let bytes = &self.blocks[word].0.as_chunks::<8>().0[eighth];
        let weights = std::array::from_fn(|at| u64::from(bytes[at]) * (bits >> at & 1));
        let (at, _) = locate(weights, target - passed);
        Some((64 * word + 8 * eighth + at, total as f64 / f64::from(bytes[at])))
    }

    /// Loads each line's [`look_ahead_term`], to 16 bits, and returns the size of one unit.
    /// A constant is dropped, since all particles have equally many free lines.
    #[inline(always)]
    pub(super) fn load_line_terms(&mut self, line_weights: &[f32]) -> f64 {
        let (mut lowest, mut highest) = (0.0f32, 1e-3f32);
        for (line, (term, &weight)) in self.values.iter_mut().zip(line_weights).enumerate() {
            *term = if weight > 0.0 { look_ahead_term(weight, line < self.layout.n) } else { 0.0 };
            (lowest, highest) = (lowest.min(*term), highest.max(*term));
        }
        let unit = (highest - lowest) / 65_000.0;
        let planes = self.blocks.iter_mut().zip(&mut self.low_blocks);
        for ((high, low), terms) in planes.zip(self.values.as_chunks::<64>().0) {
            for ((high, low), term) in high.0.iter_mut().zip(&mut low.0).zip(terms) {
                [*low, *high, _, _] = round_to_bits((term - lowest) / unit).to_le_bytes();
            }
        }
        unit.into()
    }

    /// The sum of the loaded terms over the free lines of `particle`.
    #[inline(always)]
    pub(super) fn line_sum(&self, lanes: impl Lanes, particle: &[u64]) -> u64 {
        256 * lanes.masked_sum(particle, &self.blocks)
            + lanes.masked_sum(particle, &self.low_blocks)
    }
}

/// Rounds a value in `0..2^23` into the low bits of the result. Unlike `as`, this vectorises.
#[inline(always)]
pub(super) fn round_to_bits(value: f32) -> u32 {
    (value + (1 << 23) as f32).to_bits()
}

/// The part that `target` falls in, and how far into it. `target` is below the parts' sum.
#[inline(always)]
fn locate(parts: [u64; 8], target: u64) -> (usize, u64) {
    let (mut running, mut index, mut passed) = (0, 0, 0);
    for part in &parts[..7] {
        running += part;
        index += usize::from(running <= target);
        passed = std::hint::select_unpredictable(running <= target, running, passed);
    }
    (index % 8, target - passed)
}
