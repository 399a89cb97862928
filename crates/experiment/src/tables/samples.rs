//! The tables of what measuring ladders sampled: `histograms` and `binning` for each job, and
//! `density_of_states` and the rows of `thermo` for each setting.

use std::collections::BTreeMap;
use std::io;

use arrow_array::RecordBatch;
use queens_mcmc::{Blocks, EnergyLevel, RungSamples};

use super::cells::{Cells, wrong};
use super::columns::Columns;
use crate::label::Label;
use crate::summary::ThermoRow;

/// A job, and the position of one of its rungs.
pub(crate) type Place = (u64, usize);

fn with_place<Rest>(rows: &[(Place, Rest)]) -> Columns<'_, (Place, Rest)> {
    Columns::of(rows).integer("job", |row| row.0.0).integer("rung", |row| row.0.1)
}

/// Each row has an energy and its samples.
pub(crate) fn histograms(rows: &[(Place, (u64, u64))]) -> RecordBatch {
    with_place(rows).integer("energy", |row| row.1.0).integer("samples", |row| row.1.1).finish()
}

pub(crate) fn binning(rows: &[(Place, (&RungSamples, &Blocks))]) -> RecordBatch {
    with_place(rows)
        .text("move", |(_, (rung, _))| Some(rung.proposal()))
        .integer("stride", |(_, (rung, _))| rung.stride)
        .integer("grain", |(_, (rung, _))| rung.grain)
        .integer("block_steps", |(_, (_, blocks))| blocks.steps)
        .integer("blocks", |(_, (_, blocks))| blocks.count)
        .real("block_variance", |(_, (_, blocks))| blocks.variance)
        .finish()
}

/// The samples of each job's rungs, as they are read from both tables.
#[derive(Default)]
pub(crate) struct SamplesRead(BTreeMap<u64, Vec<RungSamples>>);

impl SamplesRead {
    /// Hands `fill` each rung of a batch, with the rows that describe it.
    fn read(
        &mut self,
        batch: &RecordBatch,
        fill: impl Fn(&mut RungSamples, std::ops::Range<usize>),
    ) -> io::Result<()> {
        let (jobs, positions, mut first) = (batch.integers("job")?, batch.integers("rung")?, 0);
        while first < jobs.len() {
            let (job, position) = (jobs[first], positions[first]);
            let is_other = |&row: &usize| (jobs[row], positions[row]) != (job, position);
            let end = (first..jobs.len()).find(is_other).unwrap_or(jobs.len());
            let rungs = self.0.entry(job).or_default();
            if position == rungs.len() as u64 {
                rungs.push(RungSamples::default());
            }
            let rung = rungs.get_mut(position as usize).ok_or_else(|| wrong("it skips a rung"))?;
            fill(rung, std::mem::replace(&mut first, end)..end);
        }
        Ok(())
    }

    pub(crate) fn read_histograms(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let (energies, samples) = (batch.integers("energy")?, batch.integers("samples")?);
        self.read(batch, |rung, rows| {
            rung.histogram.extend(rows.map(|row| (energies[row], samples[row])));
        })
    }

    pub(crate) fn read_binning(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let (strides, grains) = (batch.integers("stride")?, batch.integers("grain")?);
        let (steps, counts) = (batch.integers("block_steps")?, batch.integers("blocks")?);
        let (moves, variances) = (batch.texts("move")?, batch.reals("block_variance")?);
        self.read(batch, |rung, rows| {
            (rung.stride, rung.grain) = (strides[rows.start], grains[rows.start]);
            rung.is_informed = moves(rows.start) == Some("informed");
            let blocks =
                |row| Blocks { steps: steps[row], count: counts[row], variance: variances(row) };
            rung.blocks.extend(rows.map(blocks));
        })
    }

    pub(crate) fn of_job(&self, job: u64) -> &[RungSamples] {
        self.0.get(&job).map_or(&[], Vec::as_slice)
    }
}

pub(crate) fn density_of_states(rows: &[(&Label, EnergyLevel)]) -> RecordBatch {
    Columns::of(rows)
        .integer("setting", |row| row.0.setting)
        .integer("n", |row| row.0.n)
        .integer("energy", |row| row.1.energy)
        .real("ln_g", |row| row.1.ln_g)
        .real("ln_g_error", |row| row.1.ln_g_error)
        .flag("reliable", |row| row.1.is_reliable)
        .finish()
}

pub(crate) fn thermo(rows: &[ThermoRow]) -> RecordBatch {
    Columns::of(rows)
        .integer("setting", |row| row.setting)
        .integer("n", |row| row.n)
        .real("beta", |row| row.beta)
        .real("T", |row| row.temperature)
        .real("ln_z", |row| row.averages.ln_z)
        .real("ln_z_error", |row| row.averages.ln_z_error)
        .real("mean_energy", |row| row.averages.mean_energy)
        .real("mean_energy_error", |row| row.averages.mean_energy_error)
        .real("heat_capacity", |row| row.averages.heat_capacity)
        .real("heat_capacity_error", |row| row.averages.heat_capacity_error)
        .real("entropy", |row| row.averages.entropy)
        .real("entropy_error", |row| row.averages.entropy_error)
        .flag("reliable", |row| row.reliable)
        .text("reason", |row| row.reason)
        .finish()
}
