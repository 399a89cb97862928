//! Independent solutions, each uniform over all the solutions of an instance.

use std::sync::{Mutex, PoisonError};

use queens_mcmc::{Invalid, Stream, named, require};

use super::find::{check, solution};
use super::list::{Lister, Listing, Subtree};
use super::thinning::Thinning;
use crate::count::seconds_to_list;
use crate::engine::ParallelFor;
use crate::{Puzzle, Queens, Setting, Simd};

/// `auto` counts the solutions if that takes one core less than about this many seconds.
const QUICK: f64 = 1.0;
/// A chain mixes badly on a crowded board, so there a count is worth this many.
const WORTH_IT: f64 = 60.0;
/// `exact` refuses a count of more, whose index would outgrow memory.
const UNREASONABLE: f64 = 600.0;
/// The solutions that a chain's pilot starts from.
const PILOT_SOLUTIONS: usize = 12;

named! {
    /// How solutions are drawn.
    #[non_exhaustive]
    pub enum SampleMethod: "sampling method" {
        /// `exact` where that is quick, else `chain`.
        Auto,
        /// Count the solutions and draw an index. It is exactly uniform.
        Exact,
        /// Look at a swap chain in equilibrium. It is uniform as far as the chain has mixed.
        Chain,
    }
}

/// What the samples of one instance share.
#[derive(Debug)]
pub struct Sampler {
    identity: String,
    seed: u64,
    source: Source,
}

#[derive(Debug)]
enum Source {
    NoSolution,
    /// The subtrees that have solutions, each with the number in it and in those before.
    Index(Box<Lister>, Vec<(Subtree, u64)>),
    Chain(Box<Thinning>),
}

impl Sampler {
    /// Prepares to sample the size, pins and blocked cells of `setting`. Returns `None` if
    /// `keep_going` said no before that was done.
    ///
    /// # Errors
    /// When the setting is not that of a board, its cells do not fit it, `exact` would take
    /// too long, or a chain does not mix.
    pub fn new(
        setting: &Setting,
        method: SampleMethod,
        seed: u64,
        parallel_for: ParallelFor<'_>,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, Invalid> {
        Self::of(setting.puzzle(), method, seed, setting.simd, parallel_for, keep_going)
    }

    /// As [`Sampler::new`], for a puzzle and a vector path.
    ///
    /// # Errors
    /// Likewise.
    pub fn of(
        puzzle: Puzzle,
        method: SampleMethod,
        seed: u64,
        simd: Simd,
        parallel_for: ParallelFor<'_>,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, Invalid> {
        check(&puzzle, simd, "sampled")?;
        let identity = format!("sample {} {}", puzzle.n(), puzzle.identity());
        if puzzle.conflicting_pins().is_some() {
            return Ok(Some(Self { identity, seed, source: Source::NoSolution }));
        }
        let source = if counts(&puzzle, method)? {
            index(Listing::of(puzzle, false, simd)?, parallel_for, keep_going)
        } else {
            let (mut stream, mut solutions) =
                (Stream::for_job(&identity, seed, u64::MAX), Vec::new());
            while solutions.len() < PILOT_SOLUTIONS {
                match solution(&puzzle, simd, &mut stream, parallel_for, keep_going) {
                    Some(Some(queens)) => solutions.push(queens),
                    Some(None) => {
                        return Ok(Some(Self { identity, seed, source: Source::NoSolution }));
                    }
                    None => return Ok(None),
                }
            }
            let thinning = Thinning::new(puzzle, &solutions, &mut stream, keep_going)?;
            thinning.map(|thinning| Source::Chain(thinning.into()))
        };
        Ok(source.map(|source| Self { identity, seed, source }))
    }

    /// How the solutions are drawn, which is never `auto`. `None` if there are none.
    pub fn method(&self) -> Option<SampleMethod> {
        match self.source {
            Source::NoSolution => None,
            Source::Index(..) => Some(SampleMethod::Exact),
            Source::Chain(_) => Some(SampleMethod::Chain),
        }
    }

    /// The sample with this number. It depends on the instance, method, seed and number alone.
    /// Returns `None` if there is no solution, or as soon as `keep_going` says no.
    pub fn draw(&self, number: u64, keep_going: &dyn Fn() -> bool) -> Option<Queens> {
        let mut stream = Stream::for_job(&self.identity, self.seed, number);
        match &self.source {
            Source::NoSolution => None,
            Source::Chain(thinning) => thinning.draw(stream, keep_going),
            Source::Index(lister, subtrees) => {
                let wanted = stream.below(subtrees.last()?.1 as usize) as u64;
                let (subtree, end) =
                    &subtrees[subtrees.partition_point(|subtree| subtree.1 <= wanted)];
                let (mut left, mut drawn) = (end - wanted, None);
                lister.clone().for_each(subtree, |columns| {
                    left = left.wrapping_sub(1);
                    if left == 0 {
                        drawn = Some(Queens::of_columns(columns.to_vec()));
                    }
                });
                drawn
            }
        }
    }
}

/// Whether the solutions are to be counted.
fn counts(puzzle: &Puzzle, method: SampleMethod) -> Result<bool, Invalid> {
    let takes_at_most = |seconds| seconds_to_list(puzzle, seconds) <= seconds;
    Ok(match method {
        SampleMethod::Auto => takes_at_most(if puzzle.is_crowded() { WORTH_IT } else { QUICK }),
        SampleMethod::Chain => {
            require!(
                puzzle.free() >= 4,
                "a chain needs four rows without a pin; use ‹method=exact›"
            );
            false
        }
        SampleMethod::Exact => {
            require!(
                takes_at_most(UNREASONABLE),
                "counting these solutions would take too long; use ‹method=chain›"
            );
            true
        }
    })
}

fn index(
    mut listing: Listing,
    parallel_for: ParallelFor<'_>,
    keep_going: &dyn Fn() -> bool,
) -> Option<Source> {
    const TASKS: usize = 64;
    let tasks: Vec<_> = (0..TASKS).map(|_| Mutex::new((listing.lister(), Vec::new()))).collect();
    let lock = |task: usize| tasks[task].lock().unwrap_or_else(PoisonError::into_inner);
    let (mut index, mut total) = (Vec::new(), 0);
    while !listing.is_finished() {
        keep_going().then_some(())?;
        let subtrees = listing.subtrees(16 * TASKS);
        parallel_for(TASKS, &|task| {
            let (lister, counts) = &mut *lock(task);
            counts.clear();
            for subtree in subtrees.iter().skip(task).step_by(TASKS) {
                let mut count = 0;
                lister.for_each(subtree, |_| count += 1);
                counts.push(count);
            }
        });
        for (at, subtree) in subtrees.into_iter().enumerate() {
            let count = lock(at % TASKS).1[at / TASKS];
            total += count;
            index.extend((count > 0).then_some((subtree, total)));
        }
    }
    Some(if total == 0 {
        Source::NoSolution
    } else {
        Source::Index(listing.lister().into(), index)
    })
}
