//! From the finished chains of one setting to its summary.

use std::collections::BTreeMap;

use queens_core::{Diagnostic, Ending};
use queens_mcmc::diagnostics::are_too_few;

use crate::label::Label;
use crate::summary::SweepSummary;

/// With fewer solutions, ±1.96 standard errors cover their cost less than nine times in ten.
const FEWEST_SOLVED: u64 = 20;
/// Beyond this relative error, a few chains carry the cost, and the error is itself uncertain.
const WIDEST_ERROR: f64 = 1.0 / 3.0;
const NANOSECOND: f64 = 1e-9;

const UNFINISHED: Diagnostic =
    Diagnostic::new("not all chains have ended, and the first to end are the fast ones");
const FEW_SOLVED: Diagnostic =
    Diagnostic::new("fewer than 20 chains were solved, too few to trust the error of the cost");
const FEW_CHAINS: Diagnostic =
    Diagnostic::new("fewer than 10 chains are too few to trust the error of the mean energy");
const SKEWED: Diagnostic =
    Diagnostic::new("a few long chains carry most of the cost, so its error is uncertain");

/// Sums of integers, which do not depend on the order of the chains.
#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    count: u64,
    sum: u128,
    squares: u128,
}

impl Sums {
    fn add(&mut self, value: u64) {
        self.count += 1;
        self.sum += u128::from(value);
        self.squares = self.squares.saturating_add(u128::from(value).pow(2));
    }

    fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum as f64 / self.count as f64)
    }

    fn std_error(self) -> Option<f64> {
        let (count, mean) = (self.count as f64, self.mean()?);
        let variance = (self.squares as f64 / count - mean * mean).max(0.0);
        (self.count > 1).then(|| (variance / (count - 1.0)).sqrt())
    }
}

/// What the chains spent, in steps or in time.
#[derive(Clone, Copy, Debug, Default)]
struct Cost {
    all: Sums,
    solved: Sums,
}

impl Cost {
    fn add(&mut self, spent: u64, is_solved: bool) {
        self.all.add(spent);
        if is_solved {
            self.solved.add(spent);
        }
    }

    /// What someone pays who starts a new chain whenever one runs out.
    fn per_solution(self) -> Option<f64> {
        (self.solved.count > 0).then(|| self.all.sum as f64 / self.solved.count as f64)
    }

    /// The error of a ratio of two means, from the residuals `spent − ratio · is_solved`.
    fn std_error(self) -> Option<f64> {
        let (ratio, chains) = (self.per_solution()?, self.all.count as f64);
        let solved = self.solved.count as f64;
        let residuals =
            self.all.squares as f64 - 2.0 * ratio * self.solved.sum as f64 + ratio * ratio * solved;
        (chains > 1.0).then(|| (residuals.max(0.0) * chains / (chains - 1.0)).sqrt() / solved)
    }
}

/// The finished chains of one setting.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    steps: Cost,
    nanoseconds: Cost,
    impossible: u64,
    best_energy: Option<u64>,
    best_energies: Sums,
    /// How many chains were solved at each step. K entries take K²/2 steps, so it stays small.
    solved_at: BTreeMap<u64, u64>,
}

impl Tally {
    pub(crate) fn add(&mut self, ending: Ending, steps: u64, best_energy: u64, seconds: f64) {
        let is_solved = ending == Ending::Solved;
        self.steps.add(steps, is_solved);
        self.nanoseconds.add((seconds / NANOSECOND).round() as u64, is_solved);
        self.impossible += u64::from(ending == Ending::Impossible);
        self.best_energy = Some(self.best_energy.unwrap_or(u64::MAX).min(best_energy));
        self.best_energies.add(best_energy);
        if is_solved {
            *self.solved_at.entry(steps).or_default() += 1;
        }
    }

    /// The same chains, as if none had been timed to a solution.
    fn untimed(&self) -> Self {
        let none = |cost: Cost| Cost { solved: Sums::default(), ..cost };
        let (steps, nanoseconds) = (none(self.steps), none(self.nanoseconds));
        Self { steps, nanoseconds, solved_at: BTreeMap::new(), ..*self }
    }

    /// Over all chains, where one that ran out is slower than any that was solved.
    fn median_steps(&self) -> Option<f64> {
        let ranked = |rank: u64| {
            let mut seen = 0;
            self.solved_at.iter().find_map(|(&steps, &chains)| {
                seen += chains;
                (seen >= rank).then_some(steps as f64)
            })
        };
        let chains = self.steps.all.count;
        let lower = ranked(chains.div_ceil(2))?;
        Some(lower.midpoint(ranked(chains / 2 + 1).unwrap_or(lower)))
    }

    fn diagnose(&self, wanted: u64) -> Option<Diagnostic> {
        let (chains, solved) = (self.steps.all.count, self.steps.solved.count);
        if chains < wanted {
            return Some(UNFINISHED);
        }
        let Some(cost) = self.steps.per_solution() else {
            return (self.impossible == 0 && are_too_few(chains)).then_some(FEW_CHAINS);
        };
        if solved < FEWEST_SOLVED {
            return Some(FEW_SOLVED);
        }
        self.steps.std_error().filter(|&error| error > WIDEST_ERROR * cost).map(|_| SKEWED)
    }

    /// `wanted` is how many chains the setting has in all.
    pub(crate) fn summary(&self, label: &Label, wanted: u64) -> SweepSummary {
        if !label.measure {
            return self.search_summary(label, wanted);
        }
        // A measuring ladder goes on past a solution, so its steps are not the cost of one.
        let solved = self.steps.solved.count;
        SweepSummary { solved, censored: false, ..self.untimed().search_summary(label, wanted) }
    }

