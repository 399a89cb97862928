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

use std::collections::BTreeMap;

use itertools::Itertools;
use queens_experiment::Summaries;
use serde::Serialize;

use self::contest::Contest;
use self::counts::{Classroom, Comparison};
use self::grid::Grid;
use self::power_law::PowerLaw;
pub use self::score::Measure;
pub use self::standing::Standing;
use super::read::Results;
use super::runs::Run;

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
    Sweep { contests: Vec<Contest>, laws: Vec<PowerLaw> },
    Count { comparisons: Vec<Comparison>, classrooms: Vec<Classroom> },
}

pub(super) fn topics(runs: &[Run], results: &Results) -> Vec<Topic> {
    let questions = runs.iter().map(Run::question).collect_vec();
    let first_alike = |at: usize| questions.iter().position(|other| *other == questions[at]);
    let groups = grouped(runs.iter().enumerate(), |&(at, _)| first_alike(at));
    let topic = |own: Vec<(usize, &Run)>| {
        let grid = Grid::of(&questions[own[0].0], &own, runs.len() > 1);
        let findings = match own[0].1.summaries() {
            Summaries::Sweep(_) => Findings::of_sweeps(&grid, results),
            Summaries::Count(_) => Findings::of_counts(&grid, results),
        };
        Topic { grid, findings }
    };
    groups.map(topic).collect()
}

impl Findings {
    fn of_sweeps(grid: &Grid, results: &Results) -> Self {
        let entries = grid.by_size().filter_map(|(setting, own)| {
            let (summary, constant) = (results.summaries.get(&setting)?, own.family.zip(own.beta));
            Some(contest::Entry { setting, variant: own.variant, constant, summary })
        });
        let entries = entries.collect_vec();
        let sizes = entries.chunk_by(|a, b| a.summary.label.n == b.summary.label.n);
        let laws = grouped(entries.iter().copied(), |entry| entry.variant).flat_map(|own| {
            [Measure::Steps, Measure::Seconds].map(|cost| PowerLaw::fit(&own, cost))
        });
        Self::Sweep { contests: sizes.map(Contest::of).collect(), laws: laws.flatten().collect() }
    }

    fn of_counts(grid: &Grid, results: &Results) -> Self {
        let entries = grid.by_size().filter_map(|(setting, own)| {
            let summary = results.counts.get(&setting)?;
            Some(counts::Entry { setting, variant: own.variant, label: &own.label, summary })
        });
        let entries = entries.collect_vec();
        let variants = grouped(entries.iter().copied(), |entry| entry.variant);
        Self::Count {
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
