//! From a setting to its numbered replicas.

use queens_mcmc::{Invalid, Stream};
use serde::{Deserialize, Serialize};

use super::estimator::SetUp;
use super::replica::Replica;
use super::setting::CountSetting;
use super::{AnyReplica, Shared};
use crate::board::Decision;
use crate::engine::{IN_TURN, ParallelFor};

/// What the replicas of one count share, such as a guide or the rungs of a ladder.
#[derive(Debug)]
pub struct Counter {
    identity: String,
    seed: u64,
    shared: Shared,
}

impl Counter {
    /// An exact count is the sum of this many replicas, numbered from 0.
    pub const PIECES: u64 = super::exact::PIECES;

    /// Prepares a count. Returns `None` if `keep_going` said no before that was done.
    ///
    /// # Errors
    /// As [`CountSetting::resolve`].
    pub fn new(
        setting: &CountSetting,
        seed: u64,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, Invalid> {
        Self::new_in_parallel(setting, seed, IN_TURN, keep_going)
    }

    /// As [`Counter::new`], and with the same result. A large guide is shared out through `parallel_for`.
    ///
    /// # Errors
    /// As [`CountSetting::resolve`].
    pub fn new_in_parallel(
        setting: &CountSetting,
        seed: u64,
        parallel_for: ParallelFor<'_>,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, Invalid> {
        let setting = setting.clone().resolve()?;
        let (identity, prepare) = (setting.identity(), setting.method.facts().prepare);
        let mut stream = Stream::for_job(&identity, seed, u64::MAX);
        let puzzle = Some(setting.puzzle()).filter(|puzzle| !puzzle.is_ruled_out());
        // Sampling cannot show that there is no solution.
        let puzzle = puzzle.filter(|puzzle| {
            !(puzzle.is_ordinary()
                && Decision::refutes_quickly(puzzle, setting.simd, stream.fork()))
        });
        let shared = match puzzle {
            Some(puzzle) => {
                prepare(puzzle, &setting, &mut stream, SetUp { parallel_for, keep_going })
            }
            None => Some(Shared::NoSolution),
        };
        Ok(shared.map(|shared| Self { identity, seed, shared }))
    }

    /// Starts the replica with this number. It depends on the setting, seed and number alone.
    pub fn start(&self, replica: u64) -> Counting {
        Counting(self.shared.start(replica, Stream::for_job(&self.identity, self.seed, replica)))
    }
}

/// One replica at work. It can be serialised between calls of [`Counting::advance`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Counting(AnyReplica);

impl Counting {
    /// Does up to `units` of work, and returns the result once there is one. A unit is a step,
    /// a row or a subtree, by method. How the work is divided into calls changes nothing.
    pub fn advance(&mut self, units: u64) -> Option<Replica> {
        self.0.advance(units)
    }
}
