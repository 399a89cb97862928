//! What a counting method must offer.

use std::fmt::Debug;

use queens_mcmc::{Invalid, Rung, Stream};

use super::Shared;
use super::replica::{Flaw, Replica};
use super::setting::CountSetting;
use crate::engine::{IN_TURN, ParallelFor};
use crate::{Parameter, Puzzle};

/// How a long preparation shares out its work, and learns that it should stop.
#[derive(Clone, Copy)]
pub(super) struct SetUp<'a> {
    pub(super) parallel_for: ParallelFor<'a>,
    pub(super) keep_going: &'a dyn Fn() -> bool,
}

impl SetUp<'static> {
    /// On one thread, and to the end.
    pub(super) const PLAIN: Self = Self { parallel_for: IN_TURN, keep_going: &|| true };
}

/// A counting method, as what all the replicas of one count share.
pub(super) trait Estimator: Sized {
    /// One replica at work. Checkpoints hold it.
    type State;
    /// How its replicas add up.
    type Pooling: Pooling + Default + 'static;

    /// The options that it reads.
    const PARAMETERS: &[Parameter];
    /// The number of jobs, if the error that is asked for has no say in it.
    const PIECES: Option<u64> = None;
    /// While the replicas give no error bar, as many as this are tried.
    const PATIENCE: u64 = 0;

    /// The largest side at which it takes a puzzle of this kind. The error completes "the method …".
    fn max_n(_: &Puzzle) -> Result<usize, String> {
        Ok(10_000)
    }

    /// Whether its options are in range.
    fn check(_: &CountSetting) -> Result<(), Invalid> {
        Ok(())
    }

    /// Whether it takes on this instance.
    fn admit(_: &Puzzle, _: &CountSetting) -> Result<(), Invalid> {
        Ok(())
    }

    /// A rough bound on the bytes that one replica holds.
    fn memory(setting: &CountSetting) -> u64 {
        100 * setting.n as u64 + 100_000
    }

    /// Its options, as part of the key of its random streams.
    fn identity(setting: &CountSetting) -> String;

    /// `None` if `keep_going` said no first.
    fn prepare(
        puzzle: Puzzle,
        setting: &CountSetting,
        stream: &mut Stream,
        set_up: SetUp<'_>,
    ) -> Option<Self>;

    fn start(&self, replica: u64, stream: Stream) -> Self::State;

    /// Does up to `units` of work, and returns the result once there is one.
    fn advance(job: &mut Self::State, units: u64) -> Option<Replica>;

    /// For a method whose estimate is ln Z at a chosen β, the β that would give `ln_count`.
    fn beta_star(_rungs: &[Rung], _ln_count: f64) -> Option<f64> {
        None
    }
}

/// Replicas in constant memory. They come in order, for the rounding to be repeatable.
pub(super) trait Pooling: Debug + Send + Sync {
    fn add(&mut self, replica: &Replica);
    fn verdict(&self) -> Verdict;
}

/// What a method makes of its replicas.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Verdict {
    pub(super) ln_count: Option<f64>,
    pub(super) std_error: Option<f64>,
    pub(super) exact: Option<u128>,
    pub(super) flaw: Option<Flaw>,
}

type Prepare = fn(Puzzle, &CountSetting, &mut Stream, SetUp<'_>) -> Option<Shared>;

/// An [`Estimator`] as a value.
pub(super) struct Facts {
    pub(super) parameters: &'static [Parameter],
    pub(super) max_n: fn(&Puzzle) -> Result<usize, String>,
    pub(super) pieces: Option<u64>,
    pub(super) beta_star: fn(&[Rung], f64) -> Option<f64>,
    pub(super) patience: u64,
    pub(super) check: fn(&CountSetting) -> Result<(), Invalid>,
    pub(super) admit: fn(&Puzzle, &CountSetting) -> Result<(), Invalid>,
    pub(super) memory: fn(&CountSetting) -> u64,
    pub(super) identity: fn(&CountSetting) -> String,
    pub(super) prepare: Prepare,
    pub(super) pooling: fn() -> Box<dyn Pooling>,
}

impl Facts {
    pub(super) fn of<E: Estimator>(prepare: Prepare) -> Self {
        Self {
            parameters: E::PARAMETERS,
            max_n: E::max_n,
            pieces: E::PIECES,
            beta_star: E::beta_star,
            patience: E::PATIENCE,
            check: E::check,
            admit: E::admit,
            memory: E::memory,
            identity: E::identity,
            prepare,
            pooling: || Box::new(E::Pooling::default()),
        }
    }
}
