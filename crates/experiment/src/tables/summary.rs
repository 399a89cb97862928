//! The table `summary`: the columns of a sweep's lines of JSON.

use arrow_array::RecordBatch;

use super::columns::{Columns, Declared};
use crate::summary::SweepSummary;

pub(crate) fn summary(rows: &[SweepSummary], options: &Declared) -> RecordBatch {
    let columns = Columns::of(rows)
        .integer("n", |row| row.label.n)
        .text("problem", |row| Some(row.label.problem))
        .text("method", |row| Some(row.label.method));
    let options = options.iter().enumerate();
    options
        .fold(columns, |columns, (at, (name, kind))| {
            columns.of_kind(name, *kind, |row| row.label.options()[at].cell())
        })
        .integer("pins", |row| row.label.pins)
        .integer("blocked", |row| row.label.blocked)
        .integer("seed", |row| row.label.seed)
        .integer("setting", |row| row.label.setting)
        .integer("chains", |row| row.chains)
        .integer("solved", |row| row.solved)
        .integer("impossible", |row| row.impossible)
        .real("mean_steps", |row| row.mean_steps)
        .real("steps_std_error", |row| row.steps_std_error)
        .integer("total_steps", |row| row.total_steps)
        .integer_or_null("best_energy", |row| row.best_energy)
        .real("mean_best_energy", |row| row.mean_best_energy)
        .real("mean_best_energy_error", |row| row.mean_best_energy_error)
        .real("steps_per_solution", |row| row.steps_per_solution)
        .real("steps_per_solution_error", |row| row.steps_per_solution_error)
        .real("seconds_per_solution", |row| row.seconds_per_solution)
        .real("seconds_per_solution_error", |row| row.seconds_per_solution_error)
        .real("median_steps", |row| row.median_steps)
        .flag("censored", |row| row.censored)
        .flag("complete", |row| row.complete)
        .flag("reliable", |row| row.reliable)
        .text("reason", |row| row.reason)
        .integer("rungs", |row| row.rungs)
        .integer("equilibrated_rungs", |row| row.equilibrated_rungs)
        .real("equilibrated_beta", |row| row.equilibrated_beta)
        .text("rungs_warning", |row| row.rungs_warning)
        .finish()
}
