//! Counting by guided sequential Monte Carlo.
//!
//! A population of partial boards is filled row by row. In each stage the particles place
//! some of the rows left, look ahead at the others, and are resampled. The product of the
//! stages' mean weights is an unbiased estimate of the count.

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
use super::options::Options;
use super::replica::{Flaw, Replica};
use crate::Parameter;
use crate::board::Instance;

/// Populations whose spread exceeds their mean must amount to this many equal ones.
const FEWEST_EFFECTIVE: f64 = 200.0;

#[derive(Debug)]
pub(super) struct Smc {
    guide: Arc<Guide>,
    /// Present where the populations are binned.
    plan: Option<Arc<Plan>>,
    options: Options,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Job {
    Cells(Box<Population>),
    Bins(Box<BinnedPopulation>),
}

/// By default enough for a spread of about 0.3 in the logarithm. Large boards grow more.
fn particles(options: &Options) -> usize {
    options.population.unwrap_or((50_000 / options.n).clamp(24, 128))
}

impl Estimator for Smc {
    type Job = Job;
    type Pooling = MeanOfCounts;

    const PARAMETERS: &[Parameter] = &[Parameter::Population];
    const MAX_N: usize = 100_000;
    const PATIENCE: u64 = 256;

    fn check(options: &Options) -> Result<(), Invalid> {
        // A population grows up to N/32 times, and each particle has 5N bits, in two copies.
        let (n, most) = (options.n, (50_000_000_000 / options.n.pow(2)).clamp(125, 100_000));
        let fits = (1..=most).contains(&particles(options));
        require!(fits, "‹population› must be from 1 to {most} at N = {n}");
        Ok(())
    }

    fn memory(options: &Options) -> u64 {
        Population::memory(options.n, particles(options))
    }

    fn identity(options: &Options) -> String {
        particles(options).to_string()
    }

    fn prepare(
        instance: Instance,
        options: &Options,
        _: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let guide = Arc::new(Guide::new(&instance, options.simd, keep_going)?);
        let plan = if BinnedPopulation::suits(&instance, particles(options)) {
            Some(Arc::new(Plan::new(guide.clone(), options.simd, keep_going)?))
        } else {
            None
        };
        Some(Self { guide, plan, options: *options })
    }

    fn start(&self, _: u64, stream: Stream) -> Job {
        let (size, simd) = (particles(&self.options), self.options.simd);
        match &self.plan {
            Some(plan) => Job::Bins(BinnedPopulation::new(plan.clone(), size, simd, stream).into()),
            None => Job::Cells(Population::new(self.guide.clone(), size, simd, stream).into()),
        }
    }

    fn advance(job: &mut Job, units: u64) -> Option<Replica> {
        let ln_count = match job {
            Job::Cells(population) => population.advance(units),
            Job::Bins(population) => population.advance(units),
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
