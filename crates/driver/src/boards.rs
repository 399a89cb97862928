//! Many solutions, streamed: all that there are, or uniform samples.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use queens_core::{Lister, Listing, Puzzle, SampleMethod, Sampler, Setting, Simd, Subtree};

use crate::lazy_pool::LazyPool;
use crate::{Control, Error, Halt, Progress};

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);
/// Two batches are in memory at once. Each has this many chunks for a thread.
const CHUNKS_PER_THREAD: usize = 16;

/// The solutions of a board's puzzle.
///
/// ```
/// use queens_core::{Puzzle, Shape};
/// use queens_driver::{Boards, Control};
///
/// let boards = Boards::all_of(Puzzle::new(Shape::Board, 6), true);
/// let mut columns: Vec<u32> = Vec::new();
/// let keep = |more: &[u32]| Ok::<(), std::convert::Infallible>(columns.extend(more));
/// boards.run(&Control::default(), |board, buffer| buffer.extend(board), keep)?;
/// assert_eq!(columns, [1, 3, 5, 0, 2, 4]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Boards {
    puzzle: Puzzle,
    simd: Simd,
    wanted: Wanted,
    drawn_by: OnceLock<Option<SampleMethod>>,
}

#[derive(Clone, Copy, Debug)]
enum Wanted {
    All { distinct: bool },
    Sample { method: SampleMethod, count: u64, seed: u64 },
}

/// What came of [`Boards::run`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Listed {
    /// How many boards were given out.
    pub boards: u64,
    /// Why it stopped early, if it did.
    pub halt: Option<Halt>,
    /// Whether there is provably no solution.
    pub is_impossible: bool,
    /// How samples were drawn, which is never `auto`.
    pub drawn_by: Option<SampleMethod>,
}

/// Some boards, as one thread makes them.
struct Chunk<Input, T> {
    input: Input,
    buffer: Vec<T>,
    boards: u64,
    /// False if it was halted. Nothing after it is then given out, so that there is no gap.
    is_whole: bool,
}

impl Boards {
    /// Every solution, or if `distinct` one of each class under the symmetries that keep the
    /// pins and blocked cells.
    pub fn all_of(puzzle: Puzzle, distinct: bool) -> Self {
        let (simd, drawn_by) = Default::default();
        Self { puzzle, simd, wanted: Wanted::All { distinct }, drawn_by }
    }

    /// `count` independent solutions, each uniform over all of them.
    pub fn sample_of(puzzle: Puzzle, method: SampleMethod, count: u64, seed: u64) -> Self {
        Self { wanted: Wanted::Sample { method, count, seed }, ..Self::all_of(puzzle, false) }
    }

    /// As [`Boards::all_of`], with the puzzle and the vector path of a setting.
    pub fn all(setting: Setting, distinct: bool) -> Self {
        Self { simd: setting.simd, ..Self::all_of(setting.puzzle(), distinct) }
    }

    /// As [`Boards::sample_of`], with the puzzle and the vector path of a setting.
    pub fn sample(setting: Setting, method: SampleMethod, count: u64, seed: u64) -> Self {
        Self { simd: setting.simd, ..Self::sample_of(setting.puzzle(), method, count, seed) }
    }

    /// A rough bound on the bytes that each thread holds.
    pub fn memory(&self) -> u64 {
        match self.wanted {
            Wanted::All { .. } => Listing::memory(&self.puzzle),
            Wanted::Sample { method, .. } => Sampler::memory(&self.puzzle, method),
        }
    }

    /// How samples are drawn, once [`Boards::run`] has decided. That is before it encodes any.
    pub fn drawn_by(&self) -> Option<SampleMethod> {
        self.drawn_by.get().copied().flatten()
    }

