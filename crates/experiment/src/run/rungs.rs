//! Averaging the ladders of each setting into the `rungs` table.

use std::path::Path;

use queens_core::{Rung, RungPool};

use super::read_parts;
use super::recorder::batches;
use crate::error::Result;
use crate::folder::Damage;
use crate::label::{Label, setting_of};
use crate::summary::RungSummary;
use crate::tables::Table;
use crate::tables::rungs::{LADDER_COLUMNS, LadderRow, ladders, read_ladder};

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
    let mut pools = vec![RungPool::default(); labels.len()];
    let (mut open_job, mut ladder) = (0, Vec::new());
    let damages = read_parts(
        folder,
        &[Table::Ladders],
        LADDER_COLUMNS,
        read_ladder,
        |(job, position, rung)| {
            if position == 0 {
                pools[setting_of(open_job, labels)].add(&std::mem::take(&mut ladder));
                open_job = job;
            }
            ladder.push(rung);
        },
    )?;
    pools[setting_of(open_job, labels)].add(&ladder);
    let rows = labels.iter().zip(pools).flat_map(|(&Label { setting, n, method, .. }, pool)| {
        pool.rungs().into_iter().map(move |pooled| RungSummary {
            setting,
            n,
            method,
            rung: pooled.rung,
            ladders: pooled.ladders,
        })
    });
    Ok((rows.collect(), damages))
}
