//! Runs work on a thread of its own, while the calling thread stays alive to Python.
//!
//! Python runs signal handlers only when asked to, and only on its main thread. So the caller waits
//! without the GIL, and wakes often to ask. No handler is installed, and no thread or pool outlives
//! a call, which is also what makes `fork` safe.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use queens_core::TableLease;
use queens_driver::{Control, Progress};
use queens_experiment::{Error, Running};

use crate::errors::Spelling;

const WAKE_EVERY: Duration = Duration::from_millis(50);

/// How long work that holds nothing but memory is awaited, once it has been told to stop.
const GRACE: Duration = Duration::from_millis(500);

enum Event<T> {
    Progress(Progress),
    Warning(String),
    Done(thread::Result<Result<T, Error>>),
}

/// The work's side of the channel to its caller.
pub(crate) struct Channel<T> {
    events: Sender<Event<T>>,
    stop: Arc<AtomicBool>,
}

impl<T: Send + 'static> Channel<T> {
    pub(crate) fn control(&self, running: Running) -> Control {
        let control = running.control().with_interrupt(self.stop.clone());
        let events = self.events.clone();
        match running.quiet {
            true => control,
            false => {
                control.with_progress(move |progress| _ = events.send(Event::Progress(progress)))
            }
        }
    }

    pub(crate) fn warn(&self, warning: &str) {
        _ = self.events.send(Event::Warning(warning.to_owned()));
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Relaxed)
    }
}

/// An exception, and what the work had if Python raised it meanwhile.
pub(crate) struct Stopped<T> {
    error: PyErr,
    partial: Option<T>,
}

impl<T> From<PyErr> for Stopped<T> {
    fn from(error: PyErr) -> Self {
        Self { error, partial: None }
    }
}

impl<T> Stopped<T> {
    /// The exception, once `watcher.keep` has the partial result.
    pub(crate) fn raise<'py, Kept: IntoPyObject<'py>>(
        self,
        watcher: &Bound<'py, PyAny>,
        convert: impl FnOnce(T) -> PyResult<Kept>,
    ) -> PyErr {
        let kept = self.partial.map(|partial| watcher.call_method1("keep", (convert(partial)?,)));
        kept.and_then(Result::err).unwrap_or(self.error)
    }
}

/// glibc reserves 64 MiB of addresses for each thread's heap, which the check of memory does not
/// allow for. So under `ulimit -v` the threads share one heap, or an allocation could abort.
#[allow(unsafe_code)]
pub(crate) fn spare_addresses() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        let mut limit =
            libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: `limit` is valid to write, and `mallopt` takes only numbers.
        unsafe {
            libc::getrlimit(libc::RLIMIT_AS, &mut limit);
            if limit.rlim_cur != libc::RLIM_INFINITY {
                libc::mallopt(libc::M_ARENA_MAX, 1);
            }
        }
    }
}

/// A session may read `table` schedules without end, so those that work parses are freed when it
/// ends. A result that still holds one must be made through this, and kept with its lease.
pub(crate) fn leased<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<(T, TableLease), Error> {
    let (result, lease) = TableLease::of(work);
    Ok((result?, lease))
}

/// Who waits for the work.
#[derive(Default)]
pub(crate) struct Caller<'a, 'py> {
    pub(crate) spelling: Spelling,
    /// Has the methods `progress` and `warn`.
    pub(crate) watcher: Option<&'a Bound<'py, PyAny>>,
    /// The work writes files, so it is always awaited to its end.
    pub(crate) writes: bool,
}

impl Caller<'_, '_> {
    /// The result of `work`, unless it fails or Python raises meanwhile.
    pub(crate) fn wait_for<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Channel<T>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.wait_or_stop(py, work).map_err(|stopped| stopped.error)
    }

    /// As [`Caller::wait_for`], but what the stopped work had comes with Python's exception.
    pub(crate) fn wait_or_stop<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Channel<T>) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Stopped<T>> {
        spare_addresses();
        let (events, mut inbox) = mpsc::channel();
        let stop = Arc::new(AtomicBool::new(false));
        let line = Channel { events, stop: stop.clone() };
        let worker = thread::Builder::new().name("queens".to_owned()).spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(|| TableLease::of(|| work(&line)).0));
            _ = line.events.send(Event::Done(result));
        });
        worker.map_err(PyErr::from)?;

        let mut raised: Option<(PyErr, Instant)> = None;
        let result = loop {
            let inbox = &mut inbox;
            let told = match py.detach(move || inbox.recv_timeout(WAKE_EVERY)) {
                Ok(Event::Done(result)) => break result,
                Err(RecvTimeoutError::Disconnected) => break Err(Box::new(())),
                Ok(event) if raised.is_none() => self.tell(event),
                _ => Ok(()),
            };
            if let Err(error) = told.and_then(|()| py.check_signals()) {
                stop.store(true, Relaxed);
                raised.get_or_insert((error, Instant::now()));
            }
            if let Some((error, _)) = raised.take_if(|(_, at)| !self.writes && at.elapsed() > GRACE)
            {
                return Err(error.into());
            }
        };
        match (raised, result) {
            (Some((error, _)), result) => {
                Err(Stopped { error, partial: result.ok().and_then(Result::ok) })
            }
            (None, Ok(result)) => result.map_err(|error| self.spelling.error(error).into()),
            (None, Err(panic)) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let why = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
                Err(PyRuntimeError::new_err(format!("a bug in queens stopped the work: {why}"))
                    .into())
            }
        }
    }

    fn tell<T>(&self, event: Event<T>) -> PyResult<()> {
        match (self.watcher, event) {
            (
                Some(watcher),
                Event::Progress(Progress { done, jobs, fraction, best_energy, .. }),
            ) => watcher.call_method1("progress", (done, jobs, fraction, best_energy)).map(drop),
            (Some(watcher), Event::Warning(warning)) => {
                watcher.call_method1("warn", (self.spelling.message(&warning),)).map(drop)
            }
            _ => Ok(()),
        }
    }
}
