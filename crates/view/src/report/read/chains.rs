//! How the chains of each setting ended.

use queens_core::Ending;
use queens_experiment::{ChainRow, Label, RunFolder};
use serde::Serialize;

use super::BySetting;
use super::histogram::{Binnings, Histogram};
use crate::picture::thinned;

const MAX_CURVE_POINTS: usize = 200;

/// A finished chain. The lesser of two is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Chain {
    best_energy: u64,
    is_unsolved: bool,
    pub(super) steps: u64,
    pub(super) job: u64,
}

/// The finished chains of one setting.
#[derive(Clone, Default)]
pub(super) struct Tally {
    /// Whether they go on past a solution, so that their steps do not say when they met one.
    pub(super) measures: bool,
    /// Neither of these is a chain that proved that there is no solution.
    pub(super) best: Option<Chain>,
    pub(super) worst: Option<Chain>,
    pub(super) most_steps: u64,
    steps_to_solve: Histogram,
    best_energies: Histogram,
    steps: f64,
    accepted: f64,
}

/// What the page shows of a [`Tally`].
#[derive(Debug, Serialize)]
pub(super) struct Outcomes {
    /// Of all steps, so a long chain counts for more than a short one.
    accept_rate: Option<f64>,
    /// Steps, with the share of all chains that were solved by then.
    solved_by: Vec<(u64, f64)>,
    pub(super) best_energies: Binnings,
}

/// The finished chains of each setting.
pub(super) struct Chains {
    pub(super) tallies: Vec<Tally>,
}

impl Chains {
    pub(super) fn read(run: &RunFolder) -> Self {
        let tally = |label: &Label| Tally { measures: label.measure, ..Tally::default() };
        let mut tallies: Vec<_> = run.labels().iter().map(tally).collect();
        run.for_each_chain(|chain| tallies[chain.setting].add(chain));
        Self { tallies }
    }

    /// Only the `detailed` settings get their distributions.
    pub(super) fn outcomes(
        &self,
        listed: impl Iterator<Item = usize>,
        detailed: &[usize],
    ) -> BySetting<Outcomes> {
        let tallies =
            listed.map(|at| (at, &self.tallies[at])).filter(|(_, tally)| tally.best.is_some());
        tallies.map(|(at, tally)| (at, tally.outcomes(detailed.contains(&at)))).collect()
    }
}

impl Tally {
    fn add(&mut self, ChainRow { job, ending, steps, accepted, best_energy, .. }: ChainRow) {
        let chain = Chain { best_energy, is_unsolved: ending != Ending::Solved, steps, job };
        if ending == Ending::Impossible {
            return;
        }
        if ending == Ending::Solved && !self.measures {
            self.steps_to_solve.add(chain.steps, 1.0);
        }
        self.best = Some(self.best.map_or(chain, |best| best.min(chain)));
        self.worst = self.worst.max(Some(chain));
        self.most_steps = self.most_steps.max(chain.steps);
        self.best_energies.add(chain.best_energy, 1.0);
        self.steps += chain.steps as f64;
        self.accepted += accepted as f64;
    }

    fn outcomes(&self, in_detail: bool) -> Outcomes {
        let chains = self.best_energies.total();
        let solved_by = self.steps_to_solve.cumulative().map(|(steps, sum)| (steps, sum / chains));
        Outcomes {
            accept_rate: (self.steps > 0.0).then(|| self.accepted / self.steps),
            solved_by: thinned(solved_by.collect(), if in_detail { MAX_CURVE_POINTS } else { 0 }),
            best_energies: Binnings::from_iter(self.best_energies.bins(1.0).filter(|_| in_detail)),
        }
    }
}
