//! The tables of a count: `replicas`, `pieces` and `counts`.

use std::io;

use arrow_array::RecordBatch;
use queens_core::Replica;
use queens_driver::CountOutcome;

use super::cells::{Cells, wrong};
use super::columns::Columns;
use crate::label::Label;
use crate::summary::CountSummary;

pub(crate) struct ReplicaRow<'a> {
    pub(crate) outcome: &'a CountOutcome,
    pub(crate) label: &'a Label,
}

pub(crate) fn replicas(rows: &[ReplicaRow<'_>]) -> RecordBatch {
    Columns::of(rows)
        .integer("job", |row| row.outcome.job)
        .integer("n", |row| row.label.n)
        .text("method", |row| Some(row.label.method))
        .real("ln_count", |row| row.outcome.replica.ln_count)
        .integer("replica", |row| row.outcome.number)
        .real("drift", |row| row.outcome.replica.drift)
        .text("flaw", |row| row.outcome.replica.flaw.map(|flaw| flaw.name()))
        .real("seconds", |row| row.outcome.seconds)
        .finish()
}

/// The parts of exact counts. They add up to the count, so they are not among the replicas.
pub(crate) fn pieces(rows: &[ReplicaRow<'_>]) -> RecordBatch {
    Columns::of(rows)
        .integer("job", |row| row.outcome.job)
        .integer("n", |row| row.label.n)
        .integer("solutions", |row| row.outcome.replica.exact.unwrap_or(0))
        .real("seconds", |row| row.outcome.seconds)
        .finish()
}

/// What [`read_replicas`] needs from `replicas` or `pieces`.
pub(crate) const REPLICA_COLUMNS: &[&str] =
    &["job", "ln_count", "drift", "flaw", "solutions", "seconds"];

/// Each row's job, what it found and its seconds.
pub(crate) fn read_replicas(batch: &RecordBatch) -> io::Result<Vec<(u64, Replica, f64)>> {
    let (jobs, seconds) = (batch.integers("job")?, batch.reals("seconds")?);
    let mut rows: Vec<_> = (jobs.iter().enumerate())
        .map(|(row, &job)| (job, Replica::default(), seconds(row).unwrap_or(0.0)))
        .collect();
    let replicas = rows.iter_mut().map(|row| &mut row.1);
    if batch.column_by_name("solutions").is_some() {
        replicas
            .zip(batch.integers("solutions")?)
            .for_each(|(piece, &sum)| piece.exact = Some(sum));
    } else {
        let (ln_counts, drifts) = (batch.reals("ln_count")?, batch.reals("drift")?);
        let flaws = batch.texts("flaw")?;
        for (row, replica) in replicas.enumerate() {
            (replica.ln_count, replica.drift) = (ln_counts(row), drifts(row));
            replica.flaw = flaws(row).map(str::parse).transpose().map_err(wrong)?;
        }
    }
    Ok(rows)
}

/// Whether each row of `replicas` or `pieces` says what its job's label and number say.
pub(crate) fn agrees(batch: &RecordBatch, jobs: &[(&Label, u64)]) -> io::Result<bool> {
    let (sizes, mut jobs) = (batch.integers("n")?, jobs.iter().enumerate());
    if batch.column_by_name("solutions").is_some() {
        return Ok(jobs.all(|(row, (label, _))| sizes[row] == label.n));
    }
    let (methods, numbers) = (batch.texts("method")?, batch.integers("replica")?);
    Ok(jobs.all(|(row, &(label, number))| {
        (sizes[row], methods(row), numbers[row]) == (label.n, Some(label.method), number)
    }))
}

pub(crate) fn counts(rows: &[CountSummary]) -> RecordBatch {
    Columns::of(rows)
        .integer("n", |row| row.n)
        .text("method", |row| Some(row.method))
        .real("ln_count", |row| row.ln_count)
        .real("std_error", |row| row.std_error)
        .real("log10_count", |row| row.log10_count)
        .text("exact", |row| row.exact.as_ref())
        .flag("reliable", |row| row.reliable)
        .integer("replicas", |row| row.replicas)
        .integer("seed", |row| row.seed)
        .real("seconds", |row| row.seconds)
        .text("reason", |row| row.reason)
        .flag("complete", |row| row.complete)
        .integer("pins", |row| row.pins)
        .real("beta_star", |row| row.beta_star)
        .real("beta_star_error", |row| row.beta_star_error)
        .integer("blocked", |row| row.blocked)
        .text("piece", |row| Some(row.piece))
        .flag("wrap", |row| row.wrap)
        .integer("queens", |row| row.queens)
        .text("proof", |row| row.proof.map(|proof| proof.to_string()))
        .finish()
}
