//! How the chains of each setting ended.

use arrow_array::cast::AsArray;
use queens_core::Ending;
use serde::Serialize;

use super::histogram::{Bins, Histogram};
use super::tables::{Tables, column, integers};
use super::{BySetting, setting_of};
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
    /// Over all chains, so there is none unless half of them were solved.
    median_steps: Option<u64>,
    accept_rate: Option<f64>,
    /// Steps, with the share of all chains that were solved by then.
    solved_by: Vec<(u64, f64)>,
    best_energies: Option<Bins>,
}

/// The `chains` table, which says which jobs are finished: the other tables may be ahead of it.
pub(super) struct Chains {
    pub(super) tallies: Vec<Tally>,
    pub(super) finished: Jobs,
}

impl Chains {
    pub(super) fn read(tables: &mut Tables<'_>, settings: usize, jobs: u64) -> Self {
        let (mut tallies, mut finished) = (vec![Tally::default(); settings], Jobs::default());
        let columns = ["job", "steps", "accepted", "best_energy", "status"];
        tables.for_each_batch("chains", &columns, |batch| {
            let statuses = column(batch, "status", |array| array.as_string_opt::<i32>())?;
            let (steps, accepted) = (integers(batch, "steps")?, integers(batch, "accepted")?);
            let best_energies = integers(batch, "best_energy")?;
            for (row, job) in integers(batch, "job")?.into_iter().enumerate() {
                let ending: Ending = statuses.value(row).parse()?;
                if job < jobs && finished.insert(job) {
                    let (best_energy, is_unsolved) = (best_energies[row], ending != Ending::Solved);
                    let chain = Chain { best_energy, is_unsolved, steps: steps[row], job };
                    tallies[setting_of(job, settings)].add(chain, ending, accepted[row]);
                }
            }
            Ok(())
        });
        Self { tallies, finished }
    }

    /// Only the `detailed` settings get their distributions.
    pub(super) fn outcomes(&self, detailed: &[usize]) -> BySetting<Outcomes> {
        let tallies = self.tallies.iter().enumerate().filter(|(_, tally)| tally.best.is_some());
        tallies.map(|(at, tally)| (at, tally.outcomes(detailed.contains(&at)))).collect()
    }
}

impl Tally {
    fn add(&mut self, chain: Chain, ending: Ending, accepted: u64) {
        if ending == Ending::Impossible {
            return;
        }
        if ending == Ending::Solved {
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
            median_steps: self.steps_to_solve.value_reaching(chains / 2.0),
            accept_rate: (self.steps > 0.0).then(|| self.accepted / self.steps),
            solved_by: thinned(solved_by.collect(), if in_detail { MAX_CURVE_POINTS } else { 0 }),
            best_energies: self.best_energies.bins(1.0).filter(|_| in_detail),
        }
    }
}

/// A set of jobs, at a bit each.
#[derive(Clone, Default)]
pub(super) struct Jobs(Vec<u64>);

impl Jobs {
    /// Whether the job is new.
    fn insert(&mut self, job: u64) -> bool {
        let (word, bit) = Self::place(job);
        self.0.resize(self.0.len().max(word + 1), 0);
        let is_new = self.0[word] & bit == 0;
        self.0[word] |= bit;
        is_new
    }

    /// Whether the job was there.
    pub(super) fn remove(&mut self, job: u64) -> bool {
        let (word, bit) = Self::place(job);
        self.0.get_mut(word).is_some_and(|bits| std::mem::replace(bits, *bits & !bit) & bit != 0)
    }

    fn place(job: u64) -> (usize, u64) {
        ((job / 64) as usize, 1 << (job % 64))
    }
}
