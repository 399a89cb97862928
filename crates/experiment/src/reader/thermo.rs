//! A run's thermodynamics at any temperature.

use arrow_array::RecordBatch;
use itertools::Itertools;
use queens_core::{Betas, CountMethod};
use queens_mcmc::EnergyLevel;

use super::RunFolder;
use crate::error::{Result, usage};
use crate::label::Label;
use crate::summary::ThermoRow;
use crate::tables::samples;

/// A warning names at most this many settings.
const MOST_NAMED: usize = 5;

/// What [`RunFolder::thermo`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Thermo {
    /// For each setting with histograms, each temperature in the order given.
    pub rows: Vec<ThermoRow>,
    /// What the rows leave out.
    pub warnings: Vec<String>,
}

impl Thermo {
    /// The rows as a table.
    pub fn batch(&self) -> RecordBatch {
        samples::thermo(&self.rows)
    }
}

impl RunFolder {
    /// ln Z, the mean energy, the heat capacity and the entropy, from the histograms of the jobs that
    /// are done.
    ///
    /// # Errors
    /// When there are no histograms.
    pub fn thermo(&self, betas: &Betas) -> Result<Thermo> {
        let (with, without): (Vec<_>, Vec<_>) =
            self.labels().iter().partition(|label| self.has_histograms(label));
        if with.is_empty() {
            let why = self.labels().iter().find_map(|label| self.why_no_histograms(label));
            let why = why.unwrap_or(
                "they come from a sweep with ‹measure›, or a count with ‹method=tempering›",
            );
            return Err(usage!("this run has no histograms: {why}"));
        }
        let lacking =
            without.iter().filter_map(|&label| Some((self.why_no_histograms(label)?, label)));
        let warning = |(why, labels): (&str, Vec<&Label>)| {
            let name = |label: &&Label| format!("setting {} (N = {})", label.setting, label.n);
            let more = if labels.len() > MOST_NAMED { " and more" } else { "" };
            let named = labels.iter().take(MOST_NAMED).map(name).join(", ");
            format!("there are no histograms of {named}{more}: {why}")
        };
        let warnings = lacking.into_group_map().into_iter().map(warning).sorted().collect();
        let rows = with.iter().flat_map(|label| self.thermo_of(label, betas.with_temperatures()));
        Ok(Thermo { rows: rows.collect(), warnings })
    }

    /// Whether any finished job of one of [`RunFolder::labels`] has histograms.
    pub fn has_histograms(&self, label: &Label) -> bool {
        self.snapshot.density(label).is_some()
    }

    /// The rows of one setting at each pair of β and T. There are none without histograms.
    #[doc(hidden)]
    pub fn thermo_of(&self, label: &Label, at: impl Iterator<Item = (f64, f64)>) -> Vec<ThermoRow> {
        let density = self.snapshot.density(label);
        density.map_or_else(Vec::new, |density| at.map(|at| density.row(label, at)).collect())
    }

    /// The rows that one of [`RunFolder::labels`] has in `density_of_states`.
    pub fn density_of_states(&self, label: &Label) -> Vec<EnergyLevel> {
        self.snapshot.density(label).into_iter().flat_map(|density| density.levels()).collect()
    }

    /// For a setting without histograms. `None` if it would never have any.
    #[doc(hidden)]
    pub fn why_no_histograms(&self, label: &Label) -> Option<&'static str> {
        let first_rung = self.rungs().partition_point(|rung| rung.setting < label.setting);
        let has_rungs = self.rungs().get(first_rung).is_some_and(|it| it.setting == label.setting);
        (label.measure || label.count().is_some_and(|it| it.method == CountMethod::Tempering))
            .then_some(match has_rungs {
                true => "the ladders are from a version that kept none; measure into a new folder",
                false => "no job has ended with samples yet",
            })
    }
}
