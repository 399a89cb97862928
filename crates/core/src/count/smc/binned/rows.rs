//! The weights of the bins of a few rows, which all the groups of a population use in turn.

use std::ops::Range;
use std::sync::Arc;

use super::group::{Row, WORD};
use super::plan::{BIN, LineWeights};
use crate::count::smc::guide::Guide;
use crate::count::smc::proposal::round_to_bits;
use crate::simd::Weights;

/// A product of so many row sums cannot overflow.
pub(super) const MOST_ROWS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Rows {
    guide: Arc<Guide>,
    /// Those that are loaded, by their places in the guide's order.
    numbers: Range<usize>,
    /// For each row and word, the weights in scarce columns and in the others.
    weights: Vec<[Weights; 2]>,
    /// Those of one row, before they are rounded.
    values: Vec<[f32; WORD / BIN]>,
}

impl Rows {
    pub(super) fn new(guide: Arc<Guide>) -> Self {
        let words = guide.layout.n.div_ceil(WORD);
        let weights = vec![Default::default(); MOST_ROWS * words];
        Self { guide, numbers: 0..0, weights, values: vec![Default::default(); words] }
    }

    /// Weighs each bin from 1 to 255, and favours scarce columns by these odds. Any positive weights
    /// leave the estimate unbiased, because the same ones both pick a cell and correct for the pick.
    #[inline(always)]
    pub(super) fn load(&mut self, numbers: Range<usize>, line_weights: &LineWeights, odds: f32) {
        let rows = self.guide.rows[numbers.clone()].iter();
        for (&row, words) in rows.zip(self.weights.chunks_exact_mut(self.values.len())) {
            let values = self.values.as_flattened_mut();
            line_weights.of_row(self.guide.layout, row, values);
            // Floats of one sign order as their bits do, and integer maxima vectorise.
            let heaviest = values.iter().fold(0, |most, value| most.max(value.to_bits() as i32));
            let scale = 255.0 / f32::from_bits(heaviest as u32).max(1e-30);
            let scales = [scale, scale / odds];
            for (word, values) in words.iter_mut().zip(&self.values) {
                for (at, byte) in word.as_flattened_mut().iter_mut().enumerate() {
                    *byte = (round_to_bits(values[at % 4] * scales[at / 4]) as u8).max(1);
                }
            }
        }
        self.numbers = numbers;
    }

    #[inline(always)]
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        let rows = self.guide.rows[self.numbers.clone()].iter();
        rows.zip(self.weights.chunks_exact(self.values.len()))
            .map(|(&row, weights)| Row { diagonals: self.guide.layout.diagonals(row), weights })
    }
}
