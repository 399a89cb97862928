//! Recording a search as it goes.

use queens_core::{Ending, Reading, Setting};
use serde::{Deserialize, Serialize};

use crate::snapshots::Snapshots;
use crate::{Simulation, Task};

/// A default trace has this many evenly spaced points if its chain uses all its steps.
const EVEN_POINTS: u64 = 256;
/// A trace is offered to the store once it has this many points.
const SPILL_POINTS: usize = 1 << 14;

/// Which steps of a search are recorded. The first and the last always are, unless `Off`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Tracing {
    /// A few hundred points at most: dense at first, then evenly spaced. All the chains of a
    /// setting use the same steps, so they can be averaged.
    #[default]
    Bounded,
    /// Every so many steps.
    Every(std::num::NonZeroU64),
    /// Nothing.
    Off,
}

impl Tracing {
    /// The step that is recorded next after `last`, unless the search ends sooner.
    pub fn next_step(self, setting: &Setting, last: u64) -> Option<u64> {
        self.gaps(setting).map(|gaps| step_after(last, gaps))
    }

    /// The narrowest and widest gap between points.
    pub(crate) fn gaps(self, task: &impl Task) -> Option<[u64; 2]> {
        let widest = task.max_steps().div_ceil(EVEN_POINTS).max(1);
        match self {
            Self::Off => None,
            Self::Every(gap) => Some([gap.get(); 2]),
            Self::Bounded if !task.follows_energy() => Some([u64::MAX; 2]),
            Self::Bounded => Some([widest.min(8), widest]),
        }
    }
}

/// The gap to the next point is a quarter of the steps so far, held within a range.
fn step_after(last: u64, [narrowest, widest]: [u64; 2]) -> u64 {
    last.saturating_add((last / 4).clamp(narrowest, widest))
}

/// One recorded step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TracePoint {
    /// The steps taken; 0 is the start.
    pub step: u64,
    /// The state after that step.
    pub reading: Reading,
}

/// A simulation with its trace and snapshots so far.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Traced<T: Task> {
    #[serde(rename = "search")]
    pub(crate) simulation: T::Simulation,
    pub(crate) points: Vec<TracePoint>,
    gaps: Option<[u64; 2]>,
    #[serde(default)]
    pub(crate) snapshots: Snapshots<T::Simulation, T::Kept>,
}

impl<T: Task> Traced<T> {
    pub(crate) fn new(simulation: T::Simulation, gaps: Option<[u64; 2]>) -> Self {
        let mut traced =
            Self { simulation, points: Vec::new(), gaps, snapshots: Snapshots::default() };
        if gaps.is_some() {
            traced.points.reserve(32);
            traced.record(0);
        }
        traced
    }

    /// `start` gives the simulation as it began. `spill` is offered the points of a long trace, and says
    /// whether it took them.
    pub(crate) fn advance<E>(
        &mut self,
        task: &T,
        steps: u64,
        start: impl FnOnce() -> T::Simulation,
        spill: impl Fn(&[TracePoint]) -> Result<bool, E>,
    ) -> Result<Option<Ending>, E> {
        if self.snapshots.is_replaying() {
            return Ok(self.snapshots.replay(task, &self.simulation, steps));
        }
        let (mut step, max_steps) = (self.simulation.walked().steps, task.max_steps());
        let end = step.saturating_add(steps).min(max_steps);
        loop {
            let last = self.points.last().map_or(0, |point| point.step);
            let next = self.gaps.map_or(end, |gaps| step_after(last, gaps));
            let due = self.snapshots.next_due(task, &self.simulation).unwrap_or(u64::MAX);
            self.simulation.advance(next.min(due).min(end).saturating_sub(step));
            step = self.simulation.walked().steps;
            let ending = self
                .simulation
                .ending()
                .or_else(|| (step >= max_steps).then(|| self.out_of_steps()));
            if self.gaps.is_some() && (step >= next || (ending.is_some() && step > last)) {
                if self.points.len() >= SPILL_POINTS && spill(&self.points)? {
                    self.points.clear();
                }
                self.record(step);
            }
            if let Some(ending) = ending {
                return Ok(self.snapshots.end(task, &self.simulation, ending, start));
            }
            if step >= due {
                self.snapshots.take(task, &self.simulation);
            }
            if step >= end {
                return Ok(None);
            }
        }
    }

    /// A ladder that measures goes on past energy 0.
    fn out_of_steps(&self) -> Ending {
        if self.simulation.reading().best_energy == 0 { Ending::Solved } else { Ending::StepLimit }
    }

    fn record(&mut self, step: u64) {
        self.points.push(TracePoint { step, reading: self.simulation.reading() });
    }
}
