//! Averages at each temperature. They come from `ladders`, since `rungs` waits for a run's end.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::tables::{Reals, Tables, integers};
use super::{BySetting, blanks, setting_of};
use crate::picture::thinned;

const QUANTITIES: [&str; 5] = ["beta", "ln_z", "mean_energy", "heat_capacity", "swap_rate"];
const MAX_RUNGS: usize = 300;

/// The mean of each quantity that was measured at a rung.
pub(super) type Rung = BTreeMap<&'static str, f64>;

/// The sum and the number of the values of each quantity.
type Sums = [(f64, f64); QUANTITIES.len()];

pub(super) fn read(
    tables: &mut Tables<'_>,
    settings: usize,
    detailed: &[usize],
) -> BySetting<Vec<Rung>> {
    let mut ladders: BySetting<BTreeMap<u64, Sums>> = blanks(detailed);
    tables.for_each_batch("ladders", &[&["job", "rung"], &QUANTITIES[..]].concat(), |batch| {
        let columns: Vec<_> = QUANTITIES.iter().map(|name| Reals::of(batch, name)).try_collect()?;
        let positions = integers(batch, "rung")?;
        for (row, job) in integers(batch, "job")?.into_iter().enumerate() {
            let Some(ladder) = ladders.get_mut(&setting_of(job, settings)) else { continue };
            for (sums, column) in ladder.entry(positions[row]).or_default().iter_mut().zip(&columns)
            {
                if let Some(value) = column.get(row) {
                    *sums = (sums.0 + value, sums.1 + 1.0);
                }
            }
        }
        Ok(())
    });
    ladders.retain(|_, ladder| !ladder.is_empty());
    let rungs = |ladder: BTreeMap<u64, Sums>| {
        thinned(ladder.into_values().collect(), MAX_RUNGS).into_iter().map(means).collect()
    };
    ladders.into_iter().map(|(setting, ladder)| (setting, rungs(ladder))).collect()
}

fn means(sums: Sums) -> Rung {
    let measured = QUANTITIES.into_iter().zip(sums).filter(|&(_, (_, count))| count > 0.0);
    measured.map(|(name, (sum, count))| (name, sum / count)).collect()
}
