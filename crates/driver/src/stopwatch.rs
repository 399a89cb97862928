//! Timing a job by the time that its thread ran. On a busy machine, the wall clock would charge a
//! short job a hundred times over for one pause.

// Windows counts a thread's time in ticks that are longer than most jobs.
#[cfg(not(unix))]
use std::time::Instant as Clock;

#[cfg(unix)]
use cpu_time::ThreadTime as Clock;

pub(crate) struct Stopwatch(Clock);

impl Stopwatch {
    pub(crate) fn start() -> Self {
        Self(Clock::now())
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.0.elapsed().as_secs_f64()
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_pause_is_not_counted() {
        let stopwatch = Stopwatch::start();
        std::thread::sleep(std::time::Duration::from_millis(100));
        assert!((f64::MIN_POSITIVE..0.05).contains(&stopwatch.seconds()));
    }
}
