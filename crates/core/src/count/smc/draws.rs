//! Uniform solutions from populations, for instances on which a chain does not mix.
//!
//! A solution picked from a population by weight is uniform, once the population is itself weighted
//! by its estimate (Andrieu, Doucet and Holenstein, J. R. Stat. Soc. B 72, 269, 2010). So each
//! population is accepted with a probability of its estimate over a bound. That is exact as far as
//! the bound holds, and it picks each part in proportion to its count.

use std::sync::{Mutex, PoisonError};

use queens_mcmc::Stream;

use super::resampling::{exponentiate, ln_mean};
use super::{AnyPopulation, Smc};
use crate::board::any_board;
use crate::count::estimator::SetUp;
use crate::count::{CountMethod, CountSetting};
use crate::engine::ParallelFor;
use crate::{Puzzle, Queens, Simd};

/// The bound is twice the largest estimate of this many populations.
const PILOTS: usize = 64;
const AT_ONCE: usize = 2;
/// A pilot whose largest estimate is over this many times its mean has not seen the tail. It is
/// tried again with four times the particles, until they would hold this many queens.
const MOST_SKEW: f64 = 8.0;
const MOST_QUEENS: usize = 2_000_000;
/// The work between two looks at `keep_going`.
const BLOCK_SECONDS: f64 = 0.01;

#[derive(Debug)]
pub(crate) struct Draws {
    puzzle: Puzzle,
    smc: Smc,
    ln_bound: f64,
}

impl Draws {
    pub(crate) fn max_n(puzzle: &Puzzle) -> usize {
        super::max_n(puzzle)
    }

    /// The pilots that run side by side, each with its ancestry.
    pub(crate) fn memory(puzzle: &Puzzle) -> u64 {
        let each = CountSetting::of(puzzle, CountMethod::Smc).memory() + 4000 * puzzle.n() as u64;
        AT_ONCE as u64 * each
    }

    /// `None` if `keep_going` said no first, the board is too large, or the estimates are too uneven for
    /// a bound.
    pub(crate) fn new(
        puzzle: &Puzzle,
        simd: Simd,
        stream: &mut Stream,
        parallel_for: ParallelFor<'_>,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        (puzzle.n() <= super::max_n(puzzle)).then_some(())?;
        let setting = CountSetting { simd, ..CountSetting::of(puzzle, CountMethod::Smc) };
        let mut smc = Smc::new(puzzle, &setting, false, SetUp { parallel_for, keep_going })?;
        loop {
            let mut counts = pilot(&smc, stream, parallel_for, keep_going)?;
            let ln_largest = exponentiate(&mut counts);
            if -ln_mean(&counts) <= MOST_SKEW.ln() {
                return Some(Self {
                    puzzle: puzzle.clone(),
                    smc,
                    ln_bound: ln_largest + 2f64.ln(),
                });
            }
            smc.particles *= 4;
            (smc.particles * puzzle.free() <= MOST_QUEENS).then_some(())?;
        }
    }

    /// Returns `None` as soon as `keep_going` says no.
    pub(crate) fn draw(&self, mut stream: Stream, keep_going: &dyn Fn() -> bool) -> Option<Queens> {
        loop {
            let (mut population, way) = self.smc.population(stream.fork());
            match &mut population {
                AnyPopulation::Cells(population) => population.keep_ancestry(stream.fork()),
                AnyPopulation::Beam(beam) => beam.keep_lineage(),
                AnyPopulation::Bins(_) | AnyPopulation::Torus(_) => {}
            }
            let ln_count = loop {
                keep_going().then_some(())?;
                if let Some(ln_count) = population.work_for(BLOCK_SECONDS).0 {
                    break ln_count;
                }
            };
            if stream.unit() < (ln_count - self.ln_bound).exp() {
                let mut placed = way.to_vec();
                match &population {
                    AnyPopulation::Cells(population) => placed.extend(population.solution()),
                    AnyPopulation::Beam(beam) => placed.extend(beam.solution()),
                    AnyPopulation::Bins(_) | AnyPopulation::Torus(_) => {}
                }
                return Some(any_board(&self.puzzle, placed.into_iter()));
            }
        }
    }
}

/// The logarithms of the estimates of [`PILOTS`] populations.
fn pilot(
    smc: &Smc,
    stream: &mut Stream,
    parallel_for: ParallelFor<'_>,
    keep_going: &dyn Fn() -> bool,
) -> Option<Vec<f64>> {
    let mut ln_counts = Vec::new();
    while ln_counts.len() < PILOTS {
        let jobs = [(); AT_ONCE].map(|()| Mutex::new((smc.population(stream.fork()).0, None)));
        let lock = |job: usize| jobs[job].lock().unwrap_or_else(PoisonError::into_inner);
        while (0..jobs.len()).any(|job| lock(job).1.is_none()) {
            keep_going().then_some(())?;
            parallel_for(jobs.len(), &|job| {
                let (population, ln_count) = &mut *lock(job);
                *ln_count = population.work_for(BLOCK_SECONDS).0;
            });
        }
        ln_counts.extend((0..jobs.len()).filter_map(|job| lock(job).1));
    }
    Some(ln_counts)
}
