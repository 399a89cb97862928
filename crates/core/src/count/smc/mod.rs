//! Counting by guided sequential Monte Carlo (Del Moral, Doucet and Jasra, J. R. Stat. Soc. B 68,
//! 411, 2006), for ordinary queens on a board.
//!
//! A *particle* is a partial board without attacks, and a population of them is filled row by row.
//!
//! 1. The `guide` is a mean-field density of the queens, from which the `proposal` weighs each cell.
//! 2. In a stage, each particle fills about a quarter of the rows left. It picks each open cell with
//!    a probability q in proportion to its weight, and its own weight gains the factor 1/q.
//! 3. Its weight is then multiplied by a *look-ahead*, a cheap guess at its number of completions,
//!    and the population is resampled. The next stage divides the guess out again, as in the
//!    auxiliary particle filter (Pitt and Shephard, J. Am. Stat. Assoc. 94, 590, 1999).
//! 4. The `endgame` estimates the completions of the last rows, for each particle by itself.
//!
//! The product of the stages' mean weights is an unbiased estimate of the count, whatever the guide
//! and the look-ahead are. `population` does this with a weight for each cell, and `binned` faster,
//! with one for 32 columns.

mod binned;
mod endgame;
mod guide;
mod population;
mod proposal;
mod resampling;

use std::sync::Arc;

use queens_mcmc::{Invalid, Stream, require};
use serde::{Deserialize, Serialize};

use self::binned::{BinnedPopulation, Plan};
use self::guide::Guide;
pub(super) use self::population::Population;
use super::estimator::{Estimator, Pooling, Verdict};
use super::moments::Moments;
use super::replica::{Flaw, Replica};
use super::setting::CountSetting;
use crate::{Parameter, Puzzle, Simd};

/// Where the spread of the populations exceeds their mean, this is the least effective sample size,
/// count / (1 + variance / mean²).
const FEWEST_EFFECTIVE: f64 = 200.0;

#[derive(Debug)]
pub(super) struct Smc {
    guide: Arc<Guide>,
    /// Present where the populations are binned.
    plan: Option<Arc<Plan>>,
    particles: usize,
    simd: Simd,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum AnyPopulation {
    Cells(Box<Population>),
    Bins(Box<BinnedPopulation>),
}

/// By default enough for a spread of about 0.3 in the logarithm. Large boards grow more.
fn particles(setting: &CountSetting) -> usize {
    setting.population.unwrap_or((50_000 / setting.n).clamp(24, 128))
}

impl Smc {
    pub(super) fn new(
        puzzle: &Puzzle,
        setting: &CountSetting,
        is_binned: bool,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (guide, simd) = (Arc::new(Guide::new(puzzle, setting.simd, keep_going)?), setting.simd);
        let plan =
            if is_binned { Some(Plan::new(guide.clone(), simd, keep_going)?.into()) } else { None };
        Some(Self { guide, plan, particles: particles(setting), simd })
    }
}

impl Estimator for Smc {
    type State = AnyPopulation;
    type Pooling = MeanOfCounts;

    const PARAMETERS: &[Parameter] = &[Parameter::Population];
    const PATIENCE: u64 = 256;

    fn max_n(puzzle: &Puzzle) -> Result<usize, &'static str> {
        puzzle.require_ordinary_board().map(|()| 100_000)
    }

    fn check(setting: &CountSetting) -> Result<(), Invalid> {
        // A population grows up to N/32 times, and each particle has 5N bits, in two copies.
        let (n, most) = (setting.n, (50_000_000_000 / setting.n.pow(2)).clamp(125, 100_000));
        let fits = (1..=most).contains(&particles(setting));
        require!(fits, "‹population› must be from 1 to {most} at N = {n}");
        Ok(())
    }

    fn memory(setting: &CountSetting) -> u64 {
        Population::memory(setting.n, particles(setting))
    }

    fn identity(setting: &CountSetting) -> String {
        particles(setting).to_string()
    }

    fn prepare(
        puzzle: Puzzle,
        setting: &CountSetting,
        _: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        Self::new(
            &puzzle,
            setting,
            BinnedPopulation::suits(&puzzle, particles(setting)),
            keep_going,
        )
    }

    fn start(&self, _: u64, stream: Stream) -> AnyPopulation {
        let (size, simd) = (self.particles, self.simd);
        match &self.plan {
            Some(plan) => {
                AnyPopulation::Bins(BinnedPopulation::new(plan.clone(), size, simd, stream).into())
            }
            None => {
                AnyPopulation::Cells(Population::new(self.guide.clone(), size, simd, stream).into())
            }
        }
    }

    fn advance(job: &mut AnyPopulation, units: u64) -> Option<Replica> {
        let ln_count = match job {
            AnyPopulation::Cells(population) => population.advance(units),
            AnyPopulation::Bins(population) => population.advance(units),
        };
        ln_count.map(Replica::estimate)
    }
}

/// A population is unbiased for the count, not for its logarithm.
#[derive(Debug, Default)]
pub(super) struct MeanOfCounts {
    /// The counts, zeros included, in units of the largest.
    counts: Moments,
    ln_largest: Option<f64>,
}

impl Pooling for MeanOfCounts {
    fn add(&mut self, replica: &Replica) {
        let Some(ln_count) = replica.ln_count else { return self.counts.add(0.0) };
        let before = self.ln_largest.unwrap_or(ln_count);
        let largest = *self.ln_largest.insert(before.max(ln_count));
        self.counts.scale((before - largest).exp());
        self.counts.add((ln_count - largest).exp());
    }

    fn verdict(&self) -> Verdict {
        let Some(ln_largest) = self.ln_largest else {
            return Verdict { flaw: Some(Flaw::FewSolutions), ..Verdict::default() };
        };
        let Moments { count, mean, .. } = self.counts;
        let spread = self.counts.variance().unwrap_or(0.0) / (mean * mean);
        let is_skewed = spread > 1.0 && count / (1.0 + spread) < FEWEST_EFFECTIVE;
        Verdict {
            ln_count: Some(ln_largest + mean.ln()),
            std_error: self.counts.std_error().map(|error| error / mean),
            exact: None,
            flaw: is_skewed.then_some(Flaw::Skewed),
        }
    }
}
