//! The tables of temperatures: `ladders` for each job, and `rungs` for their averages.

use arrow_array::RecordBatch;
use queens_core::Rung;

use super::Cells;
use super::columns::Columns;
use crate::summary::RungSummary;

pub(crate) struct LadderRow<'a> {
    pub(crate) job: u64,
    pub(crate) position: usize,
    pub(crate) rung: &'a Rung,
}

fn with_rung<'a, Row>(
    columns: Columns<'a, Row>,
    rung: impl Fn(&'a Row) -> &'a Rung,
) -> Columns<'a, Row> {
    columns
        .real("beta", |row| rung(row).beta)
        .real("ln_z", |row| rung(row).ln_z)
        .real("mean_energy", |row| rung(row).mean_energy)
        .real("heat_capacity", |row| rung(row).heat_capacity)
        .real("accept_rate", |row| rung(row).accept_rate)
        .real("swap_rate", |row| rung(row).swap_rate)
}

pub(crate) fn ladders(rows: &[LadderRow<'_>]) -> RecordBatch {
    let columns =
        Columns::of(rows).integer("job", |row| row.job).integer("rung", |row| row.position as u64);
    with_rung(columns, |row| row.rung).finish()
}

pub(crate) const LADDER_COLUMNS: &[&str] =
    &["job", "rung", "beta", "ln_z", "mean_energy", "heat_capacity", "accept_rate", "swap_rate"];

/// A job, the position of a rung, and the rung.
pub(crate) fn read_ladder(cells: Cells<'_>) -> Option<(u64, u64, Rung)> {
    let mut rung = Rung::default();
    (rung.beta, rung.ln_z) = (cells.real("beta")?, cells.real("ln_z")?);
    (rung.mean_energy, rung.heat_capacity) =
        (cells.real("mean_energy")?, cells.real("heat_capacity")?);
    (rung.accept_rate, rung.swap_rate) = (cells.real("accept_rate")?, cells.real("swap_rate"));
    Some((cells.integer("job")?, cells.integer("rung")?, rung))
}

pub(crate) fn rungs(rows: &[RungSummary]) -> RecordBatch {
    with_rung(Columns::of(rows).integer("n", |row| row.n), |row| &row.rung)
        .text("method", |row| Some(row.method))
        .integer("setting", |row| row.setting)
        .integer("ladders", |row| row.ladders)
        .finish()
}
