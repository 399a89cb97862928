//! The jobs that a request comes to.

use std::iter;
use std::num::NonZeroUsize;
use std::path::Path;

use itertools::Itertools;
use queens_core::{CountSetting, Quota, Setting, Shape};
use queens_driver::{Count, Sweep};

use super::custom::CustomPlan;
use super::measuring::snapshot_bytes;
use crate::disk::room_for;
use crate::error::{Result, usage};
use crate::memory;
use crate::tables::Table;

/// The jobs of a count or sweep.
#[derive(Clone, Debug)]
pub(crate) enum Plan {
    Count(Count),
    Sweep(Sweep),
    Custom(CustomPlan),
}

impl Plan {
    /// Refuses snapshots that would not fit in a run folder.
    pub(crate) fn check_disk(&self, folder: &Path) -> Result<()> {
        let Self::Sweep(sweep) = self else { return Ok(()) };
        let of_chain = |setting: &Setting| {
            // Compressed, a queen takes about the bits that name its cell.
            let bits = setting.shape.dimensions() as f64 * (setting.n as f64).log2();
            snapshot_bytes(setting, bits / 8.0, 4.0)
        };
        let needed = sweep.chains as f64 * sweep.settings.iter().map(of_chain).sum::<f64>();
        let room =
            (needed > 0.0).then(|| room_for(&folder.join(Table::Snapshots.name()))).flatten();
        match room.filter(|&room| needed > room as f64) {
            None => Ok(()),
            Some(room) => Err(usage!(
                "the ‹snapshots› would take about {:.1} GB, and the disk has room for {:.1} GB; ask for \
                 fewer, or for fewer ‹chains›",
                needed / 1e9,
                room as f64 / 1e9
            )),
        }
    }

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
    // Snapshots stay in memory until their chain ends.
    let is_by_rows = setting.shape == Shape::Board && setting.variation.queens == Quota::Usual;
    let per_queen = if is_by_rows { 4.0 } else { 12.0 };
    let snapshots = snapshot_bytes(setting, per_queen, 150.0).min(1e15) as u64;
    with_checkpoint(setting.memory() + snapshots)
        + STORING_A_QUEEN * setting.puzzle().queens() as u64
}
