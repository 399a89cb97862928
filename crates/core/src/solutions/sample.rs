//! Independent solutions, each uniform over all the solutions of an instance.

use std::sync::{Mutex, PoisonError};

use queens_mcmc::{Invalid, Stream, named};

use super::find::{check, solution};
use super::list::{Lister, Listing, Subtree};
use super::thinning::Thinning;
use crate::board::{EMPTY_ROW, OpenLines, Outlook};
use crate::count::{Draws, seconds_to_list};
use crate::engine::ParallelFor;
use crate::walker::Walker;
use crate::{Puzzle, Queens, Setting, Shape, Simd};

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
        /// `exact` where that is quick, else `smc` where some lines are tight, else `chain`. If that
        /// one refuses, the next is tried.
        Auto,
        /// Count the solutions and draw an index. It is exactly uniform.
        Exact,
        /// Look at a swap chain in equilibrium. It is uniform as far as the chain has mixed.
        Chain,
        /// Pick from the populations of a count, which need not cross between clusters. It is
        /// uniform as far as a pilot has seen their largest weights.
        Smc,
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
    Populations(Box<Draws>),
}

impl Sampler {
    /// Prepares to sample the size, pins and blocked cells of `setting`. Returns `None` if
    /// `keep_going` said no before that was done.
    ///
    /// # Errors
    /// When the setting is not that of a board, its cells do not fit it, `exact` would take
    /// too long, or another method cannot be uniform here.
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
        let puzzle = puzzle.for_solutions();
        check(&puzzle, simd, "sampled", Walker::max_n(&puzzle))?;
        let identity = format!("sample {} {}", puzzle.n(), puzzle.identity());
        if puzzle.is_ruled_out() {
            return Ok(Some(Self { identity, seed, source: Source::NoSolution }));
        }
        let stream = Stream::for_job(&identity, seed, u64::MAX);
        let mut preparation = Preparation { puzzle, simd, stream, parallel_for, keep_going };
        let mut refusal = "";
        for method in candidates(&preparation.puzzle, method) {
            match preparation.source(method) {
                _ if !keep_going() => return Ok(None),
                Ok(source) => return Ok(Some(Self { identity, seed, source })),
                Err(why) => refusal = why,
            }
        }
        let mut others = candidates(&preparation.puzzle, SampleMethod::Auto).into_iter();
        Err(Invalid::new(match others.find(|&other| other != method) {
            Some(other) if method != SampleMethod::Auto => {
                format!("{refusal}; use ‹method={other}›, or ‹method=auto› to try each in turn")
            }
            _ => {
                "these solutions are too many to count, and too rare to be drawn uniformly; solve \
                  finds some, with another ‹seed› for each"
                    .to_owned()
            }
        }))
    }

    /// A rough bound on the bytes that each thread holds.
    pub fn memory(puzzle: &Puzzle, method: SampleMethod) -> u64 {
        let puzzle = &puzzle.for_solutions();
        let has_populations = !puzzle.is_ruled_out()
            && puzzle.n() <= Draws::max_n(puzzle)
            && (method == SampleMethod::Smc
                || (method == SampleMethod::Auto && prefers_smc(puzzle)))
            && !(puzzle.is_ordinary() && matches!(Outlook::of(puzzle), Outlook::Impossible(_)));
        Listing::memory(puzzle).max(if has_populations { Draws::memory(puzzle) } else { 0 })
    }

    /// How the solutions are drawn, which is never `auto`. `None` if there are none.
    pub fn method(&self) -> Option<SampleMethod> {
        match self.source {
            Source::NoSolution => None,
            Source::Index(..) => Some(SampleMethod::Exact),
            Source::Chain(_) => Some(SampleMethod::Chain),
            Source::Populations(_) => Some(SampleMethod::Smc),
        }
    }

    /// The column of each row of a sample, or [`Lister::EMPTY_ROW`].
    #[doc(hidden)]
    pub fn columns(sample: &Queens) -> Vec<u32> {
        let mut columns = vec![EMPTY_ROW; sample.n()];
        sample.cells().for_each(|[row, column, _]| columns[row as usize] = column);
        columns
    }

    /// The sample with this number. It depends on the instance, method, seed and number alone.
    /// Returns `None` if there is no solution, or as soon as `keep_going` says no.
    pub fn draw(&self, number: u64, keep_going: &dyn Fn() -> bool) -> Option<Queens> {
        let mut stream = Stream::for_job(&self.identity, self.seed, number);
        match &self.source {
            Source::NoSolution => None,
            Source::Chain(thinning) => thinning.draw(stream, keep_going),
            Source::Populations(draws) => draws.draw(stream, keep_going),
            Source::Index(lister, subtrees) => {
                let wanted = stream.below(subtrees.last()?.1 as usize) as u64;
                let (subtree, end) =
                    &subtrees[subtrees.partition_point(|subtree| subtree.1 <= wanted)];
                let (mut left, mut drawn) = (end - wanted, None);
                lister.clone().for_each(subtree, |columns| {
                    left = left.wrapping_sub(1);
                    if left == 0 {
                        drawn = Some(queens_in(columns));
                    }
                });
                drawn
            }
        }
    }
}

