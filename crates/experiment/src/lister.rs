//! Running a checked `sample`, or a `solve` that lists all solutions.

use queens_core::{Puzzle, SampleMethod};
use queens_driver::{Control, Listed};

use crate::error::{Error, Result};
use crate::memory;
use crate::spec::{ListSpec, Request, Running};

/// A request for many solutions of one instance, whose settings have been checked.
///
/// ```
/// use queens_experiment::{Command, Request};
///
/// let mut request = Request::new(Command::Sample);
/// request.add("sizes", "8")?;
/// request.add("count", "3")?;
/// let (lister, mut columns) = (request.lister()?, Vec::<u32>::new());
/// let keep = |more: &[u32]| Ok::<(), std::convert::Infallible>(columns.extend(more));
/// lister.run(&lister.running().control(), &|_| (), |board, out| out.extend(board), keep)??;
/// assert_eq!(columns.len(), 3 * 8);
/// # Ok::<(), queens_experiment::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lister(ListSpec);

impl Request {
    /// Checks a request that [`Request::lists`], and reads the files that it names.
    ///
    /// # Errors
    /// With the first setting or file that is wrong, or does not apply.
    pub fn lister(&self) -> Result<Lister> {
        self.list_spec().map(Lister)
    }
}

impl Lister {
    /// The side of the boards.
    pub fn n(&self) -> usize {
        self.0.puzzle.n()
    }

    /// What the boards solve.
    pub fn puzzle(&self) -> &Puzzle {
        &self.0.puzzle
    }

    /// The threads, limits and output that were asked for.
    pub fn running(&self) -> Running {
        self.0.running
    }

    /// How samples are drawn. It is known by the time that the first is encoded.
    pub fn drawn_by(&self) -> Option<SampleMethod> {
        self.0.boards.drawn_by()
    }

    /// Streams the boards through `encode` and `sink`, as [`queens_driver::Boards::run`] does.
    /// `warn` hears what was read from files, and of settings that have no effect.
    ///
    /// # Errors
    /// When the instance is too large for the method or for memory. The inner error is `sink`'s.
    pub fn run<T: Send, E>(
        &self,
        control: &Control,
        warn: &(dyn Fn(&str) + Sync),
        encode: impl Fn(&[u32], &mut Vec<T>) + Sync,
        sink: impl FnMut(&[T]) -> Result<(), E>,
    ) -> Result<Result<Listed, E>> {
        self.0.warnings.iter().for_each(|warning| warn(warning));
        let threads = memory::threads_for(&vec![self.0.boards.memory(); control.threads()], warn)?;
        match self.0.boards.run(&control.clone().with_threads(threads), encode, sink) {
            Ok(listed) => Ok(Ok(listed)),
            Err(queens_driver::Error::Store(error)) => Ok(Err(error)),
            Err(queens_driver::Error::Invalid(invalid)) => Err(invalid.into()),
            Err(_) => Err(Error::Engine("the threads could not be started".to_owned())),
        }
    }
}
