//! Recording a search as it goes.

use queens_core::{Ending, Method, Reading, Search, Setting, Shape};
use serde::{Deserialize, Serialize};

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

    fn gaps(self, setting: &Setting) -> Option<[u64; 2]> {
        // These methods do not follow the energy, so each point would cost a recount.
        let builds_a_board =
            setting.shape == Shape::Board && matches!(setting.method, Method::Auto | Method::Exact);
        let widest = setting.max_steps.div_ceil(EVEN_POINTS).max(1);
        match self {
            Self::Off => None,
            Self::Every(gap) => Some([gap.get(); 2]),
            Self::Bounded if builds_a_board => Some([u64::MAX; 2]),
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

/// A search with its trace so far.
#[derive(Serialize, Deserialize)]
pub(crate) struct Traced {
    pub(crate) search: Search,
    pub(crate) points: Vec<TracePoint>,
    /// The narrowest and widest gap between points.
    gaps: Option<[u64; 2]>,
}

impl Traced {
    pub(crate) fn new(search: Search, setting: &Setting, tracing: Tracing) -> Self {
        let gaps = tracing.gaps(setting);
        let mut traced = Self { search, points: Vec::new(), gaps };
        if gaps.is_some() {
            traced.points.reserve(32);
            traced.record();
        }
        traced
    }

    /// `spill` is offered the points of a long trace, and says whether it took them.
    pub(crate) fn advance<E>(
        &mut self,
        steps: u64,
        spill: impl Fn(&[TracePoint]) -> Result<bool, E>,
    ) -> Result<Option<Ending>, E> {
        let Some(gaps) = self.gaps else { return Ok(self.search.advance(steps)) };
        let end = self.search.steps().saturating_add(steps);
        loop {
            let last = self.points.last().map_or(0, |point| point.step);
            let next = step_after(last, gaps);
            let ending = self.search.advance(next.min(end) - self.search.steps());
            let step = self.search.steps();
            if step == next || (ending.is_some() && step > last) {
                if self.points.len() >= SPILL_POINTS && spill(&self.points)? {
                    self.points.clear();
                }
                self.record();
            }
            if ending.is_some() || step == end {
                return Ok(ending);
            }
        }
    }

    fn record(&mut self) {
        self.points.push(TracePoint { step: self.search.steps(), reading: self.search.reading() });
    }
}
