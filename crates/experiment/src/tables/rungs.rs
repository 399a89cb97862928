//! The tables of temperatures: `ladders`, `diagnostics` and `trips` for each job, and `rungs` for their
//! averages. Files with different columns could not be read together, so new ones get a new table.

use std::{array, io};

use arrow_array::RecordBatch;
use itertools::Itertools;
use queens_core::Rung;
use queens_mcmc::RoundTrips;

use super::cells::{Cells, wrong};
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

fn with_place<'a, 'b>(rows: &'a [LadderRow<'b>]) -> Columns<'a, LadderRow<'b>> {
    Columns::of(rows).integer("job", |row| row.job).integer("rung", |row| row.position as u64)
}

pub(crate) fn ladders(rows: &[LadderRow<'_>]) -> RecordBatch {
    with_rung(with_place(rows), |row| row.rung).finish()
}

pub(crate) fn diagnostics(rows: &[LadderRow<'_>]) -> RecordBatch {
    let named = Rung::DIAGNOSTICS.into_iter().enumerate();
    named
        .fold(with_place(rows), |columns, (at, name)| {
            columns.real(name, |row| row.rung.diagnostics()[at])
        })
        .finish()
}

pub(crate) fn trips(rows: &[LadderRow<'_>]) -> RecordBatch {
    with_place(rows)
        .integer("round_trips", |row| row.rung.trips.map_or(0, |trips| trips.count))
        .flag("traps", |row| row.rung.trips.is_some_and(|trips| trips.traps))
        .finish()
}

/// A job, the position of a rung, and something about that rung.
type Placed<T> = (u64, u64, T);

fn read_placed<T>(batch: &RecordBatch, of: impl Fn(usize) -> T) -> io::Result<Vec<Placed<T>>> {
    let places = batch.integers("job")?.iter().zip(batch.integers("rung")?);
    Ok(places.enumerate().map(|(row, (&job, &position))| (job, position, of(row))).collect())
}

/// An average that broke down was stored as null, and comes back as NaN.
pub(crate) fn read_ladders(batch: &RecordBatch) -> io::Result<Vec<Placed<Rung>>> {
    let names = ["beta", "ln_z", "mean_energy", "heat_capacity", "accept_rate"];
    let averages: Vec<_> = names.iter().map(|name| batch.reals(name)).try_collect()?;
    let swap_rates = batch.reals("swap_rate")?;
    read_placed(batch, |row| {
        let mut rung = Rung::default();
        [rung.beta, rung.ln_z, rung.mean_energy, rung.heat_capacity, rung.accept_rate] =
            array::from_fn(|at| averages[at](row).unwrap_or(f64::NAN));
        rung.swap_rate = swap_rates(row);
        rung
    })
}

/// Gives `rungs` the diagnostics in a batch, and goes past them. Both are in the same order.
pub(crate) fn read_diagnostics<'a>(
    batch: &RecordBatch,
    rungs: &mut impl Iterator<Item = &'a mut Placed<Rung>>,
) -> io::Result<()> {
    let columns: Vec<_> = Rung::DIAGNOSTICS.iter().map(|name| batch.reals(name)).try_collect()?;
    add_to(rungs, batch, |rung, row| rung.with_diagnostics(array::from_fn(|at| columns[at](row))))
}

/// Likewise their round trips.
pub(crate) fn read_trips<'a>(
    batch: &RecordBatch,
    rungs: &mut impl Iterator<Item = &'a mut Placed<Rung>>,
) -> io::Result<()> {
    let (counts, traps) = (batch.integers("round_trips")?, batch.flags("traps")?);
    add_to(rungs, batch, |mut rung, row| {
        rung.trips = Some(RoundTrips { count: counts[row], traps: traps(row) });
        rung
    })
}

fn add_to<'a>(
    rungs: &mut impl Iterator<Item = &'a mut Placed<Rung>>,
    batch: &RecordBatch,
    with_row: impl Fn(Rung, usize) -> Rung,
) -> io::Result<()> {
    for (job, position, row) in read_placed(batch, |row| row)? {
        let found = rungs.find(|rung| (rung.0, rung.1) == (job, position));
        let (.., rung) = found.ok_or_else(|| wrong("it describes a rung that `ladders` lacks"))?;
        *rung = with_row(*rung, row);
    }
    Ok(())
}

pub(crate) fn rungs(rows: &[RungSummary]) -> RecordBatch {
    with_rung(Columns::of(rows).integer("n", |row| row.n), |row| &row.rung)
        .text("method", |row| Some(row.method))
        .integer("setting", |row| row.setting)
        .integer("ladders", |row| row.ladders)
        .real("ln_z_error", |row| row.ln_z_error)
        .real("mean_energy_error", |row| row.mean_energy_error)
        .real("heat_capacity_error", |row| row.heat_capacity_error)
        .flag("equilibrated", |row| row.equilibrated)
        .text("warning", |row| row.warning)
        .real("round_trips", |row| row.round_trips)
        .real("correlation_time", |row| row.correlation_time)
        .real("correlation_time_error", |row| row.correlation_time_error)
        .text("move", |row| row.proposal)
        .finish()
}
