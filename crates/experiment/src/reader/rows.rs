//! The rows of the jobs that are done, as typed values.

use std::io;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type};
use arrow_array::{Array, RecordBatch};
use queens_core::{Ending, Queens};

use super::RunFolder;
use crate::label::Label;
use crate::run::JobSet;
use crate::tables::sweep::axes;
use crate::tables::{Cells, Selection, Table, for_each_row, integers, nonsense};

/// A finished chain.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ChainRow {
    /// Its number in the run.
    pub job: u64,
    /// The position of its setting in [`RunFolder::labels`].
    pub setting: usize,
    /// Why it ended.
    pub ending: Ending,
    /// The steps that it took.
    pub steps: u64,
    /// The steps that moved a queen.
    pub accepted: u64,
    /// The lowest energy that it reached.
    pub best_energy: u64,
    /// The time that it took on its thread.
    pub seconds: f64,
}

/// One recorded step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TraceRow {
    /// The steps taken; 0 is the start.
    pub step: u64,
    /// The energy then.
    pub energy: u64,
    /// β then, for the methods and rules that have one.
    pub beta: Option<f64>,
}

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
    fn for_each_row(
        &self,
        table: Table,
        columns: &[&str],
        mut visit: impl FnMut(u64, usize, Cells<'_>) -> Option<()>,
    ) {
        let mut seen = JobSet::default();
        self.visit(table, &Selection::columns(columns), |batch| {
            let Some(batch) = batch else { return Ok(()) };
            for_each_row(batch, |cells| {
                let job = cells.integer("job")?;
                let setting = self.setting_of(job).filter(|_| seen.insert(job));
                setting.map_or(Some(()), |setting| visit(job, setting, cells))
            })
        });
    }

    /// Visits each finished chain once.
    pub fn for_each_chain(&self, mut visit: impl FnMut(ChainRow)) {
        let columns = ["job", "status", "steps", "accepted", "best_energy", "seconds"];
        self.for_each_row(Table::Chains, &columns, |job, setting, cells| {
            visit(ChainRow {
                job,
                setting,
                ending: cells.text("status")?.parse().ok()?,
                steps: cells.integer("steps")?,
                accepted: cells.integer("accepted")?,
                best_energy: cells.integer("best_energy")?,
                seconds: cells.real("seconds")?,
            });
            Some(())
        });
    }

    /// Visits each replica once, with its job, its setting and its ln(count) unless it found none.
    pub fn for_each_replica(&self, mut visit: impl FnMut(u64, usize, Option<f64>)) {
        self.for_each_row(Table::Replicas, &["job", "ln_count"], |job, setting, cells| {
            visit(job, setting, cells.real("ln_count"));
            Some(())
        });
    }

    /// Visits the trace of each finished chain once, in pieces that follow each other.
    pub fn for_each_trace(&self, mut visit: impl FnMut(TracePiece<'_>)) {
        // A piece is held back until the next row shows whether its trace goes on.
        let (mut held_job, mut held, mut ended) = (0, Vec::new(), JobSet::default());
        let mut release = |job: u64, points: &mut Vec<TraceRow>, is_last: bool| {
            if let Some(setting) = self.setting_of(job)
                && !points.is_empty()
                && !ended.contains(job)
            {
                visit(TracePiece { job, setting, points, is_last });
                _ = is_last && ended.insert(job);
            }
            points.clear();
        };
        let columns = Selection::columns(&["job", "step", "energy", "beta"]);
        self.visit(Table::Traces, &columns, |batch| {
            let Some(batch) = batch else {
                release(held_job, &mut held, true);
                return Ok(());
            };
            let column = |name| integers(batch, name).ok_or_else(nonsense);
            let (jobs, steps, energies) = (column("job")?, column("step")?, column("energy")?);
            let betas = batch.column_by_name("beta");
            let betas = betas.and_then(|betas| betas.as_primitive_opt::<Float64Type>());
            let betas = betas.ok_or_else(nonsense)?;
            for (row, &job) in jobs.iter().enumerate() {
                if row == 0 || job != held_job {
                    release(held_job, &mut held, job != held_job);
                    held_job = job;
                }
                let beta = betas.is_valid(row).then(|| betas.value(row));
                held.push(TraceRow { step: steps[row], energy: energies[row], beta });
            }
            Ok(())
        });
    }

    /// Visits the best queens of each of a few chains. No other board is decoded.
    pub fn for_each_board(&self, jobs: &[u64], mut visit: impl FnMut(u64, Queens)) {
        let selection = Selection { columns: None, jobs: Some(jobs.to_vec()) };
        let mut seen = JobSet::default();
        self.visit(Table::Boards, &selection, |batch| {
            let job = batch.and_then(|batch| integers(batch, "job")?.first().copied());
            if let (Some(batch), Some(job)) = (batch, job)
                && let Some(setting) = self.setting_of(job).filter(|_| seen.insert(job))
            {
                visit(job, first_board(batch, &self.labels()[setting])?);
            }
            Ok(())
        });
    }
}

fn first_board(batch: &RecordBatch, label: &Label) -> io::Result<Queens> {
    let mut cells = Vec::new();
    for (axis, name) in axes(label.shape()).iter().enumerate() {
        let lists = batch.column_by_name(name).and_then(|column| column.as_list_opt::<i32>());
        let list = lists.ok_or_else(nonsense)?.value(0);
        let coordinates = list.as_primitive_opt::<Int32Type>().ok_or_else(nonsense)?;
        cells.resize(coordinates.len(), [0; 3]);
        for (cell, &at) in cells.iter_mut().zip(coordinates.values()) {
            cell[axis] = at.try_into().map_err(|_| nonsense())?;
        }
    }
    Queens::new(label.shape(), label.n as usize, cells).map_err(|_| nonsense())
}
