//! The stages of a binned population, and the weights of each. All populations share them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::group::BIN;
use crate::count::smc::guide::{BitLayout, Guide};
use crate::count::smc::proposal::{Proposal, look_ahead_term};
use crate::simd::{Lanes, Simd, Vectorised, Weight};

/// A stage leaves this share of the rows that it found.
const STAGE_RATIO: f64 = 0.78;
pub(super) const ENDGAME_ROWS: usize = 32;
/// The weights of lines are kept as means over this many.
const COARSENESS: usize = 8;
/// The weight of a row's heaviest bin. A row's sum must fit 31 bits.
const HEAVIEST: f32 = 4095.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// The line weights of the empty board. Without them, a stage's weights do not change.
    #[serde(default)]
    first: Option<Weights>,
    pub(super) stages: Vec<Stage>,
    /// The proposal after the last stage, for the endgame.
    pub(super) endgame: Proposal,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stage {
    /// How many of the guide's rows are filled at its end.
    pub(super) filled: usize,
    /// The line weights at its middle.
    placing: Weights,
    /// Those at its end, with which the other rows are summed.
    pub(super) looking: Weights,
    /// What a free line adds to the logarithm of the look-ahead, for each bin of lines.
    pub(super) line_terms: Vec<f32>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
    pub(super) fn of_row(
        &self,
        layout: BitLayout,
        row: usize,
        values: &mut [f32],
        bins: &mut [Weight],
    ) {
        let mut heaviest = f32::MIN_POSITIVE;
        for (bin, value) in values.iter_mut().enumerate() {
            let middle = usize::midpoint(BIN * bin, (BIN * bin + BIN).min(layout.n));
            let [a, b, c] = layout.lines(row, middle).map(|line| self.0[line / COARSENESS]);
            *value = a * b * c;
            heaviest = if *value > heaviest { *value } else { heaviest };
        }
        let scale = HEAVIEST / heaviest;
        for (bin, value) in bins.iter_mut().zip(values) {
            *bin = Weight::new(((*value * scale) as u32).max(1));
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

    /// Sets `weights` to those for placing the row with this number in the guide's order. One set
    /// for a whole stage would add a variance in proportion to its rows.
    #[inline(always)]
    pub(super) fn interpolate(&self, stage: usize, number: usize, weights: &mut Weights) {
        let Stage { filled, placing, looking, .. } = &self.stages[stage];
        let Some(first) = &self.first else { return weights.0.clone_from(&placing.0) };
        let before = self.stages[..stage].last();
        let (start, opening) = before.map_or((0, first), |stage| (stage.filled, &stage.looking));
        // The parabola through the stage's start, middle and end.
        let at = 2.0 * (number - start) as f32 / (filled - start) as f32 - 1.0;
        let shares = [at * (at - 1.0) / 2.0, 1.0 - at * at, at * (at + 1.0) / 2.0];
        let lines = opening.0.iter().zip(&placing.0).zip(&looking.0);
        weights.0.clear();
        weights.0.extend(lines.map(|((a, b), c)| shares[0] * a + shares[1] * b + shares[2] * c));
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
        let first = Some(Weights::of(&self.proposal));
        while self.proposal.rows_left().len() > ENDGAME_ROWS {
            let left = self.proposal.rows_left().len();
            let until = ((left as f64 * STAGE_RATIO) as usize).max(ENDGAME_ROWS);
            self.pass_until(usize::midpoint(left, until))?;
            let placing = Weights::of(&self.proposal);
            self.pass_until(until)?;
            let term = |line: usize, weight: f32| look_ahead_term(weight, line < n);
            let line_terms = means(&self.proposal.line_weights, BIN, term);
            let (filled, looking) = (self.proposal.filled, Weights::of(&self.proposal));
            stages.push(Stage { filled, placing, looking, line_terms });
        }
        Some(Plan { first, stages, endgame: self.proposal })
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
