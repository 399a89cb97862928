//! The rows of the jobs that are done, as typed values.

use std::io;
use std::sync::Arc;

use arrow_array::RecordBatch;
use queens_core::Queens;

use super::{RunFolder, own_jobs};
use crate::folder::JobSet;
use crate::tables::sweep::{
    CHAIN_COLUMNS, ChainRow, TraceRow, read_board, read_chains, read_traces,
};
use crate::tables::{BATCH_ROWS, Cells, Selection, Table};

/// Consecutive points of one chain's trace, which may be too long to hold whole.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TracePiece<'a> {
    /// The chain.
    pub job: u64,
    /// The position of its setting in [`RunFolder::labels`].
    pub setting: usize,
    /// At least one point.
    pub points: &'a [TraceRow],
    /// Whether the trace ends here. One whose file fails midway never ends.
    pub is_last: bool,
}

impl RunFolder {
    fn for_each_batch(
        &self,
        table: Table,
        columns: &[&str],
        mut visit: impl FnMut(&RecordBatch) -> io::Result<()>,
    ) {
        for part in self.parts_of(table) {
            self.visit(
                (table, part),
                &Selection { columns: Some(columns), jobs: own_jobs(part) },
                &mut visit,
            );
        }
    }

    /// Visits each finished chain once.
    pub fn for_each_chain(&self, mut visit: impl FnMut(ChainRow)) {
        self.for_each_batch(Table::Chains, CHAIN_COLUMNS, |batch| {
            read_chains(batch, |job| self.setting_of(job))?.into_iter().for_each(&mut visit);
            Ok(())
        });
    }

    /// Visits each replica once, with its job, its setting and its ln(count) unless it found none.
    pub fn for_each_replica(&self, mut visit: impl FnMut(u64, usize, Option<f64>)) {
        self.for_each_batch(Table::Replicas, &["job", "ln_count"], |batch| {
            let ln_counts = batch.reals("ln_count")?;
            for (row, &job) in batch.integers("job")?.iter().enumerate() {
                self.setting_of(job)
                    .into_iter()
                    .for_each(|setting| visit(job, setting, ln_counts(row)));
            }
            Ok(())
        });
    }

    /// Visits the trace of each finished chain once, in pieces that follow each other.
    pub fn for_each_trace(&self, mut visit: impl FnMut(TracePiece<'_>)) {
        let mut release = |job: u64, points: &mut Vec<TraceRow>, is_last: bool| {
            if let Some(setting) = self.setting_of(job).filter(|_| !points.is_empty()) {
                visit(TracePiece { job, setting, points, is_last });
            }
            points.clear();
        };
        for part in self.parts_of(Table::Traces) {
            // A piece is held back until the next row shows whether its trace goes on.
            let (mut held_job, mut held) = (0, Vec::new());
            let selection = Selection { columns: None, jobs: own_jobs(part) };
            let is_whole = self.visit((Table::Traces, part), &selection, |batch| {
                for (job, point) in read_traces(batch)? {
                    if job != held_job || held.len() == BATCH_ROWS {
                        release(held_job, &mut held, job != held_job);
                        held_job = job;
                    }
                    held.push(point);
                }
                Ok(())
            });
            if is_whole {
                release(held_job, &mut held, true);
            }
        }
    }

    /// Visits the best queens of each of a few chains. No other board is decoded.
    pub fn for_each_board(&self, jobs: &[u64], mut visit: impl FnMut(u64, Queens)) {
        let has_queens = self.labels()[0].search().is_some();
        let wanted: JobSet = jobs.iter().filter(|_| has_queens).collect();
        for part in self.parts_of(Table::Boards) {
            let jobs = (&wanted & &part.jobs) - &part.twins;
            if jobs.is_empty() {
                continue;
            }
            let selection =
                Selection { columns: None, jobs: Some(Arc::new(move |job| jobs.contains(job))) };
            self.visit((Table::Boards, part), &selection, |batch| {
                for (row, &job) in batch.integers("job")?.iter().enumerate() {
                    if let Some(setting) = self.setting_of(job) {
                        visit(job, read_board(batch, row, &self.labels()[setting])?);
                    }
                }
                Ok(())
            });
        }
    }
}
