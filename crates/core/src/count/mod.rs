//! Counting the solutions of a board, one independent replica at a time.

mod replica;
mod setting;
mod stepping;

use std::sync::Arc;

pub use replica::{Flaw, Replica, Rung};
use serde::{Deserialize, Serialize};
pub use setting::{CountMethod, CountSetting};
pub use stepping::Stepping;

use self::stepping::Staircase;
use crate::Invalid;
use crate::board::{Enumeration, ExactSearch, Pins, SwapBoard};
use crate::chain::{Accept, Bath, Walker};
use crate::ladder::{Ladder, Layout};
use crate::search::Engine;
use crate::smc::{Guide, Population};
use crate::stream::Stream;

/// Sampling cannot show that there is no solution, so an exact search gets this many steps first.
const PROOF_STEPS: u64 = 1_000_000;

/// What the replicas of one count share, such as a guide or the rungs of a ladder.
#[derive(Debug)]
pub struct Counter {
    setting: CountSetting,
    seed: u64,
    shared: Shared,
}

#[derive(Debug)]
enum Shared {
    NoSolution,
    Exact(Pins),
    Smc(Arc<Guide>),
    Tempering(Pins, Arc<Layout>),
    Stepping(Pins),
}

impl Counter {
    /// An exact count is the sum of this many replicas, numbered from 0.
    pub const PIECES: u64 = 256;

    /// Prepares a count. Returns `None` if `keep_going` said no before that was done.
    ///
    /// # Errors
    /// As [`CountSetting::resolve`].
    pub fn new(
        setting: &CountSetting,
        seed: u64,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, Invalid> {
        let setting = setting.clone().resolve()?;
        let mut stream = Stream::for_job(&setting.identity(), seed, u64::MAX);
        let pins = Pins::new(setting.n, setting.pins.as_deref()).ok().filter(|pins| {
            let mut search = ExactSearch::new(pins, stream.fork());
            search.advance(PROOF_STEPS);
            !search.is_impossible()
        });
        let shared = match (pins, setting.method) {
            (None, _) => Shared::NoSolution,
            (Some(pins), CountMethod::Exact) => Shared::Exact(pins),
            (Some(pins), CountMethod::Stepping) => Shared::Stepping(pins),
            (Some(pins), CountMethod::Tempering) => {
                let walker = Walker::Board(SwapBoard::new(&pins, None, &mut stream));
                let Some(layout) = Layout::by_pilot(walker, bath_for, &mut stream, keep_going)
                else {
                    return Ok(None);
                };
                Shared::Tempering(pins, Arc::new(layout))
            }
            (Some(pins), _) => {
                let Some(guide) = Guide::new(&pins, setting.simd, keep_going) else {
                    return Ok(None);
                };
                Shared::Smc(Arc::new(guide))
            }
        };
        Ok(Some(Self { setting, seed, shared }))
    }

    /// Starts the replica with this number. It depends on the setting, seed and number alone.
    pub fn start(&self, replica: u64) -> Counting {
        let (setting, stream) =
            (&self.setting, Stream::for_job(&self.setting.identity(), self.seed, replica));
        Counting(match &self.shared {
            Shared::NoSolution => Work::NoSolution,
            Shared::Exact(pins) => Work::Exact(Enumeration::new(pins, replica, Self::PIECES)),
            Shared::Smc(guide) => {
                let population =
                    Population::new(guide.clone(), setting.particles(), setting.simd, stream);
                Work::Smc(Box::new(population))
            }
            Shared::Tempering(pins, layout) => {
                let start = |stream: &mut Stream| {
                    Walker::Board(SwapBoard::new(pins, None, stream).ready_for_focus())
                };
                let steps = setting.ladder_steps.unwrap_or_else(|| {
                    usual_ladder_steps(pins.free()).max(Ladder::steps_to_settle(layout))
                });
                Work::Tempering(Box::new(Ladder::for_count(layout.clone(), steps, start, stream)))
            }
            Shared::Stepping(pins) => {
                Work::Stepping(Box::new(Staircase::new(setting.stepping, pins, stream)))
            }
        })
    }
}

/// Focused swaps cost more, and pay once most queens are at peace.
fn bath_for(beta: f64, energy_per_queen: f64) -> Bath {
    if energy_per_queen < 0.2 { Bath::focused(beta) } else { Bath::new(Accept::Metropolis, beta) }
}

/// Enough for a spread of about 0.3 in the logarithm.
fn usual_ladder_steps(free_rows: usize) -> u64 {
    let rows = free_rows.max(10) as u64;
    40 * rows * rows + 20_000 * rows
}

/// One replica at work. It can be serialised between calls of [`Counting::advance`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Counting(Work);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Work {
    NoSolution,
    Exact(Enumeration),
    Smc(Box<Population>),
    Tempering(Box<Ladder>),
    Stepping(Box<Staircase>),
}

impl Counting {
    /// Does up to `units` of work, and returns the result once there is one. A unit is a step,
    /// a row or a subtree, by method. How the work is divided into calls changes nothing.
    pub fn advance(&mut self, units: u64) -> Option<Replica> {
        match &mut self.0 {
            Work::NoSolution => Some(Replica::piece(0)),
            Work::Exact(enumeration) => enumeration.advance(units).map(Replica::piece),
            Work::Smc(population) => population.advance(units).map(Replica::estimate),
            Work::Tempering(ladder) => {
                ladder.advance(units.min(crate::MAX_STEPS));
                ladder.is_finished().then(|| ladder.replica())
            }
            Work::Stepping(staircase) => staircase.advance(units),
        }
    }
}
