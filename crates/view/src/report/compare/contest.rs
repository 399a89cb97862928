//! All that the page says of the settings of one size.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use queens_core::Diagnostic;
use queens_experiment::SweepSummary;
use serde::Serialize;

use super::score::{Measure, limit};
use super::standing::{Standing, ranked};
use crate::report::read::{BySetting, only};

/// A plateau is not named if a colder chain could be twice as fast unseen.
const COARSEST_RESOLUTION: f64 = 0.5;
/// A verdict names at most this many of the settings that are tied.
const NAMED_CONTENDERS: usize = 4;

/// A setting of a sweep.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    /// Its number on the page.
    pub(super) setting: usize,
    pub(super) variant: usize,
    /// Its family and its β, if that is constant.
    pub(super) constant: Option<(usize, f64)>,
    pub(super) summary: &'a SweepSummary,
}

impl Entry<'_> {
    fn diagnostics(&self) -> Option<(usize, BTreeMap<Measure, Diagnostic>)> {
        let measures = [Measure::Seconds, Measure::Steps, Measure::Energy].into_iter();
        let all: BTreeMap<_, _> =
            measures.filter_map(|it| Some((it, it.diagnostic(self.summary)?))).collect();
        (!all.is_empty()).then_some((self.setting, all))
    }
}

/// The settings have the numbers of the page.
#[derive(Debug, Serialize)]
pub(super) struct Contest {
    n: u64,
    /// By the first standing, and then the unsolved ones by energy.
    settings: Vec<usize>,
    /// How many there are, listed or not.
    total: usize,
    /// How many have no finished chain. Any of them may yet win.
    unbegun: usize,
    standings: Vec<Ranking>,
    plateaus: Vec<Plateau>,
    /// For each setting that has any, why its values may be wrong.
    diagnostics: BySetting<BTreeMap<Measure, Diagnostic>>,
    /// Those with a finished chain: the ones that the verdict names, and then the rest by rank.
    #[serde(skip)]
    pub(super) begun: Vec<usize>,
}

/// A [`Standing`] that stays true when settings are left off the page.
#[derive(Clone, Debug, Serialize)]
struct Ranking {
    measure: Measure,
    /// The best two.
    leaders: Vec<usize>,
    ranks: BySetting<usize>,
    contenders: Vec<usize>,
    /// How many contenders there are, listed or not.
    tied: usize,
}

