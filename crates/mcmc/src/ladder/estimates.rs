//! From the tallies of a ladder to ln Z at each rung, and to the number of ground states.

use super::layout::Layout;
use super::rung::{Checks, Rung};
use super::tally::Tally;
use super::trips::RoundTrips;
use crate::segment::Walked;

/// The regression of the mean energy on the [`ControlVariate`](crate::ControlVariate) per step is
/// this times the correlation time τ. It would be 1 for one exponential mode without exchanges.
/// Any value leaves ln Z unbiased, and this one takes about 40% off the variance.
const REGRESSION_PER_TAU: f64 = 0.7;

/// One ladder's estimate of the number of states with energy 0.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct GroundStates {
    /// Its logarithm, which is −∞ if the coldest rung saw none.
    pub ln_count: f64,
    /// The split-half difference: `ln_count` from the second half of the run, less that from the
    /// first. `None` if one of them saw no ground state.
    pub drift: Option<f64>,
}

/// The samples of one stretch of a run, with a tally for each rung.
#[derive(Clone, Copy)]
pub(super) struct Samples<'a> {
    pub(super) layout: &'a Layout,
    pub(super) ln_states: f64,
    pub(super) tallies: &'a [Tally],
}

impl Samples<'_> {
    /// The sampled mean energy of a rung less the true one, as its control variate estimates that.
    fn excess(self, at: usize) -> f64 {
        let tally = &self.tallies[at];
        tally.zero_variance.excess(tally.energies.variance()).unwrap_or_else(|| {
            let per_step = tally.control.energy() / tally.walked.steps.max(1) as f64;
            per_step * self.layout.rungs[at].correlation_time * REGRESSION_PER_TAU
        })
    }

    /// ln Z(0) is known. Each gap adds Bennett's ratio, whose error is about −gap times that of the
    /// mean energy, and is corrected by the control variate.
    fn rungs(self) -> Vec<Rung> {
        let rate = |walked: Walked| walked.accepted as f64 / walked.steps as f64;
        let mut ln_z = if self.layout.is_chain { f64::NAN } else { self.ln_states };
        let (mut trips, first_trap) = (0, self.layout.first_trap());
        let describe = |(at, tally): (usize, &Tally)| {
            let beta = self.layout.beta(at);
            if at > 0 {
                let gap = beta - self.layout.beta(at - 1);
                let excess = f64::midpoint(self.excess(at - 1), self.excess(at));
                ln_z += self.tallies[at - 1].energies.ln_ratio(&tally.energies, gap) + gap * excess;
            }
            trips += tally.turns;
            let traps = first_trap.is_some_and(|first| at >= first);
            Rung {
                beta,
                ln_z,
                mean_energy: tally.energies.mean(),
                heat_capacity: beta.powi(2) * tally.energies.variance(),
                accept_rate: rate(tally.walked),
                swap_rate: (tally.exchanges.steps > 0).then(|| rate(tally.exchanges)),
                trips: (!self.layout.is_chain).then_some(RoundTrips { count: trips, traps }),
                checks: None,
            }
        };
        self.tallies.iter().enumerate().map(describe).collect()
    }

    fn lowest_energy(self) -> f64 {
        self.tallies.iter().filter_map(|it| it.energies.lowest()).min().unwrap_or(u64::MAX) as f64
    }

    /// The rungs, each with what the two `halves` of these samples say of it.
    pub(super) fn checked_rungs(
        self,
        halves: [Self; 2],
        burn_in: u64,
        is_search: bool,
    ) -> Vec<Rung> {
        let (mut rungs, [early, late]) = (self.rungs(), halves.map(Self::rungs));
        let (lowest_energy, early_lowest_energy) =
            (self.lowest_energy(), halves[0].lowest_energy());
        let finite = |value: f64| value.is_finite().then_some(value);
        for (at, rung) in rungs.iter_mut().enumerate() {
            let late_share =
                halves[1].tallies[at].energies.samples() / self.tallies[at].energies.samples();
            let balance = 2.0 * (late_share * (1.0 - late_share)).sqrt();
            let ln_z_split = late[at].ln_z - early[at].ln_z;
            rung.checks = Some(Checks {
                burn_in: burn_in as f64 / self.layout.correlation_rounds(at),
                energy_split: finite(balance * (late[at].mean_energy - early[at].mean_energy)),
                ln_z_split: finite(balance * ln_z_split),
                ln_z_bias: finite(early[at].ln_z + late_share * ln_z_split - rung.ln_z),
                lowest_energy,
                early_lowest_energy,
                is_search,
            });
        }
        rungs
    }

    /// Z at the coldest rung, times the share of its time spent at energy 0.
    fn ln_ground_states(self) -> f64 {
        let ln_z = self.rungs().last().map_or(0.0, |rung| rung.ln_z);
        // Excitations are then rare and nearly independent, so that share is about e^(−mean energy).
        let coldest = self.tallies.len() - 1;
        ln_z + self.tallies[coldest].energies.share_at_zero().ln() + self.excess(coldest)
    }

    /// The estimate from these samples, jackknifed over their two `halves`.
    pub(super) fn ground_states(self, halves: [Self; 2]) -> GroundStates {
        let (mut ln_count, [first, second]) =
            (self.ln_ground_states(), halves.map(Self::ln_ground_states));
        let split = Some(second - first).filter(|split| split.is_finite());
        if split.is_some() {
            // The logarithm of an average is biased, and that of half a run twice as much.
            ln_count += ln_count - f64::midpoint(first, second);
        }
        GroundStates { ln_count, drift: split }
    }
}
