//! The stages of a binned population, and the weights of each. All populations share them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::group::BIN;
use crate::count::smc::guide::{Guide, Layout};
use crate::count::smc::proposal::Proposal;
use crate::geometry::simd::{Lanes, Simd, Vectorised};

/// A stage leaves this share of the rows that it found.
const STAGE_RATIO: f64 = 0.78;
pub(super) const ENDGAME_ROWS: usize = 32;
/// The weights of lines are kept as means over this many.
const COARSENESS: usize = 8;
/// The weight of a row's heaviest bin. A row's sum must fit 31 bits.
const HEAVIEST: f32 = 4095.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub(super) stages: Vec<Stage>,
    /// The proposal after the last stage, for the endgame.
    pub(super) endgame: Proposal,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stage {
    /// How many of the guide's rows are filled at its end.
    pub(super) filled: usize,
    /// The line weights at its middle, with which its rows are placed.
    pub(super) placing: Weights,
    /// Those at its end, with which the other rows are summed.
    pub(super) looking: Weights,
    /// What a free line adds to the logarithm of the look-ahead, for each bin of lines.
    pub(super) line_terms: Vec<f32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Weights(Vec<f32>);

/// The mean of `of` over each run of `length` lines, leaving out the gaps between families.
fn means(line_weights: &[f32], length: usize, of: impl Fn(usize, f32) -> f32) -> Vec<f32> {
    let mean = |(run, weights): (usize, &[f32])| {
        let lines = weights.iter().filter(|&&weight| weight > 0.0);
        lines.clone().map(|&weight| of(run * length, weight)).sum::<f32>()
            / lines.count().max(1) as f32
    };
    line_weights.chunks(length).enumerate().map(mean).collect()
}

impl Weights {
    fn of(proposal: &Proposal) -> Self {
        Self(means(&proposal.line_weights, COARSENESS, |_, weight| weight))
    }

    /// Sets the weight of the cells in each bin of a row. Any positive weights leave the estimate
    /// unbiased, because the same ones both pick a cell and correct for the pick.
    #[inline(always)]
    pub(super) fn of_row(&self, layout: Layout, row: usize, values: &mut [f32], bins: &mut [u32]) {
        let mut heaviest = f32::MIN_POSITIVE;
        for (bin, value) in values.iter_mut().enumerate() {
            let middle = usize::midpoint(BIN * bin, (BIN * bin + BIN).min(layout.n));
            let [a, b, c] = layout.lines(row, middle).map(|line| self.0[line / COARSENESS]);
            *value = a * b * c;
            heaviest = if *value > heaviest { *value } else { heaviest };
        }
        let scale = HEAVIEST / heaviest;
        for (bin, value) in bins.iter_mut().zip(values) {
            *bin = ((*value * scale) as u32).max(1);
        }
    }
}

impl Plan {
    /// Returns `None` if `keep_going` said no first.
    pub(crate) fn new(
        guide: Arc<Guide>,
        simd: Simd,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        simd.run(Planning { proposal: Proposal::new(guide), keep_going })
    }
}

struct Planning<'a> {
    proposal: Proposal,
    keep_going: &'a dyn Fn() -> bool,
}

impl Vectorised for Planning<'_> {
    type Output = Option<Plan>;

    #[inline(always)]
    fn run(mut self, _: impl Lanes) -> Option<Plan> {
        let (n, mut stages) = (self.proposal.guide.layout.n, Vec::new());
        while self.proposal.rows_left().len() > ENDGAME_ROWS {
            let left = self.proposal.rows_left().len();
            let until = ((left as f64 * STAGE_RATIO) as usize).max(ENDGAME_ROWS);
            self.pass_until(usize::midpoint(left, until))?;
            let placing = Weights::of(&self.proposal);
            self.pass_until(until)?;
            let term = |line: usize, weight: f32| {
                -(weight.ln() + if line < n { 0.0 } else { 1.0 - weight })
            };
            let line_terms = means(&self.proposal.line_weights, BIN, term);
            let (filled, looking) = (self.proposal.filled, Weights::of(&self.proposal));
            stages.push(Stage { filled, placing, looking, line_terms });
        }
        Some(Plan { stages, endgame: self.proposal })
    }
}

impl Planning<'_> {
    #[inline(always)]
    fn pass_until(&mut self, left: usize) -> Option<()> {
        while self.proposal.rows_left().len() > left {
            (self.keep_going)().then_some(())?;
            self.proposal.pass_row();
        }
        self.proposal.renew();
        Some(())
    }
}
