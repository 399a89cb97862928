//! Averaging the ladders of each setting into the `rungs` table.

use std::collections::BTreeMap;
use std::path::Path;

use queens_core::Rung;

use super::read_parts;
use super::recorder::batches;
use crate::error::Result;
use crate::folder::Damage;
use crate::label::{Label, setting_of};
use crate::summary::RungSummary;
use crate::tables::Table;
use crate::tables::rungs::{LADDER_COLUMNS, LadderRow, ladders, read_ladder};

/// Sums are kept in units of this, as integers, so that the order of the parts cannot change them.
const UNIT: f64 = 1.0 / (1u64 << 44) as f64;

#[derive(Default)]
struct Mean {
    sum: i128,
    count: u64,
}

impl Mean {
    fn add(&mut self, value: Option<f64>) {
        if let Some(value) = value {
            self.sum = self.sum.saturating_add((value / UNIT).round() as i128);
            self.count += 1;
        }
    }

    fn get(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum as f64 * UNIT / self.count as f64)
    }
}

/// The `ladders` rows of some jobs.
pub(super) fn ladder_batches<'a>(
    jobs: impl Iterator<Item = (u64, &'a [Rung])> + 'a,
) -> Box<dyn Iterator<Item = arrow_array::RecordBatch> + 'a> {
    let rows = jobs.flat_map(|(job, rungs)| {
        rungs.iter().enumerate().map(move |(position, rung)| LadderRow { job, position, rung })
    });
    batches(rows, 8192, ladders)
}

/// Each rung of each setting, averaged over its ladders. All of them share their temperatures.
pub(crate) fn average(folder: &Path, labels: &[Label]) -> Result<(Vec<RungSummary>, Vec<Damage>)> {
    let mut means = BTreeMap::<(usize, u64), (Rung, [Mean; 5])>::new();
    let damages = read_parts(
        folder,
        &[Table::Ladders],
        LADDER_COLUMNS,
        read_ladder,
        |(job, position, rung)| {
            let key = (setting_of(job, labels), position);
            let values =
                [rung.ln_z, rung.mean_energy, rung.heat_capacity, rung.accept_rate].map(Some);
            let (_, sums) = means.entry(key).or_insert_with(|| (rung, Default::default()));
            sums.iter_mut()
                .zip(values.into_iter().chain([rung.swap_rate]))
                .for_each(|(sum, value)| sum.add(value));
        },
    )?;
    let rows = means.into_iter().map(|((setting, _), (mut rung, sums))| {
        let mean = |at: usize| sums[at].get().unwrap_or(0.0);
        [rung.ln_z, rung.mean_energy, rung.heat_capacity, rung.accept_rate] =
            [0, 1, 2, 3].map(mean);
        rung.swap_rate = sums[4].get();
        let Label { setting, n, method, .. } = labels[setting];
        RungSummary { setting, n, method, rung, ladders: sums[0].count }
    });
    Ok((rows.collect(), damages))
}

/// The β at which ln Z first falls to `ln_count`, between the rungs on either side.
pub(super) fn crossing(rungs: &[Rung], ln_count: f64) -> Option<f64> {
    let at = rungs.iter().position(|rung| rung.ln_z <= ln_count)?;
    let (warm, cold) = (rungs[at.saturating_sub(1)], rungs[at]);
    let share = (warm.ln_z - ln_count) / (warm.ln_z - cold.ln_z);
    Some(if at == 0 { cold.beta } else { warm.beta + share * (cold.beta - warm.beta) })
}
