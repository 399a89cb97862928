//! The tables of a sweep: `chains`, `traces` and `boards`.

use arrow_array::RecordBatch;
use queens_core::Shape;
use queens_driver::{SweepOutcome, TracePoint};

use super::columns::Columns;
use crate::label::Label;

pub(crate) struct ChainRow<'a> {
    pub(crate) outcome: &'a SweepOutcome,
    pub(crate) label: &'a Label,
}

pub(crate) fn chains(rows: &[ChainRow<'_>]) -> RecordBatch {
    Columns::of(rows)
        .integer("job", |row| row.outcome.job)
        .integer("n", |row| row.label.n)
        .text("problem", |row| Some(row.label.problem))
        .text("method", |row| Some(row.label.method))
        .text("schedule", |row| row.label.schedule.as_ref())
        .integer("chain", |row| row.outcome.chain)
        .integer("seed", |row| row.label.seed)
        .text("status", |row| Some(row.outcome.ending.name()))
        .integer("steps", |row| row.outcome.steps)
        .integer("accepted", |row| row.outcome.accepted)
        .integer("energy", |row| row.outcome.reading.energy)
        .integer("best_energy", |row| row.outcome.reading.best_energy)
        .real("seconds", |row| row.outcome.seconds)
        .integer("setting", |row| row.label.setting)
        .integer("max_steps", |row| row.label.max_steps.unwrap_or(0))
        .text("accept", |row| row.label.accept)
        .text("start", |row| Some(&row.outcome.start))
        .text("space", |row| row.label.space)
        .real("shuffle", |row| row.label.shuffle)
        .flag("torus", |row| row.label.torus.unwrap_or(false))
        .integer("pins", |row| row.label.pins)
        .finish()
}

/// Each row is a job and one point of its trace.
pub(crate) fn traces(rows: &[(u64, &TracePoint)]) -> RecordBatch {
    Columns::of(rows)
        .integer("job", |row| row.0)
        .integer("step", |row| row.1.step)
        .integer("energy", |row| row.1.reading.energy)
        .integer("best_energy", |row| row.1.reading.best_energy)
        .real("beta", |row| row.1.reading.beta)
        .finish()
}

/// The columns of `boards` that hold coordinates.
pub(crate) fn axes(shape: Shape) -> &'static [&'static str] {
    if shape == Shape::Board { &["row", "col"] } else { &["x", "y", "z"] }
}

pub(crate) fn boards(shape: Shape, rows: &[&SweepOutcome]) -> RecordBatch {
    let mut columns = Columns::of(rows).integer("job", |row| row.job);
    for (axis, name) in axes(shape).iter().enumerate() {
        columns = columns.list(name, |row| row.best.cells().map(move |cell| cell[axis]));
    }
    columns.finish()
}
