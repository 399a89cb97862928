//! The tables of a count: `replicas`, `pieces` and `counts`.

use arrow_array::RecordBatch;
use queens_core::Replica;
use queens_driver::CountOutcome;

use super::Cells;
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

/// What [`read_replica`] needs from `replicas` or `pieces`.
pub(crate) const REPLICA_COLUMNS: &[&str] =
    &["job", "ln_count", "drift", "flaw", "solutions", "seconds"];

/// A job, what it found and its seconds.
pub(crate) fn read_replica(cells: Cells<'_>) -> Option<(u64, Replica, f64)> {
    let mut replica = Replica::default();
    (replica.ln_count, replica.drift) = (cells.real("ln_count"), cells.real("drift"));
    replica.exact = cells.integer("solutions");
    replica.flaw = cells.text("flaw").map(str::parse).transpose().ok()?;
    Some((cells.integer("job")?, replica, cells.real("seconds")?))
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
        .finish()
}