    /// On all threads, `encode` adds the columns of each board to a buffer. On this one, `sink`
    /// gets the buffers, in an order that does not depend on the threads.
    ///
    /// # Errors
    /// When the setting is invalid, or with the first error of `sink`.
    pub fn run<T: Send, E>(
        &self,
        control: &Control,
        encode: impl Fn(&[u32], &mut Vec<T>) + Sync,
        sink: impl FnMut(&[T]) -> Result<(), E>,
    ) -> Result<Listed, Error<E>> {
        let (pool, keep_going) = (LazyPool::new(control), || control.halt().is_none());
        let parallel_for = |tasks, run: &(dyn Fn(usize) + Sync)| pool.run(tasks, run);
        match self.wanted {
            Wanted::All { distinct } => {
                let mut listing = Listing::of(self.puzzle.clone(), distinct, self.simd)?;
                if !listing.decide(&parallel_for, &keep_going) {
                    return Ok(Listed { halt: control.halt(), ..Listed::default() });
                }
                let blank = (listing.lister(), Vec::new());
                let refill = |input: &mut (Lister, Vec<Subtree>)| {
                    input.1 = listing.subtrees(4);
                    !input.1.is_empty() || !listing.is_finished()
                };
                let work = |chunk: &mut Chunk<(Lister, Vec<Subtree>), T>| {
                    let Chunk { input: (lister, subtrees), buffer, boards, .. } = chunk;
                    for subtree in subtrees.iter() {
                        lister.for_each(subtree, |columns| {
                            encode(columns, buffer);
                            *boards += 1;
                        });
                    }
                };
                let listed = stream(control, &pool, 0, blank, refill, work, sink)?;
                Ok(Listed { is_impossible: listed.boards == 0 && listed.halt.is_none(), ..listed })
            }
            Wanted::Sample { method, count, seed } => {
                let sampler = Sampler::of(
                    self.puzzle.clone(),
                    method,
                    seed,
                    self.simd,
                    &parallel_for,
                    &keep_going,
                )?;
                let Some(sampler) = sampler else {
                    return Ok(Listed { halt: control.halt(), ..Listed::default() });
                };
                if self.drawn_by.get_or_init(|| sampler.method()).is_none() {
                    return Ok(Listed { is_impossible: true, ..Listed::default() });
                }
                let mut numbers = 0..count;
                let refill =
                    |input: &mut u64| numbers.next().map(|number| *input = number).is_some();
                let work = |chunk: &mut Chunk<u64, T>| {
                    let drawn = sampler.draw(chunk.input, &keep_going);
                    let columns = drawn.as_ref().map(Sampler::columns);
                    columns.iter().for_each(|columns| encode(columns, &mut chunk.buffer));
                    (chunk.boards, chunk.is_whole) = (columns.is_some().into(), columns.is_some());
                };
                let listed = stream(control, &pool, count, 0, refill, work, sink)?;
                Ok(Listed { drawn_by: sampler.method(), ..listed })
            }
        }
    }
}

/// Works on one batch of chunks while the batch before is given to `sink` and filled again.
/// `refill` gives a chunk its next input, or says that there is none. `expected` is 0 if unknown.
fn stream<Input: Clone + Send, T: Send, E>(
    control: &Control,
    pool: &LazyPool<'_>,
    expected: u64,
    blank: Input,
    mut refill: impl FnMut(&mut Input) -> bool,
    work: impl Fn(&mut Chunk<Input, T>) + Sync,
    mut sink: impl FnMut(&[T]) -> Result<(), E>,
) -> Result<Listed, Error<E>> {
    let batch_size = CHUNKS_PER_THREAD * control.threads();
    let (mut working, mut finished) = (Vec::new(), Vec::<Chunk<Input, T>>::new());
    let (mut listed, mut reported) = (Listed::default(), Instant::now());
    loop {
        let is_whole = pool.for_each_while(&mut working, &work, || {
            let whole = finished.iter().take_while(|chunk| chunk.is_whole).count();
            for chunk in finished[..whole].iter().filter(|chunk| chunk.boards > 0) {
                sink(&chunk.buffer).map_err(Error::Store)?;
                listed.boards += chunk.boards;
            }
            let is_whole = whole == finished.len();
            let chunk =
                || Chunk { input: blank.clone(), buffer: Vec::new(), boards: 0, is_whole: true };
            finished.resize_with(batch_size, chunk);
            finished.retain_mut(|chunk| {
                chunk.buffer.clear();
                chunk.boards = 0;
                if listed.halt.is_some() || !refill(&mut chunk.input) {
                    return false;
                }
                listed.halt = control.halt();
                listed.halt.is_none()
            });
            Ok::<_, Error<E>>(is_whole)
        })?;
        if !is_whole {
            return Ok(Listed { halt: control.halt(), ..listed });
        }
        if working.is_empty() && finished.is_empty() {
            return Ok(listed);
        }
        std::mem::swap(&mut working, &mut finished);
        if reported.elapsed() >= PROGRESS_PERIOD {
            reported = Instant::now();
            let (done, jobs) = (listed.boards, expected);
            let fraction = if jobs > 0 { done as f64 / jobs as f64 } else { 0.0 };
            control.report(Progress { done, jobs, fraction, best_energy: None });
        }
    }
}
