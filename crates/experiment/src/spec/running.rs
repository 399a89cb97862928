//! The flags that say how to run, and change no result.

use std::num::NonZeroUsize;
use std::time::Duration;

use queens_driver::Control;

use super::reader::Reader;
use crate::error::Result;
use crate::options::values::{duration, switch, whole};

const MAX_THREADS: u64 = 4096;

/// How to run.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Running {
    /// `--threads`.
    pub threads: Option<NonZeroUsize>,
    /// `--time-limit`, or the one that the method has by default.
    pub time_limit: Option<Duration>,
    /// `--checkpoint-every`.
    pub checkpoint_period: Option<Duration>,
    /// `--json`.
    pub json: bool,
    /// `--quiet`.
    pub quiet: bool,
    /// `--distinct`, which a count works out afterwards, and so is no part of a run's folder.
    pub distinct: bool,
}

impl Running {
    pub(super) fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let threads = reader.given("threads", whole(1..=MAX_THREADS))?;
        Ok(Self {
            threads: threads.and_then(|threads| NonZeroUsize::new(threads as usize)),
            time_limit: reader.given("time-limit", duration)?,
            checkpoint_period: reader.given("checkpoint-every", duration)?,
            distinct: reader.given("distinct", switch)?.unwrap_or(false),
            json: reader.given("json", switch)?.unwrap_or(false),
            quiet: reader.given("quiet", switch)?.unwrap_or(false),
        })
    }

    /// A control with these threads and limits. The time limit counts from now.
    pub fn control(&self) -> Control {
        let mut control = Control::default();
        control = self.threads.into_iter().fold(control, Control::with_threads);
        control = self.time_limit.into_iter().fold(control, Control::with_time_limit);
        self.checkpoint_period.into_iter().fold(control, Control::with_checkpoint_period)
    }
}
