//! Comparing settings by their summaries. No estimate is made here, and no row is read.

mod contest;
mod counts;
mod fit;
mod grid;
mod names;
mod power_law;
mod score;
mod standing;
#[cfg(test)]
mod testing;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use queens_experiment::Summaries;
use serde::Serialize;

use self::contest::Contest;
use self::counts::{Classroom, Comparison};
use self::grid::Grid;
use self::power_law::PowerLaw;
pub use self::score::Measure;
pub use self::standing::Standing;
use super::read::Rows;
use super::room::choose;
use super::runs::Run;

/// A size that is cut keeps this many settings, half of which are enough for all that its verdict names.
const LEAST_LISTED: usize = 32;
/// Rather than list fewer sizes than this, the page cuts them.
const FEWEST_LISTED_SIZES: usize = 10;
const MAX_DETAILED_SIZES: usize = 40;

/// The runs that ask one question, and so can be compared.
#[derive(Debug, Serialize)]
pub(super) struct Topic {
    #[serde(flatten)]
    grid: Grid,
    #[serde(flatten)]
    findings: Findings,
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Findings {
    Sweep {
        contests: Vec<Contest>,
        laws: Vec<PowerLaw>,
    },
    Count {
        comparisons: Vec<Comparison>,
        classrooms: Vec<Classroom>,
        /// The settings of each size that have a result.
        #[serde(skip)]
        begun: Vec<Vec<usize>>,
    },
}

pub(super) fn topics(runs: &[Run], rows: &Rows) -> Vec<Topic> {
    let questions = runs.iter().map(Run::question).collect_vec();
    let first_alike = |at: usize| questions.iter().position(|other| *other == questions[at]);
    let groups = grouped(runs.iter().enumerate(), |&(at, _)| first_alike(at));
    let topic = |own: Vec<(usize, &Run)>| {
        let grid = Grid::of(&questions[own[0].0], &own, runs.len() > 1);
        let findings = match own[0].1.summaries() {
            Summaries::Sweep(_) => Findings::of_sweeps(&grid, rows),
            Summaries::Count(_) => Findings::of_counts(&grid, rows),
        };
        Topic { grid, findings }
    };
    groups.map(topic).collect()
}

impl Topic {
    pub(super) fn settings(&self) -> impl Iterator<Item = usize> {
        self.grid.settings.keys().copied()
    }

    /// The same findings, of about `most` of the settings. Those with no result come last.
    pub(super) fn abridged(&self, most: usize) -> Self {
        let sizes = self.findings.begun();
        let begun: BTreeSet<usize> = sizes.iter().copied().flatten().copied().collect();
        let fewest = FEWEST_LISTED_SIZES.min(most / LEAST_LISTED).max(1);
        let mut listed = choose(sizes, most, fewest..=usize::MAX, LEAST_LISTED);
        let room = most.max(1).saturating_sub(listed.len());
        listed.extend(self.settings().filter(|at| !begun.contains(at)).take(room));
        let grid = self.grid.only(&listed);
        Self { findings: self.findings.only(&listed, &grid), grid }
    }

    /// About `most` of the settings, to have figures of their own.
    pub(super) fn detailed(&self, most: usize) -> BTreeSet<usize> {
        choose(self.findings.begun(), most, 1..=MAX_DETAILED_SIZES, 1)
    }
}

impl Findings {
    /// The settings with a result, for each size that has any, from the largest down.
    fn begun(&self) -> Vec<&[usize]> {
        let sizes: Vec<&[usize]> = match self {
            Self::Sweep { contests, .. } => contests.iter().map(|own| &*own.begun).collect(),
            Self::Count { begun, .. } => begun.iter().map(Vec::as_slice).collect(),
        };
        sizes.into_iter().rev().filter(|own| !own.is_empty()).collect()
    }

    fn only(&self, listed: &BTreeSet<usize>, grid: &Grid) -> Self {
        let is_listed = |at: &usize| listed.contains(at);
        let has_variant = |variant| grid.variants.contains_key(&variant);
        match self {
            Self::Sweep { contests, laws } => Self::Sweep {
                contests: contests
                    .iter()
                    .filter_map(|own| own.only(listed, &grid.families))
                    .collect(),
                laws: laws.iter().filter(|own| has_variant(own.variant)).cloned().collect(),
            },
            Self::Count { comparisons, classrooms, begun } => Self::Count {
                comparisons: comparisons
                    .iter()
                    .filter(|own| own.settings.iter().all(is_listed))
                    .copied()
                    .collect(),
                classrooms: classrooms
                    .iter()
                    .filter(|own| has_variant(own.variant))
                    .cloned()
                    .collect(),
                begun: begun
                    .iter()
                    .map(|own| own.iter().copied().filter(is_listed).collect())
                    .collect(),
            },
        }
    }

    fn of_sweeps(grid: &Grid, rows: &Rows) -> Self {
        let entries = grid.by_size().filter_map(|(setting, own)| {
            let (summary, constant) = (rows.summaries.get(&setting)?, own.family.zip(own.beta));
            Some(contest::Entry { setting, variant: own.variant, constant, summary })
        });
        let entries = entries.collect_vec();
        let sizes = entries.chunk_by(|a, b| a.summary.label.n == b.summary.label.n);
        let begun = entries.iter().copied().filter(|entry| entry.summary.chains > 0);
        let laws = grouped(begun, |entry| entry.variant).flat_map(|own| {
            [Measure::Steps, Measure::Seconds].map(|cost| PowerLaw::fit(&own, cost))
        });
        Self::Sweep { contests: sizes.map(Contest::of).collect(), laws: laws.flatten().collect() }
    }

    fn of_counts(grid: &Grid, rows: &Rows) -> Self {
        let entries = grid.by_size().filter_map(|(setting, own)| {
            let summary = rows.counts.get(&setting)?;
            Some(counts::Entry { setting, variant: own.variant, label: &own.label, summary })
        });
        let entries = entries.collect_vec();
        let variants = grouped(entries.iter().copied(), |entry| entry.variant);
        let sizes = entries.chunk_by(|a, b| a.label.n == b.label.n);
        Self::Count {
            begun: sizes.map(|size| size.iter().map(|entry| entry.setting).collect()).collect(),
            comparisons: counts::comparisons(&entries),
            classrooms: variants.filter_map(|own| Classroom::of(&own)).collect(),
        }
    }
}

/// The groups are in the order of their keys, and their items keep their order.
fn grouped<T, K: Ord>(
    items: impl Iterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> impl Iterator<Item = Vec<T>> {
    let mut groups = BTreeMap::<K, Vec<T>>::new();
    items.for_each(|item| groups.entry(key(&item)).or_default().push(item));
    groups.into_values()
}
