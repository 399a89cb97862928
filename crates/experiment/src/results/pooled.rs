//! The jobs of a run so far, pooled by setting.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use arrow_array::RecordBatch;
use queens_core::{Ending, Rung, RungSamples};
use queens_driver::{Count, Ledger};

use super::counts;
use super::density::Density;
use super::ladders::Ladders;
use super::tally::Tally;
use crate::grid::Grid;
use crate::label::Label;
use crate::summary::{RungSummary, Summaries, SweepSummary};
use crate::tables::{self, Table};

pub(crate) struct Results {
    /// Only a count has one.
    pub(crate) ledger: Option<Ledger>,
    settings: Mutex<Vec<Pools>>,
}

struct Pools {
    chains: Tally,
    ladders: Ladders,
}

/// The summary tables at one moment.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub(crate) summaries: Summaries,
    pub(crate) rungs: Vec<RungSummary>,
    /// For each setting that has histograms.
    densities: Vec<Option<Density>>,
}

impl Results {
    pub(super) fn new(grid: &Grid, count: Option<&Count>) -> Self {
        let ledger = count.map(|count| Ledger::grown(count, grid.numbering.clone(), &grid.goals));
        Self {
            ledger,
            settings: Mutex::new(
                grid.labels
                    .iter()
                    .map(|label| Pools { chains: Tally::default(), ladders: Ladders::new(label) })
                    .collect(),
            ),
        }
    }

    fn settings(&self) -> MutexGuard<'_, Vec<Pools>> {
        self.settings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each chain is its setting, its ending, its steps, its lowest energy and its seconds.
    pub(crate) fn add_chains(&self, chains: impl Iterator<Item = (usize, Ending, u64, u64, f64)>) {
        let mut settings = self.settings();
        for (setting, ending, steps, best_energy, seconds) in chains {
            settings[setting].chains.add(ending, steps, best_energy, seconds);
        }
    }

    /// The job is that setting's with that number.
    pub(crate) fn add_ladder(
        &self,
        (setting, number): (usize, u64),
        rungs: &[Rung],
        samples: &[RungSamples],
    ) {
        if !rungs.is_empty() {
            self.settings()[setting].ladders.add(number, rungs, samples);
        }
    }

    pub(crate) fn snapshot(&self, grid: &Grid) -> Snapshot {
        let (settings, labels) = (self.settings(), &grid.labels);
        let rungs: Vec<_> =
            settings.iter().zip(labels).map(|(it, label)| it.ladders.rungs(label)).collect();
        let of_sweep = |at: usize| {
            let sound = rungs[at].iter().take_while(|rung| rung.equilibrated);
            SweepSummary {
                rungs: rungs[at].len() as u64,
                equilibrated_rungs: sound.clone().count() as u64,
                equilibrated_beta: sound.last().map(|row| row.rung.beta),
                rungs_warning: rungs[at].iter().find_map(|rung| rung.warning),
                chain: rungs[at].first().filter(|row| row.rung.ln_z.is_nan()).cloned(),
                ..settings[at].chains.summary(&labels[at], grid.jobs(at).unwrap_or(0))
            }
        };
        let summaries = match &self.ledger {
            Some(ledger) => Summaries::Count(counts::summaries(labels, ledger, &rungs)),
            None => Summaries::Sweep((0..labels.len()).map(of_sweep).collect()),
        };
        let densities = settings.iter().map(|it| it.ladders.density()).collect();
        Snapshot { summaries, rungs: rungs.concat(), densities }
    }
}

impl Snapshot {
    /// The table of the run's main results.
    pub(crate) fn main_table(&self) -> Table {
        if matches!(self.summaries, Summaries::Count(_)) { Table::Counts } else { Table::Summary }
    }

    /// The summary tables that a finished run must have written.
    pub(crate) fn tables(&self) -> impl Iterator<Item = Table> + use<> {
        let has_histograms = self.densities.iter().any(Option::is_some);
        [self.main_table(), Table::Rungs]
            .into_iter()
            .chain(has_histograms.then_some(Table::DensityOfStates))
    }

    /// The rows of a summary table. Any other has none here.
    pub(crate) fn batch(&self, table: Table, grid: &Grid) -> RecordBatch {
        match (table, &self.summaries) {
            (Table::Counts, Summaries::Count(rows)) => tables::count::counts(rows),
            (Table::Summary, Summaries::Sweep(rows)) => {
                tables::summary::summary(rows, &grid.schemas.options)
            }
            (Table::Rungs, _) => tables::rungs::rungs(&self.rungs),
            (Table::DensityOfStates, _) => {
                let levels = |label| {
                    self.density(label)
                        .into_iter()
                        .flat_map(Density::levels)
                        .map(move |it| (label, it))
                };
                tables::samples::density_of_states(
                    &grid.labels.iter().flat_map(levels).collect::<Vec<_>>(),
                )
            }
            _ => grid.schemas.empty(table),
        }
    }

    pub(crate) fn density(&self, label: &Label) -> Option<&Density> {
        self.densities.get(label.setting as usize)?.as_ref()
    }

    /// The results of the settings at these positions, in that order.
    pub(crate) fn of_settings(self, chosen: &[usize]) -> Summaries {
        match self.summaries {
            Summaries::Sweep(rows) => {
                Summaries::Sweep(chosen.iter().map(|&at| rows[at].clone()).collect())
            }
            Summaries::Count(rows) => {
                let mut rows: HashMap<_, _> =
                    rows.into_iter().map(|row| (row.setting as usize, row)).collect();
                Summaries::Count(chosen.iter().filter_map(|at| rows.remove(at)).collect())
            }
        }
    }
}