    fn search_summary(&self, label: &Label, wanted: u64) -> SweepSummary {
        let (chains, solved) = (self.steps.all.count, self.steps.solved.count);
        let reason = self.diagnose(wanted).map(Diagnostic::explanation);
        SweepSummary {
            label: label.clone(),
            chains,
            solved,
            impossible: self.impossible,
            mean_steps: self.steps.solved.mean(),
            steps_std_error: self.steps.solved.std_error(),
            total_steps: self.steps.all.sum.try_into().unwrap_or(u64::MAX),
            best_energy: self.best_energy,
            mean_best_energy: self.best_energies.mean(),
            mean_best_energy_error: self.best_energies.std_error(),
            steps_per_solution: self.steps.per_solution(),
            steps_per_solution_error: self.steps.std_error(),
            seconds_per_solution: self.nanoseconds.per_solution().map(|time| time * NANOSECOND),
            seconds_per_solution_error: self.nanoseconds.std_error().map(|time| time * NANOSECOND),
            median_steps: self.median_steps(),
            censored: solved + self.impossible < chains,
            complete: chains >= wanted,
            reliable: reason.is_none(),
            reason,
            ..SweepSummary::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use queens_core::{Launcher, Method, Setting, Shape};

    use super::*;

    fn summary_of(chains: impl IntoIterator<Item = (Ending, u64)>) -> SweepSummary {
        let mut tally = Tally::default();
        for (ending, steps) in chains {
            tally.add(ending, steps, u64::from(ending != Ending::Solved), steps as f64 * 1e-6);
        }
        tally.summary(&Label::default(), tally.steps.all.count)
    }

    /// Chains that are solved after so many steps, and then some that ran out at 1000.
    fn solved_and_not(solved: &[u64], ran_out: usize) -> SweepSummary {
        let solved = solved.iter().map(|&steps| (Ending::Solved, steps));
        summary_of(solved.chain(vec![(Ending::StepLimit, 1000); ran_out]))
    }

    /// The share of the samples whose 95% interval holds `truth`.
    fn coverage(
        samples: &[SweepSummary],
        truth: f64,
        estimate: impl Fn(&SweepSummary) -> Option<(f64, f64)>,
    ) -> f64 {
        let estimates = samples.iter().filter_map(estimate);
        let hits = estimates.filter(|(value, error)| (value - truth).abs() <= 1.96 * error);
        hits.count() as f64 / samples.len() as f64
    }

    /// 1000 samples put the share within 0.007, so 92–98% is over three of those from 94.5%.
    #[test]
    fn the_cost_of_a_solution_is_covered_when_half_the_chains_run_out() {
        let mut setting = Setting::new(Shape::Board, 12, Method::Metropolis);
        (setting.schedule, setting.max_steps) = ("constant:4".parse().unwrap(), 310);
        let chains = |seed, chains| {
            let launcher = Launcher::new(&setting, seed, &|| true).unwrap().unwrap();
            (0..chains).map(move |chain| {
                let mut search = launcher.start(chain);
                (search.advance(u64::MAX).unwrap(), search.steps())
            })
        };
        let (mut steps, mut solved) = (0.0, 0.0);
        for (ending, taken) in chains(0, 100_000) {
            (steps, solved) = (steps + taken as f64, solved + f64::from(ending == Ending::Solved));
        }
        assert!((40_000.0..60_000.0).contains(&solved), "{solved}");
        let truth = steps / solved;
        let cost = |it: &SweepSummary| it.steps_per_solution.zip(it.steps_per_solution_error);

        let samples: Vec<_> = (1..=1000).map(|seed| summary_of(chains(seed, 100))).collect();
        assert!(samples.iter().all(|sample| sample.reliable && sample.censored));
        let covered = coverage(&samples, truth, cost);
        assert!((0.92..=0.98).contains(&covered), "{covered}");

        let of_the_solved = |it: &SweepSummary| it.mean_steps.zip(it.steps_std_error);
        assert!(coverage(&samples, truth, of_the_solved) < 0.1);
        let with_their_error = |it: &SweepSummary| it.steps_per_solution.zip(it.steps_std_error);
        assert!(coverage(&samples, truth, with_their_error) < 0.8);
    }

    #[test]
    fn chains_that_ran_out_count_towards_the_cost_and_the_median() {
        let summary = solved_and_not(&[100, 300, 200], 1);
        assert_eq!((summary.mean_steps, summary.median_steps), (Some(200.0), Some(250.0)));
        assert_eq!(summary.steps_per_solution, Some(1600.0 / 3.0));
        assert!((summary.seconds_per_solution.unwrap() - 1600e-6 / 3.0).abs() < 1e-15);
        assert_eq!(solved_and_not(&[100, 300], 2).median_steps, Some(300.0));
        assert_eq!(solved_and_not(&[100, 300], 3).median_steps, None);
        assert_eq!(solved_and_not(&[], 3).steps_per_solution, None);
    }

    #[test]
    fn doubtful_figures_are_flagged_and_sound_ones_are_not() {
        assert_eq!(solved_and_not(&[500; 20], 20).reason, None);
        assert_eq!(solved_and_not(&[500; 19], 20).reason, Some(FEW_SOLVED.explanation()));
        assert_eq!(solved_and_not(&[5; 99], 1).reason, Some(SKEWED.explanation()));
        assert_eq!(solved_and_not(&[], 10).reason, None);
        assert_eq!(solved_and_not(&[], 9).reason, Some(FEW_CHAINS.explanation()));
        assert_eq!(summary_of([(Ending::Impossible, 5)]).reason, None);
        assert_eq!(
            Tally::default().summary(&Label::default(), 1).reason,
            Some(UNFINISHED.explanation())
        );
    }
}
