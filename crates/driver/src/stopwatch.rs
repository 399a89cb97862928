//! Timing a job by the time that its thread ran. On a busy machine, the wall clock would charge a
//! short job a hundred times over for one pause.

use std::cell::Cell;
// Windows counts a thread's time in ticks that are longer than most jobs.
#[cfg(not(unix))]
use std::time::Instant as ThreadTime;
use std::time::{Duration, Instant};

#[cfg(unix)]
use cpu_time::ThreadTime;

/// Over less than this the wall clock will do. The thread's own costs a call to the system, which
/// would slow the shortest jobs by a tenth.
const BRIEF: Duration = Duration::from_micros(200);

/// Both clocks at one moment.
#[derive(Clone, Copy)]
struct Clocks {
    wall: Instant,
    thread: ThreadTime,
}

thread_local! {
    static LATEST: Cell<Option<Clocks>> = const { Cell::new(None) };
}

pub(crate) struct Stopwatch {
    started: Instant,
    /// From at most [`BRIEF`] before the start.
    before: Clocks,
}

impl Stopwatch {
    pub(crate) fn start() -> Self {
        let started = Instant::now();
        if let Some(before) = LATEST.get().filter(|latest| started - latest.wall < BRIEF) {
            return Self { started, before };
        }
        let before = Clocks { thread: ThreadTime::now(), wall: Instant::now() };
        LATEST.set(Some(before));
        Self { started: before.wall, before }
    }

    pub(crate) fn seconds(&self) -> f64 {
        let mut elapsed = self.started.elapsed();
        if elapsed >= BRIEF {
            elapsed = self.before.thread.elapsed().saturating_sub(self.started - self.before.wall);
        }
        elapsed.as_secs_f64()
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn work_is_counted_and_a_pause_is_not() {
        let (stopwatch, thread) = (Stopwatch::start(), ThreadTime::now());
        while thread.elapsed() < Duration::from_millis(5) {}
        std::thread::sleep(Duration::from_millis(100));
        assert!((0.004..0.05).contains(&stopwatch.seconds()));
    }
}