impl Ranking {
    fn of(standing: Standing, entries: &[Entry<'_>]) -> Self {
        let settings =
            |own: Vec<usize>| own.into_iter().map(|at| entries[at].setting).collect_vec();
        let (ranked, contenders) = (settings(standing.ranked), settings(standing.contenders));
        Self {
            measure: standing.measure,
            leaders: ranked.iter().copied().take(2).collect(),
            ranks: ranked.into_iter().zip(1..).collect(),
            tied: contenders.len(),
            contenders,
        }
    }
}

/// The constant β of a family from which on none is clearly beaten in steps by a colder one.
#[derive(Clone, Copy, Debug, Serialize)]
struct Plateau {
    family: usize,
    beta: f64,
    is_coldest: bool,
    /// The share of the steps that the best colder β would have to save, for that to be clear.
    resolution: Option<f64>,
}

impl Contest {
    /// There is at least one entry.
    pub(super) fn of(entries: &[Entry<'_>]) -> Self {
        let summaries = entries.iter().map(|entry| entry.summary).collect_vec();
        let standings =
            Standing::of(&summaries).into_iter().map(|own| Ranking::of(own, entries)).collect_vec();
        let headline = standings.first().map_or(Measure::Energy, |standing| standing.measure);
        let order = [headline, Measure::Energy].map(|measure| ranked(&summaries, measure));
        let (begun, unbegun): (Vec<_>, Vec<_>) =
            (0..entries.len()).partition(|&at| summaries[at].chains > 0);
        let lowest = begun
            .iter()
            .min_by_key(|&&at| summaries[at].best_energy)
            .map(|&at| entries[at].setting);
        let order = order.into_iter().flatten().map(|(at, _)| at).chain(begun).unique();
        let order = order.map(|at| entries[at].setting).collect_vec();
        let named = standings
            .iter()
            .flat_map(|own| own.leaders.iter().chain(own.contenders.iter().take(NAMED_CONTENDERS)));
        let families = entries
            .iter()
            .filter_map(|own| own.constant.map(|(family, beta)| (family, (beta, own.summary))));
        let families = families.into_group_map().into_iter().sorted_by_key(|family| family.0);
        Self {
            n: summaries[0].label.n,
            begun: named.chain(&lowest).chain(&order).copied().unique().collect(),
            settings: order
                .into_iter()
                .chain(unbegun.iter().map(|&at| entries[at].setting))
                .collect(),
            total: entries.len(),
            unbegun: unbegun.len(),
            standings,
            diagnostics: entries.iter().filter_map(Entry::diagnostics).collect(),
            plateaus: families.filter_map(|(family, own)| Plateau::of(family, &own)).collect(),
        }
    }

    /// `None` if none of its settings is listed.
    pub(super) fn only(
        &self,
        listed: &BTreeSet<usize>,
        families: &BTreeMap<usize, String>,
    ) -> Option<Self> {
        let kept =
            |all: &[usize]| all.iter().copied().filter(|at| listed.contains(at)).collect_vec();
        let settings = Some(kept(&self.settings)).filter(|own| !own.is_empty())?;
        let ranking = |own: &Ranking| Ranking {
            leaders: kept(&own.leaders),
            ranks: only(&own.ranks, listed),
            contenders: kept(&own.contenders),
            ..*own
        };
        Some(Self {
            settings,
            standings: self.standings.iter().map(ranking).collect(),
            plateaus: self
                .plateaus
                .iter()
                .copied()
                .filter(|own| families.contains_key(&own.family))
                .collect(),
            diagnostics: only(&self.diagnostics, listed),
            begun: kept(&self.begun),
            ..*self
        })
    }
}

impl Plateau {
    fn of(family: usize, members: &[(f64, &SweepSummary)]) -> Option<Self> {
        let (betas, summaries): (Vec<_>, Vec<_>) = members.iter().copied().unzip();
        let (ranked, limit) = (ranked(&summaries, Measure::Steps), limit(members.len() - 1));
        let best_colder =
            |beta: f64| ranked.iter().find(|own| betas[own.0] > beta).map(|own| own.1);
        let coldest_first = ranked
            .iter()
            .map(|&(at, score)| (betas[at], score))
            .sorted_by(|a, b| b.0.total_cmp(&a.0));
        let unbeaten = coldest_first.take_while(|&(beta, score)| {
            best_colder(beta).is_none_or(|colder| !score.is_behind(colder, limit))
        });
        let (beta, score) = unbeaten.last()?;
        let resolution = best_colder(beta).map(|colder| 1.0 - (-score.margin(colder, limit)).exp());
        let is_coldest = betas.iter().all(|&other| other <= beta);
        let is_telling = members.len() > 2
            && summaries.iter().all(|own| own.chains > 0)
            && resolution.is_none_or(|share| share < COARSEST_RESOLUTION);
        is_telling.then_some(Self { family, beta, is_coldest, resolution })
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::measured;
    use super::*;

    /// Cost i is at β = i, and has this relative error.
    fn plateau(costs: &[f64], error: f64) -> Option<(f64, bool)> {
        let sweep =
            costs.iter().map(|&cost| measured(8, 1000, cost, Some(error * cost))).collect_vec();
        let members = (0..).map(f64::from).zip(&sweep).collect_vec();
        Plateau::of(0, &members).map(|plateau| (plateau.beta, plateau.is_coldest))
    }

    #[test]
    fn the_plateau_starts_where_colder_is_no_faster() {
        assert_eq!(plateau(&[300.0, 150.0, 102.0, 101.0, 100.0], 0.01), Some((2.0, false)));
        assert_eq!(plateau(&[300.0, 100.0, 200.0], 0.01), Some((1.0, false)));
        assert_eq!(plateau(&[300.0, 200.0, 100.0], 0.01), Some((2.0, true)));
        assert_eq!(plateau(&[300.0, 200.0, 100.0], 0.4), None);
    }
}
