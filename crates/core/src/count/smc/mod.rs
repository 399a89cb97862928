//! Counting by guided sequential Monte Carlo (Del Moral, Doucet and Jasra, J. R. Stat. Soc. B 68,
//! 411, 2006).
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
//! on an empty board, with one for eight columns. Where lines are narrow, `parts` splits the count,
//! and `stages` takes the tight rows first and in shorter stages. `leaps` adds the knight's moves of
//! superqueens. The torus, and a board with empty rows, have `beams` in place of all this.

mod ancestry;
mod beams;
mod binned;
mod draws;
mod endgame;
mod guide;
mod leaps;
mod masses;
mod parts;
mod population;
mod proposal;
mod resampling;
mod scaling;
mod stages;
mod torus;
mod trial;

use std::sync::Arc;

use queens_mcmc::{Invalid, Stream, require};
use serde::{Deserialize, Serialize};

use self::binned::{BinnedPopulation, Plan};
pub(crate) use self::draws::Draws;
use self::parts::Parts;
pub(super) use self::population::Population;
use self::torus::TorusBeam;
use super::estimator::{Estimator, Pooling, SetUp, Verdict};
use super::moments::Moments;
use super::replica::{Flaw, Replica};
use super::setting::CountSetting;
use crate::board::{Beam, Packing};
use crate::{Parameter, Puzzle, Simd};

/// Where the spread of the populations exceeds their mean, this is the least effective sample size,
/// count / (1 + variance / mean²).
const FEWEST_EFFECTIVE: f64 = 200.0;
/// Of fewer solutions than this, a good population meets nearly all. There the same is asked from a
/// tenth of that spread, since one solution that all of them miss would be much of the count.
const FEW_SOLUTIONS: f64 = 100.0;
/// The largest default population of an empty board. Binned particles are cheap, and each says less.
const MOST_BINNED: usize = 320;

#[derive(Debug)]
pub(super) struct Smc {
    source: Source,
    particles: usize,
    simd: Simd,
}

/// What the populations are made from.
#[derive(Debug)]
enum Source {
    Cells(Parts),
    Bins(Arc<Plan>),
    Beams(Arc<Packing>),
    Torus(Puzzle),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum AnyPopulation {
    Cells(Box<Population>),
    Bins(Box<BinnedPopulation>),
    Beam(Box<Beam>),
    Torus(Box<TorusBeam>),
}

impl AnyPopulation {
    fn advance(&mut self, units: u64) -> Option<f64> {
        match self {
            Self::Cells(population) => population.advance(units),
            Self::Bins(population) => population.advance(units),
            Self::Beam(beam) => beam.advance(units),
            Self::Torus(beam) => beam.advance(units),
        }
    }

    /// As [`Population::work_for`]. Trials and draws use no population in lanes, so its work is not reckoned.
    fn work_for(&mut self, seconds: f64) -> (Option<f64>, f64) {
        match self {
            Self::Cells(population) => population.work_for(seconds),
            Self::Beam(beam) => beam.work_for(seconds),
            Self::Bins(_) | Self::Torus(_) => (self.advance(u64::MAX), 0.0),
        }
    }
}

/// By default enough for a spread of about 0.3 in the logarithm of an empty board. Large boards grow
/// more, and a `trial` may add to those of a structured instance.
fn particles(setting: &CountSetting) -> usize {
    let is_binned = || BinnedPopulation::suits(&setting.puzzle(), MOST_BINNED);
    setting.population.unwrap_or_else(|| match setting.puzzle() {
        puzzle if beams::suit(&puzzle) => beams::usual_width(&puzzle),
        _ => (50_000 / setting.n).clamp(24, if is_binned() { MOST_BINNED } else { 128 }),
    })
}

impl Smc {
    pub(super) fn new(
        puzzle: &Puzzle,
        setting: &CountSetting,
        in_lanes: bool,
        set_up: SetUp<'_>,
    ) -> Option<Self> {
        let simd = setting.simd;
        let source = if in_lanes && TorusBeam::suits(puzzle) {
            Source::Torus(puzzle.clone())
        } else if beams::suit(puzzle) {
            Source::Beams(Packing::of(puzzle, &[]).into())
        } else {
            match Parts::of(puzzle, simd, set_up)? {
                parts if in_lanes && BinnedPopulation::suits(puzzle, particles(setting)) => {
                    Source::Bins(Plan::new(parts.0[0].guide.clone(), (simd, set_up))?.into())
                }
                parts => Source::Cells(parts),
            }
        };
        let most =
            if matches!(source, Source::Beams(_)) { beams::MOST_WIDTHS[0] } else { usize::MAX };
        Some(Self { source, particles: particles(setting).min(most), simd })
    }

