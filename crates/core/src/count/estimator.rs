//! What a counting method must offer.

use std::fmt::Debug;

use queens_mcmc::{Invalid, Rung, Stream};

use super::options::Options;
use super::replica::{Flaw, Replica};
use crate::Parameter;
use crate::board::Instance;

/// A counting method, as what all the replicas of one count share.
pub(super) trait Estimator: Sized {
    /// One replica at work. Checkpoints hold it.
    type Job;
    /// How its replicas add up.
    type Pooling: Pooling + Default + 'static;

    /// The options that it reads.
    const PARAMETERS: &[Parameter];
    const MAX_N: usize = 10_000;
    /// The number of jobs, if the error that is asked for has no say in it.
    const PIECES: Option<u64> = None;
    /// While the replicas give no error bar, as many as this are tried.
    const PATIENCE: u64 = 0;

    /// Whether its options are in range.
    fn check(_: &Options) -> Result<(), Invalid> {
        Ok(())
    }

    /// Whether it takes on this instance.
    fn admit(_: &Instance, _: &Options) -> Result<(), Invalid> {
        Ok(())
    }

    /// A rough bound on the bytes that one replica holds.
    fn memory(options: &Options) -> u64 {
        100 * options.n as u64 + 100_000
    }

    /// Its options, as part of the key of its random streams.
    fn identity(options: &Options) -> String;

    /// `None` if `keep_going` said no first.
    fn prepare(
        instance: Instance,
        options: &Options,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self>;

    fn start(&self, replica: u64, stream: Stream) -> Self::Job;

    /// Does up to `units` of work, and returns the result once there is one.
    fn advance(job: &mut Self::Job, units: u64) -> Option<Replica>;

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
