//! Where the rungs of a ladder are, and how its steps are shared among them.

use serde::{Deserialize, Serialize};

use crate::temperature::Temperature;

/// Each rung is sampled this often between two rounds of exchanges.
pub(super) const SAMPLES_PER_ROUND: u64 = 8;
/// A count discards one part in this many of its rounds.
pub(super) const BURN_IN_PARTS: u64 = 9;
/// A burn-in of fewer correlation times than this is too short.
pub(super) const BURN_IN_TIMES: f64 = 5.0;
/// One chain takes at least this many steps between samples, which would otherwise slow it.
const SHORTEST_CHAIN_STRIDE: u64 = 8;
/// Yet a short one has at least this many rounds, for its binning analysis.
const FEWEST_CHAIN_ROUNDS: u64 = 128;

/// The temperatures that ladders share, so that their rungs can be pooled. A
/// [`Pilot`](crate::Pilot) makes it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Layout {
    /// Hottest first, and never empty.
    pub(super) rungs: Vec<PlannedRung>,
    /// The correlation time of the ladder as a whole, in rounds, if a trial has measured it.
    #[serde(default)]
    pub(super) mixing_rounds: f64,
    /// The β from which rungs may trap a state.
    #[serde(default)]
    pub(super) traps_from: Option<f64>,
    /// Whether its one rung stands alone, with no path from β = 0.
    #[serde(default)]
    pub(super) is_chain: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct PlannedRung {
    #[serde(rename = "bath")]
    pub(super) temperature: Temperature,
    /// The energy's autocorrelation time τ in steps, without exchanges.
    pub(super) correlation_time: f64,
    /// The steps between two samples.
    pub(super) stride: u64,
    /// Whether each sample has a zero-variance control variate, in place of one from each step.
    #[serde(default, rename = "has_drift")]
    pub(super) has_zero_variance: bool,
    /// Whether the pilot was told to place it.
    #[serde(default)]
    pub(super) is_required: bool,
}

impl Layout {
    /// One rung, with which [`Ladder::measure`](crate::Ladder::measure) is a single chain of about
    /// `steps` steps. A state has `size` parts that move. It measures all that a rung does but ln Z.
    pub fn of_chain(temperature: Temperature, size: usize, steps: u64) -> Self {
        let longest = steps / (FEWEST_CHAIN_ROUNDS * SAMPLES_PER_ROUND);
        let stride = (size as u64 / 2).max(SHORTEST_CHAIN_STRIDE).min(longest);
        // No pilot has measured τ, so the burn-in is counted in sweeps.
        let correlation_time = size.max(1) as f64;
        let (has_zero_variance, is_required) = (false, true);
        let rung =
            PlannedRung { temperature, correlation_time, stride, has_zero_variance, is_required };
        Self { is_chain: true, ..Self::new(vec![rung]) }
    }

    /// The fewest steps with which a count has a long enough burn-in, and as much again to
    /// spare.
    pub fn steps_to_settle(&self) -> u64 {
        self.rounds_for(2.0 * BURN_IN_TIMES) * BURN_IN_PARTS * self.steps_per_round()
    }

    /// For a problem that reaches energy 0, and whose states may be caught in local minima from
    /// this β on. Those rungs are believed only if states make round trips between energy 0 on the
    /// coldest rung and a rung before them.
    pub fn with_traps_from(self, beta: f64) -> Self {
        Self { traps_from: Some(beta), ..self }
    }

    /// The first rung that may trap a state, which is never the hottest.
    pub(super) fn first_trap(&self) -> Option<usize> {
        let from = self.traps_from?;
        (1..self.rungs.len()).find(|&rung| self.beta(rung) >= from)
    }

    pub(super) fn new(mut rungs: Vec<PlannedRung>) -> Self {
        // At β = 0 every move is made, and may flip a parity. With no colder rung to break that
        // rhythm, an even stride would see only half of the states.
        if let [lone] = &mut rungs[..] {
            lone.stride |= 1;
        }
        Self { rungs, mixing_rounds: 0.0, traps_from: None, is_chain: false }
    }

    /// The correlation time of a rung, in rounds.
    pub(super) fn correlation_rounds(&self, rung: usize) -> f64 {
        let PlannedRung { correlation_time, stride, .. } = self.rungs[rung];
        (correlation_time / (stride * SAMPLES_PER_ROUND) as f64).max(self.mixing_rounds)
    }

    pub(super) fn beta(&self, rung: usize) -> f64 {
        self.rungs[rung].temperature.beta()
    }

    /// The rounds after which every rung has run for so many of its correlation times.
    pub(super) fn rounds_for(&self, times: f64) -> u64 {
        let rounds = (0..self.rungs.len()).map(|rung| times * self.correlation_rounds(rung));
        rounds.fold(1.0, f64::max).ceil() as u64
    }

    pub(super) fn steps_per_round(&self) -> u64 {
        self.rungs.iter().map(|rung| rung.stride * SAMPLES_PER_ROUND).sum()
    }
}
