//! The tables of a sweep: `chains`, `traces`, `boards` and `snapshots`.

use std::io;

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use queens_core::{Ending, Queens};
use queens_driver::{ChainOutcome, Snapshot, TracePoint};

use super::cells::{Cells, wrong};
use super::columns::{Columns, Declared};
use super::tabulate::{Tabulate, axes};
use crate::label::Label;

/// A finished chain.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ChainRow {
    /// Its number in the run.
    pub job: u64,
    /// The position of its setting in [`RunFolder::labels`](crate::RunFolder::labels).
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
    /// The lowest energy until then.
    pub best_energy: u64,
    /// β then, for the methods and rules that have one.
    pub beta: Option<f64>,
}

impl TraceRow {
    pub(crate) fn of(point: &TracePoint) -> Self {
        let reading = point.reading;
        Self {
            step: point.step,
            energy: reading.energy,
            best_energy: reading.best_energy,
            beta: reading.beta,
        }
    }
}

/// What any run can say of its chains.
pub(super) fn common_columns<'a, Kept>(
    rows: &[&'a ChainOutcome<Kept>],
    labels: &'a [Label],
) -> Columns<'a, ChainOutcome<Kept>> {
    Columns::of(rows.iter().copied())
        .integer("job", |row| row.job)
        .integer("setting", |row| row.setting)
        .integer("chain", |row| row.chain)
        .integer("seed", |row| labels[row.setting].seed)
        .text("status", |row| Some(row.ending.name()))
        .integer("steps", |row| row.steps)
        .integer("accepted", |row| row.accepted)
        .integer("energy", |row| row.reading.energy)
        .integer("best_energy", |row| row.reading.best_energy)
        .real("seconds", |row| row.seconds)
        .integer("n", |row| labels[row.setting].n)
        .text("problem", |row| Some(labels[row.setting].problem))
        .text("method", |row| Some(labels[row.setting].method))
        .integer("pins", |row| labels[row.setting].pins)
}

/// Each of the `declared` columns is the task's own, or a common one, or else an option.
pub(crate) fn chains<T: Tabulate>(
    task: &T,
    rows: &[&ChainOutcome<T::Kept>],
    labels: &[Label],
    declared: &Declared,
) -> RecordBatch {
    let (own, common) = (task.chain_columns(kept(rows)), common_columns(rows, labels));
    let columns = declared.iter().fold(
        Columns::of(rows.iter().copied()),
        |columns, (name, kind)| match labels[0]
            .options()
            .iter()
            .position(|option| option.name == *name)
        {
            _ if own.has(name) => columns.join(&own, |it| it == name),
            Some(at) => {
                columns.of_kind(name, *kind, |row| labels[row.setting].options()[at].cell())
            }
            None => columns.join(&common, |it| it == name),
        },
    );
    columns.finish()
}

pub(crate) fn boards<T: Tabulate>(task: &T, rows: &[&ChainOutcome<T::Kept>]) -> RecordBatch {
    let jobs = Columns::of(rows).integer("job", |row| row.job);
    jobs.join(&task.board_columns(kept(rows)), |_| true).finish()
}

/// A job, and one of its snapshots.
pub(crate) type SnapshotRow<'a, Kept> = (u64, &'a Snapshot<Kept>);

pub(super) fn snapshot_columns<'a, 'b, Kept>(
    rows: &'a [SnapshotRow<'b, Kept>],
) -> Columns<'a, SnapshotRow<'b, Kept>> {
    Columns::of(rows)
        .integer("job", |row| row.0)
        .integer("step", |row| row.1.step)
        .real("beta", |row| row.1.beta)
        .integer("energy", |row| row.1.energy)
}

pub(crate) fn snapshots<T: Tabulate>(task: &T, rows: &[SnapshotRow<'_, T::Kept>]) -> RecordBatch {
    let states = task.board_columns(Columns::of(rows.iter().map(|row| &row.1.state)));
    snapshot_columns(rows).join(&states, |_| true).finish()
}

fn kept<'a, Kept>(rows: &[&'a ChainOutcome<Kept>]) -> Columns<'a, Kept> {
    Columns::of(rows.iter().map(|row| &row.kept))
}

/// What [`read_chains`] needs.
pub(crate) const CHAIN_COLUMNS: &[&str] =
    &["job", "status", "steps", "accepted", "best_energy", "seconds"];

