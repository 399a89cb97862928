//! The jobs that a request comes to.

use std::iter;
use std::num::NonZeroUsize;

use itertools::Itertools;
use queens_core::{CountSetting, Setting};
use queens_driver::{Count, Sweep};

use super::custom::CustomPlan;
use crate::error::Result;
use crate::memory;

/// The jobs of a count or sweep.
#[derive(Clone, Debug)]
pub(crate) enum Plan {
    Count(Count),
    Sweep(Sweep),
    Custom(CustomPlan),
}

impl Plan {
    /// As many of `threads` as memory allows, should they all get the largest jobs at once.
    ///
    /// # Errors
    /// When not even one job fits.
    pub(crate) fn threads_that_fit(
        &self,
        threads: usize,
        warn: &dyn Fn(&str),
    ) -> Result<NonZeroUsize> {
        let kinds: Vec<(u64, u64)> = match self {
            Self::Sweep(sweep) => {
                sweep.settings.iter().map(|it| (bytes_of_chain(it), sweep.chains)).collect()
            }
            Self::Custom(_) => Vec::new(),
            Self::Count(count) => {
                let kind = |setting: &CountSetting| {
                    (with_checkpoint(setting.memory()), count.jobs(setting).unwrap_or(u64::MAX))
                };
                count.settings().iter().map(kind).collect()
            }
        };
        let repeat =
            |(bytes, jobs): (u64, u64)| iter::repeat_n(bytes, jobs.min(threads as u64) as usize);
        let largest = kinds.into_iter().sorted().rev().flat_map(repeat);
        let jobs: Vec<u64> = largest.chain(iter::repeat(0)).take(threads).collect();
        memory::threads_for(&jobs, warn)
    }
}

/// A job that is being saved is held a second time, in a somewhat smaller form.
fn with_checkpoint(state: u64) -> u64 {
    state + state / 4 * 3
}

fn bytes_of_chain(setting: &Setting) -> u64 {
    /// The best board is copied into a batch, and again as Parquet encodes it.
    const STORING_A_QUEEN: u64 = 40;
    with_checkpoint(setting.memory()) + STORING_A_QUEEN * setting.puzzle().queens() as u64
}
