//! Progress on standard error: a bar on a terminal, a rare plain line in a log.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use queens_driver::{Control, Progress};
use queens_experiment::Running;

use crate::exit::{Exit, Result};
use crate::output::{grouped, tell, warn};
use crate::signals::Signals;

/// Work that ends sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(300);
/// A log gets its first line after this, and then one each time the run's length has doubled.
const FIRST_LINE: Duration = Duration::from_secs(10);
const LONGEST_SILENCE: Duration = Duration::from_secs(600);
const BAR_LENGTH: u64 = 1000;

/// Runs `work` with progress shown and signals caught. `work` also gets a way to warn.
/// Returns its result, and the exit code of the signal that came meanwhile, if any.
pub(crate) fn supervise<T>(
    running: Running,
    work: impl FnOnce(&Control, &(dyn Fn(&str) + Sync)) -> T,
) -> Result<(T, Option<Exit>)> {
    let (signals, meter) = (Signals::catch()?, Arc::new(Meter::new(running)));
    let mut control = running.control().with_interrupt(signals.flag());
    if !running.quiet {
        let meter = meter.clone();
        control = control.with_progress(move |progress| meter.show(progress));
    }
    let result = work(&control, &|warning| meter.bar.suspend(|| warn(warning)));
    meter.bar.finish_and_clear();
    Ok((result, signals.release()))
}

struct Meter {
    bar: ProgressBar,
    started: Instant,
    time_limit: Option<Duration>,
    state: Mutex<State>,
}

struct State {
    /// The share that earlier runs had done, which says nothing about our speed.
    first_fraction: Option<f64>,
    next_line: Duration,
}

impl Meter {
    fn new(running: Running) -> Self {
        let is_drawn = !running.quiet && io::stderr().is_terminal();
        let bar = if is_drawn { ProgressBar::new(BAR_LENGTH) } else { ProgressBar::hidden() };
        if let Ok(style) = ProgressStyle::with_template("{bar:24.cyan/dim} {wide_msg}") {
            bar.set_style(style.progress_chars("━━─"));
        }
        let state = Mutex::new(State { first_fraction: None, next_line: FIRST_LINE });
        Self { bar, started: Instant::now(), time_limit: running.time_limit, state }
    }

    fn show(&self, progress: Progress) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let elapsed = self.started.elapsed();
        let gained = progress.fraction - *state.first_fraction.get_or_insert(progress.fraction);
        let needed =
            Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - progress.fraction) / gained);
        let allowed = self.time_limit.map(|limit| limit.saturating_sub(elapsed));
        let left = needed.ok().filter(|_| gained > 1e-6).into_iter().chain(allowed).min();

        let parts = [
            (progress.jobs > 0)
                .then(|| format!("{} of {} jobs", grouped(progress.done), grouped(progress.jobs))),
            progress.best_energy.map(|energy| format!("lowest energy {energy}")),
            Some(match left {
                Some(left) => format!("about {} left", HumanDuration(left)),
                None => format!("{} so far", HumanDuration(elapsed)),
            }),
        ];
        let message = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
        if self.bar.is_hidden() && elapsed >= state.next_line {
            state.next_line = elapsed + elapsed.min(LONGEST_SILENCE);
            tell(message);
        } else if elapsed >= BAR_DELAY {
            let timed = self.time_limit.map_or(0.0, |limit| elapsed.div_duration_f64(limit));
            self.bar.set_position((progress.fraction.max(timed) * BAR_LENGTH as f64) as u64);
            self.bar.set_message(message);
        }
    }
}
