//! The table `summary`: the columns of a sweep's lines of JSON.

use arrow_array::RecordBatch;

use super::columns::Columns;
use crate::summary::SweepSummary;

pub(crate) fn summary(rows: &[SweepSummary]) -> RecordBatch {
    Columns::of(rows)
        .integer("n", |row| row.label.n)
        .text("problem", |row| Some(row.label.problem))
        .text("method", |row| Some(row.label.method))
        .text("schedule", |row| row.label.schedule.as_ref())
        .text("accept", |row| row.label.accept)
        .integer("max_steps", |row| row.label.max_steps.unwrap_or(0))
        .text("space", |row| row.label.space)
        .text("start", |row| row.label.start.as_ref())
        .real("shuffle", |row| row.label.shuffle)
        .flag_or_null("torus", |row| row.label.torus)
        .flag("measure", |row| row.label.measure)
        .integer("pins", |row| row.label.pins)
        .integer("blocked", |row| row.label.blocked)
        .integer("seed", |row| row.label.seed)
        .integer("setting", |row| row.label.setting)
        .integer("chains", |row| row.chains)
        .integer("solved", |row| row.solved)
        .integer("impossible", |row| row.impossible)
        .real("mean_steps", |row| row.mean_steps)
        .real("steps_std_error", |row| row.steps_std_error)
        .integer("total_steps", |row| row.total_steps.min(i64::MAX as u64))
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
