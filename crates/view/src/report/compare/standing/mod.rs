//! Ranking the settings of one size, and saying which of them could be the best.

use itertools::Itertools;
use queens_core::Setting;
use queens_experiment::SweepSummary;
use serde::Serialize;

use super::score::{Measure, Score, is_searching, limit};

/// A setting that solved nothing could still solve this many on average, 2% of the time.
const UNLUCKY_SOLUTIONS: f64 = 4.0;
/// With so many solutions, a setting is ahead of one with none, however little that one spent.
const MANY_SOLUTIONS: u64 = 10;

/// The order of some settings by one measure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Standing {
    /// What they are ranked by.
    pub measure: Measure,
    /// The positions of the settings that have a value, best first. There is at least one.
    pub ranked: Vec<usize>,
    /// The first of those, and all that are not clearly behind it. One alone is the winner.
    pub contenders: Vec<usize>,
}

impl Standing {
    /// Ranks settings of one size: by seconds and steps if any found a solution, and by energy if
    /// none did, or if one did not where the lowest energy is an answer too, as in a cube. Ladders that only measure take no part.
    ///
    /// The first standing is the headline. Where all take one kind of step, that is the one by
    /// steps, which a busy machine cannot disturb.
    pub fn of(settings: &[&SweepSummary]) -> Vec<Self> {
        let any = |test: fn(&SweepSummary) -> bool| {
            settings.iter().any(|own| is_searching(own) && test(own))
        };
        let is_solved = any(|own| own.solved > 0);
        let is_stuck =
            any(|own| own.solved == 0 && own.label.search().is_some_and(Setting::minimises));
        let by_energy = (is_stuck || !is_solved) && !any(|own| own.impossible > 0);
        let labels = settings.iter().map(|own| &own.label);
        let measures =
            match labels.map(|own| (own.method, own.accept, own.space, own.shuffle)).all_equal() {
                true => [Measure::Steps, Measure::Seconds],
                false => [Measure::Seconds, Measure::Steps],
            };
        let measures = measures.into_iter().chain(by_energy.then_some(Measure::Energy));
        measures.filter_map(|measure| Self::by(measure, settings)).collect()
    }

    fn by(measure: Measure, settings: &[&SweepSummary]) -> Option<Self> {
        let ranked = ranked(settings, measure);
        let &(leader, best) = ranked.first()?;
        let limit = limit(settings.len() - 1);
        let close = ranked.iter().filter(|(_, score)| !score.is_behind(best, limit));

        // Solving nothing is no evidence against a setting that hardly had the chance.
        let leader = settings[leader];
        let steps = Measure::Steps.of(leader).filter(|_| leader.solved < MANY_SOLUTIONS);
        let most_steps = steps.map_or(0.0, |steps| steps.value * steps.upward_reach(limit).exp());
        let untried = settings.iter().positions(|own| {
            let has_spent_little = (own.total_steps as f64) < UNLUCKY_SOLUTIONS * most_steps;
            is_searching(own) && measure.of(own).is_none() && has_spent_little
        });
        Some(Self {
            measure,
            contenders: close.map(|&(at, _)| at).chain(untried).collect(),
            ranked: ranked.iter().map(|&(at, _)| at).collect(),
        })
    }
}

/// The position and score of each setting that has one, best first.
pub(super) fn ranked(settings: &[&SweepSummary], measure: Measure) -> Vec<(usize, Score)> {
    let scored = settings.iter().enumerate().filter_map(|(at, own)| Some((at, measure.of(own)?)));
    scored.sorted_by(|a, b| a.1.value.total_cmp(&b.1.value)).collect()
}

#[cfg(test)]
mod tests;