fn queens_in(columns: &[u32]) -> Queens {
    let cells =
        (0..).zip(columns).filter(|queen| *queen.1 != EMPTY_ROW).map(|(row, &it)| [row, it, 0]);
    Queens::of_cells(Shape::Board, columns.len(), cells)
}

/// Whether a chain would be slow to move between the solutions.
fn prefers_smc(puzzle: &Puzzle) -> bool {
    (puzzle.variation().wrap && puzzle.is_permutation()) || OpenLines::of(puzzle).have_tight()
}

/// The methods to try, in order.
fn candidates(puzzle: &Puzzle, method: SampleMethod) -> Vec<SampleMethod> {
    use SampleMethod::{Auto, Chain, Exact, Smc};
    if method != Auto {
        return vec![method];
    }
    let lines = OpenLines::of(puzzle);
    let seconds = if lines.are_crowded() { WORTH_IT } else { QUICK };
    match prefers_smc(puzzle) {
        _ if seconds_to_list(puzzle, seconds) <= seconds => vec![Exact],
        true => vec![Smc, Exact, Chain],
        false => vec![Chain, Smc, Exact],
    }
}

struct Preparation<'a> {
    puzzle: Puzzle,
    simd: Simd,
    stream: Stream,
    parallel_for: ParallelFor<'a>,
    keep_going: &'a dyn Fn() -> bool,
}

impl Preparation<'_> {
    /// Or why the method does not suit, which means nothing once `keep_going` has said no.
    fn source(&mut self, method: SampleMethod) -> Result<Source, &'static str> {
        let Self { ref puzzle, simd, ref mut stream, parallel_for, keep_going } = *self;
        if method == SampleMethod::Exact {
            // A variation's subtrees are smaller, and its index larger.
            let longest = if puzzle.is_ordinary() { UNREASONABLE } else { WORTH_IT };
            let is_reasonable = seconds_to_list(puzzle, longest) <= longest;
            let listing = is_reasonable.then(|| Listing::of(puzzle.clone(), false, simd).ok());
            let source = listing.flatten().and_then(|it| index(it, parallel_for, keep_going));
            return source.ok_or("counting these solutions would take too long");
        }
        if method == SampleMethod::Chain && puzzle.is_permutation() && puzzle.free() < 4 {
            return Err("a chain needs four rows without a pin");
        }
        let mut solutions = Vec::new();
        while solutions.len() < if method == SampleMethod::Chain { PILOT_SOLUTIONS } else { 1 } {
            match solution(puzzle, simd, stream, parallel_for, keep_going)
                .ok_or("it was stopped")?
            {
                Some(queens) => solutions.push(queens),
                None => return Ok(Source::NoSolution),
            }
        }
        match method {
            SampleMethod::Chain => Thinning::new(puzzle.clone(), &solutions, stream, keep_going)
                .map(|thinning| Source::Chain(thinning.into()))
                .ok_or(
                    "these solutions are too few or too far apart for a chain to move between \
                     them, so no sample would be uniform",
                ),
            _ => Draws::new(puzzle, simd, stream, parallel_for, keep_going)
                .map(|draws| Source::Populations(draws.into()))
                .ok_or("a few populations carry all the weight, so no sample would be uniform"),
        }
    }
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