    /// With the queens of its part, which it does not place itself.
    fn population(&self, mut stream: Stream) -> (AnyPopulation, &[[usize; 2]]) {
        let (size, simd) = (self.particles, self.simd);
        match &self.source {
            Source::Cells(parts) => {
                let part = parts.pick(&mut stream);
                (AnyPopulation::Cells(Population::new(part, size, simd, stream).into()), &part.way)
            }
            Source::Bins(plan) => (
                AnyPopulation::Bins(BinnedPopulation::new(plan.clone(), size, simd, stream).into()),
                &[],
            ),
            Source::Torus(puzzle) => {
                (AnyPopulation::Torus(TorusBeam::new(puzzle, size, simd, stream).into()), &[])
            }
            Source::Beams(packing) => (
                AnyPopulation::Beam(Beam::new(packing.clone(), size, true, simd, stream).into()),
                &[],
            ),
        }
    }
}

pub(super) fn max_n(puzzle: &Puzzle) -> usize {
    if beams::suit(puzzle) { beams::max_n(puzzle) } else { 100_000 }
}

/// Whether an estimate to ±5% seems to take one core less than `seconds`.
pub(super) fn is_quicker(puzzle: &Puzzle, setting: &CountSetting, seconds: f64) -> bool {
    Smc::new(puzzle, setting, false, SetUp::PLAIN).is_some_and(|mut smc| {
        smc.try_out(seconds / 4.0, setting.population.is_none()).seconds_to_estimate() < seconds
    })
}

impl Estimator for Smc {
    type State = AnyPopulation;
    type Pooling = MeanOfCounts;

    const PARAMETERS: &[Parameter] = &[Parameter::Population];
    const PATIENCE: u64 = 256;

    fn max_n(puzzle: &Puzzle) -> Result<usize, String> {
        Ok(max_n(puzzle))
    }

    fn check(setting: &CountSetting) -> Result<(), Invalid> {
        // A population grows up to N/32 times, and each particle has 5N bits, in two copies.
        let (n, most) = (setting.n, (50_000_000_000 / setting.n.pow(2)).clamp(125, 100_000));
        let puzzle = setting.puzzle();
        let most = if beams::suit(&puzzle) { beams::most_width(&puzzle) } else { most };
        let fits = (1..=most).contains(&particles(setting));
        require!(fits, "‹population› must be from 1 to {most} at N = {n}");
        Ok(())
    }

    fn memory(setting: &CountSetting) -> u64 {
        let puzzle = setting.puzzle();
        if beams::suit(&puzzle) {
            return Beam::memory(&puzzle, particles(setting).min(beams::MOST_WIDTHS[0]));
        }
        let may_grow = setting.population.is_none() && !puzzle.is_empty();
        Population::memory(setting.n, particles(setting))
            .max(u64::from(may_grow) * trial::MOST_BYTES)
    }

    fn identity(setting: &CountSetting) -> String {
        particles(setting).to_string()
    }

    fn prepare(
        puzzle: Puzzle,
        setting: &CountSetting,
        _: &mut Stream,
        set_up: SetUp<'_>,
    ) -> Option<Self> {
        let mut smc = Self::new(&puzzle, setting, true, set_up)?;
        let is_structured = match &smc.source {
            Source::Cells(parts) => parts.are_structured(),
            Source::Bins(_) | Source::Torus(_) => false,
            Source::Beams(_) => !puzzle.is_empty(),
        };
        if setting.population.is_none() && is_structured {
            smc.try_out(f64::INFINITY, true);
        }
        Some(smc)
    }

    fn start(&self, _: u64, stream: Stream) -> AnyPopulation {
        self.population(stream).0
    }

    fn advance(job: &mut AnyPopulation, units: u64) -> Option<Replica> {
        job.advance(units).map(Replica::estimate)
    }
}

/// A population is unbiased for the count, not for its logarithm.
#[derive(Debug, Default)]
pub(super) struct MeanOfCounts {
    /// The counts, zeros included, in units of the largest.
    counts: Moments,
    ln_largest: Option<f64>,
}

impl MeanOfCounts {
    /// The variance of a population over the square of the mean.
    fn spread(&self) -> Option<f64> {
        self.ln_largest.and(self.counts.variance()).map(|it| it / self.counts.mean.powi(2))
    }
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
        let spread = self.spread().unwrap_or(0.0);
        let ln_count = ln_largest + mean.ln();
        let widest = if ln_count < FEW_SOLUTIONS.ln() { 0.1 } else { 1.0 };
        let is_skewed = spread > widest && count / (1.0 + spread) < FEWEST_EFFECTIVE;
        Verdict {
            ln_count: Some(ln_count),
            std_error: self.counts.std_error().map(|error| error / mean),
            exact: None,
            flaw: is_skewed.then_some(Flaw::Skewed),
        }
    }
}
