//! What a count has so far, and what it still needs.

use std::sync::{Mutex, MutexGuard, PoisonError};

use queens_core::{Estimate, Replica};

use crate::series::Series;
use crate::{Numbering, Progress};

/// The replicas of a [`Count`](crate::Count) so far, pooled in constant memory.
#[derive(Debug)]
pub struct Ledger {
    state: Mutex<LedgerState>,
    pub(crate) numbering: Numbering,
}

#[derive(Debug)]
pub(crate) struct LedgerState {
    pub(crate) series: Vec<Series>,
    /// The settings that are worked on.
    pub(crate) chosen: Vec<usize>,
    pub(crate) running: usize,
}

impl LedgerState {
    fn chosen(&self) -> impl Iterator<Item = &Series> {
        self.chosen.iter().map(|&setting| &self.series[setting])
    }
}

impl Ledger {
    pub(crate) fn of(series: Vec<Series>, numbering: Numbering) -> Self {
        let chosen = (0..series.len()).collect();
        Self { state: Mutex::new(LedgerState { series, chosen, running: 0 }), numbering }
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, LedgerState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Confines the work and its progress to some settings. The others keep their estimates.
    pub fn choose(&self, is_chosen: impl Fn(usize) -> bool) {
        self.state().chosen.retain(|&setting| is_chosen(setting));
    }

    /// Adds a job that an earlier run finished.
    pub fn add(&self, job: u64, replica: &Replica, seconds: f64) {
        if let Some((setting, number)) = self.numbering.locate(job) {
            self.state().series[setting].add(number, replica, seconds);
        }
    }

    /// For each setting, its estimate so far and whether that meets the goal.
    pub fn estimates(&self) -> Vec<Option<(Estimate, bool)>> {
        let state = self.state();
        state.series.iter().map(|series| Some((series.estimate()?, series.meets_goal()))).collect()
    }

    /// Whether no job is left to run.
    pub fn is_complete(&self) -> bool {
        self.state().chosen().all(Series::is_complete)
    }

    /// How far the count is, with jobs weighed by the time that they take.
    pub fn progress(&self) -> Progress {
        let state = self.state();
        let slowest = state.chosen().filter_map(Series::seconds_each).fold(1e-9, f64::max);
        let (mut progress, mut spent, mut needed) = (Progress::default(), 0.0, 0.0);
        for series in state.chosen() {
            let (done, jobs, each) =
                (series.done(), series.expected(), series.seconds_each().unwrap_or(slowest));
            progress.done += done;
            progress.jobs = progress.jobs.saturating_add(jobs);
            spent += done as f64 * each;
            needed += jobs as f64 * each;
        }
        Progress { fraction: spent / f64::max(needed, 1e-9), ..progress }
    }
}
