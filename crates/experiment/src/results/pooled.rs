//! The jobs of a run so far, pooled by setting.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use arrow_array::RecordBatch;
use queens_core::{Ending, Rung};
use queens_driver::{Count, Ledger};

use super::counts;
use super::ladders::Ladders;
use super::tally::Tally;
use crate::grid::Grid;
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

    pub(crate) fn add_ladder(&self, setting: usize, rungs: &[Rung]) {
        if !rungs.is_empty() {
            self.settings()[setting].ladders.add(rungs);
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
                ..settings[at].chains.summary(&labels[at], grid.jobs(at).unwrap_or(0))
            }
        };
        let summaries = match &self.ledger {
            Some(ledger) => Summaries::Count(counts::summaries(labels, ledger, &rungs)),
            None => Summaries::Sweep((0..labels.len()).map(of_sweep).collect()),
        };
        Snapshot { summaries, rungs: rungs.concat() }
    }
}

impl Snapshot {
    /// The table of the run's main results, and then `rungs`.
    pub(crate) fn tables(&self, grid: &Grid) -> [(Table, RecordBatch); 2] {
        let main = match &self.summaries {
            Summaries::Count(rows) => (Table::Counts, tables::count::counts(rows)),
            Summaries::Sweep(rows) => {
                (Table::Summary, tables::summary::summary(rows, &grid.schemas.options))
            }
        };
        [main, (Table::Rungs, tables::rungs::rungs(&self.rungs))]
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
