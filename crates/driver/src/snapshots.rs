//! Taking evenly spaced snapshots of a chain.
//!
//! They are spaced over its budget. A chain that ends sooner is walked a second time, now that its
//! length is known. That gives the same states, since a chain depends on its stream alone.

use queens_core::{Ending, Snapshot};
use serde::{Deserialize, Serialize};

use crate::stopwatch::Stopwatch;
use crate::{Simulation, Task};

/// The snapshots of a running chain, but for the last.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshots<S, Kept> {
    taken: Vec<Snapshot<Kept>>,
    /// The second walk of a chain that ended early, and why it did.
    replay: Option<(S, Ending)>,
    /// The time of that walk, which is no part of the chain's cost.
    pub(crate) replay_seconds: f64,
}

impl<S, Kept> Default for Snapshots<S, Kept> {
    fn default() -> Self {
        Self { taken: Vec::new(), replay: None, replay_seconds: 0.0 }
    }
}

/// The first step after `step` and before `end` at which one of so many `snapshots` is due. They
/// divide the steps from the burn-in to `end` evenly.
fn next_due(snapshots: u64, burn_in: u64, end: u64, step: u64) -> Option<u64> {
    let first = if burn_in < end { burn_in } else { 0 };
    let (span, snapshots) = (u128::from(end - first), u128::from(snapshots));
    let next = (u128::from(step.saturating_sub(first)) * snapshots).checked_div(span)? + 1;
    let due = (next < snapshots).then(|| first + (next * span).div_ceil(snapshots) as u64);
    due.filter(|&due| due < end)
}

impl<S: Simulation, Kept> Snapshots<S, Kept> {
    /// The next step at which `chain` must stop for [`Self::take`], if it is to use its whole budget.
    pub(crate) fn next_due(&self, task: &impl Task, chain: &S) -> Option<u64> {
        let snapshots = Some(task.snapshots()).filter(|&snapshots| snapshots > 1)?;
        next_due(snapshots, chain.burn_in(), task.max_steps(), chain.walked().steps)
    }

    pub(crate) fn take(&mut self, task: &impl Task<Simulation = S, Kept = Kept>, chain: &S) {
        self.taken.extend(task.snapshot(chain));
    }

    pub(crate) fn is_replaying(&self) -> bool {
        self.replay.is_some()
    }

    /// Notes that `chain` has ended. Returns `ending` if it need not be walked again from its `start`.
    pub(crate) fn end(
        &mut self,
        task: &impl Task,
        chain: &S,
        ending: Ending,
        start: impl FnOnce() -> S,
    ) -> Option<Ending> {
        if task.snapshots() <= 1 || chain.walked().steps >= task.max_steps() {
            return Some(ending);
        }
        let stopwatch = Stopwatch::start();
        self.taken.clear();
        self.replay = Some((start(), ending));
        self.replay_seconds += stopwatch.seconds();
        None
    }

    /// Takes `steps` more steps of the second walk of `chain`. Returns its ending when that is done.
    pub(crate) fn replay(
        &mut self,
        task: &impl Task<Simulation = S, Kept = Kept>,
        chain: &S,
        steps: u64,
    ) -> Option<Ending> {
        let (stopwatch, (again, ending)) = (Stopwatch::start(), self.replay.as_mut()?);
        let (end, pause) = (chain.walked().steps, again.walked().steps.saturating_add(steps));
        let ending = loop {
            let step = again.walked().steps;
            let due = next_due(task.snapshots(), chain.burn_in(), end, step);
            let Some(due) = due.filter(|_| again.ending().is_none()) else { break Some(*ending) };
            if step >= pause {
                break None;
            }
            again.advance(due.min(pause) - step);
            if again.walked().steps >= due {
                self.taken.extend(task.snapshot(again));
            }
        };
        self.replay_seconds += stopwatch.seconds();
        ending
    }

    /// All of them, once `chain` has ended.
    pub(crate) fn finish(
        mut self,
        task: &impl Task<Simulation = S, Kept = Kept>,
        chain: &S,
    ) -> Vec<Snapshot<Kept>> {
        if task.snapshots() > 0 {
            self.take(task, chain);
        }
        self.taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_but_the_last_are_due_at_even_gaps_and_no_step_twice() {
        let due = |snapshots, burn_in, end| {
            let next = |step: &u64| next_due(snapshots, burn_in, end, *step);
            std::iter::successors(next(&0), next).collect::<Vec<_>>()
        };
        assert_eq!(due(4, 0, 10), [3, 5, 8]);
        assert_eq!(due(4, 20, 100), [40, 60, 80]);
        assert_eq!(due(1000, 0, 4), [1, 2, 3]);
        assert!([due(0, 0, 9), due(1, 0, 9), due(5, 0, 0)].iter().all(Vec::is_empty));
    }
}
