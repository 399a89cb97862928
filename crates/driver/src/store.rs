//! Where results and checkpoints go.

use std::convert::Infallible;
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::TracePoint;

/// Receives the outcomes of jobs, from all threads at once and in no fixed order.
///
/// A `Mutex<Vec<Outcome>>` is a store that keeps everything in memory.
pub trait Store<Outcome>: Sync {
    /// What can go wrong.
    type Error: Send;

    /// Takes a finished job.
    ///
    /// # Errors
    /// An error from any method stops the run.
    fn record(&self, outcome: Outcome) -> Result<(), Self::Error>;

    /// Whether an earlier run finished this job.
    fn is_done(&self, _job: u64) -> bool {
        false
    }

    /// Keeps the state of an unfinished job.
    fn save(&self, _job: u64, _state: &impl Serialize) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Returns what [`Store::save`] last kept for this job.
    fn restore<T: DeserializeOwned>(&self, _job: u64) -> Result<Option<T>, Self::Error> {
        Ok(None)
    }

    /// Offers the next points of a long trace, and says whether they were taken. Those that were
    /// are in no later state of the job, nor in its outcome.
    fn spill(&self, _job: u64, _points: &[TracePoint]) -> Result<bool, Self::Error> {
        Ok(false)
    }

    /// Called between the blocks of a long job, as a chance to write what has gathered.
    fn tick(&self) -> Result<(), Self::Error> {
        Ok(())
    }
}

impl<Outcome: Send> Store<Outcome> for Mutex<Vec<Outcome>> {
    type Error = Infallible;

    fn record(&self, outcome: Outcome) -> Result<(), Infallible> {
        self.lock().unwrap_or_else(PoisonError::into_inner).push(outcome);
        Ok(())
    }
}