/// The rows of the jobs that `setting_of` knows.
pub(crate) fn read_chains(
    batch: &RecordBatch,
    setting_of: impl Fn(u64) -> Option<usize>,
) -> io::Result<Vec<ChainRow>> {
    let (steps, accepted) = (batch.integers("steps")?, batch.integers("accepted")?);
    let (best_energies, seconds) = (batch.integers("best_energy")?, batch.reals("seconds")?);
    let statuses = batch.texts("status")?;
    let jobs = batch.integers("job")?.iter().enumerate();
    let known = jobs.filter_map(|(row, &job)| Some((row, job, setting_of(job)?)));
    let chain = |(row, job, setting)| {
        Some(ChainRow {
            job,
            setting,
            ending: Ending::all()
                .iter()
                .copied()
                .find(|ending| Some(ending.name()) == statuses(row))?,
            steps: steps[row],
            accepted: accepted[row],
            best_energy: best_energies[row],
            seconds: seconds(row)?,
        })
    };
    known.map(chain).collect::<Option<_>>().ok_or_else(|| wrong("a row makes no sense"))
}

/// In format 1, whether each row of `chains` says what its job's label and number say.
pub(crate) fn agrees(batch: &RecordBatch, jobs: &[(&Label, u64)]) -> io::Result<bool> {
    let integers = |name, of: fn(&Label, u64) -> u64| {
        let expected = jobs.iter().map(|&(label, chain)| of(label, chain));
        batch.integers(name).map(|cells| cells.iter().copied().eq(expected))
    };
    let labels = || jobs.iter().map(|job| job.0).enumerate();
    let texts = |name, of: fn(&Label) -> Option<&str>| {
        batch.texts(name).map(|cells| labels().all(|(row, label)| cells(row) == of(label)))
    };
    let (shuffles, tori) = (batch.reals("shuffle")?, batch.flags("torus")?);
    Ok(integers("chain", |_, chain| chain)?
        && integers("setting", |label, _| label.setting)?
        && integers("n", |label, _| label.n)?
        && integers("seed", |label, _| label.seed)?
        && integers("pins", |label, _| label.pins)?
        && integers("max_steps", |label, _| label.max_steps.unwrap_or(0))?
        && texts("problem", |label| Some(label.problem))?
        && texts("method", |label| Some(label.method))?
        && texts("schedule", |label| label.schedule.as_deref())?
        && texts("accept", |label| label.accept)?
        && texts("space", |label| label.space)?
        && labels().all(|(row, label)| {
            (shuffles(row), tori(row)) == (label.shuffle, label.torus.unwrap_or(false))
        }))
}

/// Each row is a job and one point of its trace.
pub(crate) fn traces(rows: &[(u64, TraceRow)]) -> RecordBatch {
    Columns::of(rows)
        .integer("job", |row| row.0)
        .integer("step", |row| row.1.step)
        .integer("energy", |row| row.1.energy)
        .integer("best_energy", |row| row.1.best_energy)
        .real("beta", |row| row.1.beta)
        .finish()
}

pub(crate) fn read_traces(
    batch: &RecordBatch,
) -> io::Result<impl Iterator<Item = (u64, TraceRow)>> {
    let (steps, betas) = (batch.integers("step")?, batch.reals("beta")?);
    let (energies, best) = (batch.integers("energy")?, batch.integers("best_energy")?);
    Ok(batch.integers("job")?.iter().enumerate().map(move |(row, &job)| {
        (
            job,
            TraceRow {
                step: steps[row],
                energy: energies[row],
                best_energy: best[row],
                beta: betas(row),
            },
        )
    }))
}

/// The queens in one row of `boards`.
pub(crate) fn read_board(batch: &RecordBatch, row: usize, label: &Label) -> io::Result<Queens> {
    let mut cells = Vec::new();
    for (axis, name) in axes(label.shape()).iter().enumerate() {
        let coordinates = batch.typed(name, |column| {
            column.as_list_opt::<i32>()?.value(row).as_primitive_opt::<Int32Type>().cloned()
        })?;
        cells.resize(coordinates.len(), [0; 3]);
        for (cell, &at) in cells.iter_mut().zip(coordinates.values()) {
            cell[axis] = at.try_into().map_err(wrong)?;
        }
    }
    Queens::new(label.shape(), label.n as usize, cells).map_err(wrong)
}
