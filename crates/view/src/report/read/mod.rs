//! Reducing the rows of runs to what one light page can show.

mod boards;
mod chains;
mod histogram;
mod ladders;
mod replicas;
mod thermodynamics;
mod traces;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use queens_experiment::{CountSummary, RungSummary, Summaries, SweepSummary};
use serde::Serialize;

use self::boards::Board;
use self::chains::{Chains, Outcomes};
use self::replicas::Replicas;
use self::thermodynamics::Thermodynamics;
use self::traces::Curves;
use super::runs::Run;

/// Something for each of some settings, by their numbers.
pub(super) type BySetting<T> = BTreeMap<usize, T>;

/// The settings have the numbers of the page.
#[derive(Debug, Serialize)]
pub(super) struct Results {
    #[serde(flatten)]
    pub(super) rows: Rows,
    #[serde(flatten)]
    pub(super) details: Details,
}

/// The runs' own summaries. A count with no result has none.
#[derive(Debug, Default, Serialize)]
pub(super) struct Rows {
    pub(super) summaries: BySetting<SweepSummary>,
    pub(super) counts: BySetting<CountSummary>,
}

impl Rows {
    pub(super) fn of(runs: &[Run]) -> Self {
        let mut rows = Self::default();
        for run in runs {
            let number = |setting: u64| run.first + setting as usize;
            match run.summaries() {
                Summaries::Sweep(all) => rows
                    .summaries
                    .extend(all.iter().map(|own| (number(own.label.setting), own.clone()))),
                Summaries::Count(all) => {
                    rows.counts.extend(all.iter().map(|own| (number(own.setting), own.clone())));
                }
            }
        }
        rows
    }

    pub(super) fn only(&self, settings: impl Iterator<Item = usize>) -> Self {
        let settings = settings.collect();
        Self { summaries: only(&self.summaries, &settings), counts: only(&self.counts, &settings) }
    }
}

/// A copy with none but these settings.
pub(super) fn only<T: Clone>(all: &BySetting<T>, settings: &BTreeSet<usize>) -> BySetting<T> {
    let kept = all.iter().filter(|(at, _)| settings.contains(at));
    kept.map(|(&at, value)| (at, value.clone())).collect()
}

/// What is read from the tables of jobs.
#[derive(Debug, Default, Serialize)]
pub(super) struct Details {
    /// The settings that get figures of their own.
    detailed: BTreeSet<usize>,
    outcomes: BySetting<Outcomes>,
    curves: BySetting<Curves>,
    /// The best of each run, detailed size and puzzle.
    boards: Vec<Board>,
    replicas: BySetting<Replicas>,
    ladders: BySetting<Vec<RungSummary>>,
    thermodynamics: BySetting<Thermodynamics>,
}

impl Details {
    pub(super) fn read(runs: &[Run], listed: &Rows, detailed: BTreeSet<usize>) -> Self {
        let mut all = Self { detailed, ..Self::default() };
        runs.iter().for_each(|run| all.add(run, listed));
        ladders::thin(&mut all.ladders);
        histogram::share_widths(all.curves.values_mut().map(|own| &mut own.visited));
        histogram::share_widths(all.outcomes.values_mut().map(|own| &mut own.best_energies));
        all
    }

    fn add(&mut self, run: &Run, listed: &Rows) {
        let Run { folder, first, .. } = run;
        let detailed = run.labels().positions(|(at, _)| self.detailed.contains(&at)).collect_vec();
        self.ladders.extend(shifted(ladders::read(folder, &detailed), *first));
        self.thermodynamics.extend(shifted(thermodynamics::read(folder, &detailed), *first));
        match run.summaries() {
            Summaries::Sweep(_) => {
                let chains = Chains::read(folder);
                let listed = run.labels().positions(|(at, _)| listed.summaries.contains_key(&at));
                self.outcomes.extend(shifted(chains.outcomes(listed, &detailed), *first));
                self.curves.extend(shifted(traces::read(folder, &chains, &detailed), *first));
                self.boards.extend(boards::read(run, &chains, &detailed));
            }
            Summaries::Count(counts) => {
                self.replicas.extend(shifted(replicas::read(folder, counts, &detailed), *first));
            }
        }
    }
}

/// From a run's numbers for its settings to the page's.
fn shifted<T>(own: BySetting<T>, first: usize) -> impl Iterator<Item = (usize, T)> {
    own.into_iter().map(move |(setting, value)| (first + setting, value))
}
