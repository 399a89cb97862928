//! Reducing the rows of runs to what one light page can show.

mod boards;
mod chains;
mod histogram;
mod ladders;
mod replicas;
mod traces;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use queens_experiment::{CountSummary, RungSummary, Summaries, SweepSummary};
use serde::Serialize;

use self::boards::Board;
use self::chains::{Chains, Outcomes};
use self::replicas::Replicas;
use self::traces::Curves;
use super::runs::Run;
use crate::picture::thinned;

/// Figures that show one size at a time are offered for at most this many sizes and settings.
const MAX_DETAILED_SIZES: usize = 40;
const MAX_DETAILED_SETTINGS: usize = 200;

/// Something for each of some settings, by their numbers.
pub(super) type BySetting<T> = BTreeMap<usize, T>;

/// The settings have the numbers of the page.
#[derive(Debug, Default, Serialize)]
pub(super) struct Results {
    /// The settings that get figures of their own.
    detailed: BTreeSet<usize>,
    pub(super) summaries: BySetting<SweepSummary>,
    outcomes: BySetting<Outcomes>,
    curves: BySetting<Curves>,
    /// The best of each run and detailed size.
    boards: Vec<Board>,
    pub(super) counts: BySetting<CountSummary>,
    replicas: BySetting<Replicas>,
    ladders: BySetting<Vec<RungSummary>>,
}

impl Results {
    pub(super) fn read(runs: &[Run]) -> Self {
        let mut results = Self { detailed: choose_detailed(runs), ..Self::default() };
        runs.iter().for_each(|run| results.add(run));
        ladders::thin(&mut results.ladders);
        results
    }

    fn add(&mut self, run: &Run) {
        let Run { folder, first, .. } = run;
        let detailed = run.labels().positions(|(at, _)| self.detailed.contains(&at)).collect_vec();
        self.ladders.extend(shifted(ladders::read(folder, &detailed), *first));
        match run.summaries() {
            Summaries::Sweep(summaries) => {
                let chains = Chains::read(folder);
                let begun = summaries.iter().filter(|own| own.chains > 0);
                self.summaries
                    .extend(begun.map(|own| (first + own.label.setting as usize, own.clone())));
                self.outcomes.extend(shifted(chains.outcomes(&detailed), *first));
                self.curves.extend(shifted(traces::read(folder, &chains, &detailed), *first));
                self.boards.extend(boards::read(run, &chains, &detailed));
            }
            Summaries::Count(counts) => {
                self.counts
                    .extend(counts.iter().map(|own| (first + own.setting as usize, own.clone())));
                self.replicas.extend(shifted(replicas::read(folder, &detailed), *first));
            }
        }
    }
}

/// From a run's numbers for its settings to the page's.
fn shifted<T>(own: BySetting<T>, first: usize) -> impl Iterator<Item = (usize, T)> {
    own.into_iter().map(move |(setting, value)| (first + setting, value))
}

/// Whole sizes, evenly spread from the largest down, so that a size's settings can be compared.
fn choose_detailed(runs: &[Run]) -> BTreeSet<usize> {
    let settings =
        runs.iter().flat_map(Run::labels).map(|(at, label)| (label.n, at)).into_group_map();
    let sizes = settings.keys().copied().sorted().rev().collect_vec();
    let room = MAX_DETAILED_SETTINGS * sizes.len() / settings.values().map(Vec::len).sum::<usize>();
    let sizes = thinned(sizes, room.clamp(1, MAX_DETAILED_SIZES));
    sizes.iter().flat_map(|n| &settings[n]).copied().take(MAX_DETAILED_SETTINGS).collect()
}
