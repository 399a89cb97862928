//! Checking a pilot's layout with a ladder.
//!
//! A pilot is one chain. Caught in a local minimum, it goes on to rungs that are far too cold, and
//! takes the fluctuations within that minimum for fast mixing. Every ladder would share those errors,
//! so their spread could not show them.

use std::sync::Arc;

use super::layout::Layout;
use super::pilot::COLD_ENOUGH;
use super::{Ladder, Purpose};
use crate::problem::Problem;
use crate::stream::Stream;

/// A trial is cut into this many batches, after a burn-in of half as many.
const BATCHES: usize = 24;
const FIRST_BATCH_ROUNDS: u64 = 4;
/// With this, a count that just settles has several times the round trips that it needs.
const MIXING_PER_RENEWAL: f64 = 0.07;

impl Layout {
    /// Runs a ladder on a problem that reaches energy 0, drops the rungs that are colder than they
    /// need be, and measures how long the whole ladder takes to mix. It lengthens the trial until
    /// that time is known, or about `most_steps` are spent. Returns `None` as soon as
    /// `keep_going` says no. Rungs that the pilot had to place all stay.
    pub fn tried<P: Problem>(
        mut self,
        most_steps: u64,
        mut start: impl FnMut(&mut Stream) -> P,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (mut batch_rounds, mut spent) = (FIRST_BATCH_ROUNDS, 0);
        loop {
            let mut ladder = Ladder::search(Arc::new(self.clone()), &mut start, stream.fork());
            ladder.purpose = Purpose::Measure { burn_in: u64::MAX, epoch: 0 };
            let trace = GroundStateTrace::watch(&mut ladder, batch_rounds, keep_going)?;
            spent += ladder.walked.steps;

            let must_stay = self.rungs[self.rungs.len() - 1].is_required;
            // Such a ladder may end where zeros play no part.
            if must_stay && trace.shares[self.rungs.len() - 1] < COLD_ENOUGH / 3.0 {
                return Some(self);
            }
            let cold_enough = trace.shares.iter().position(|&share| share >= COLD_ENOUGH);
            let needed = cold_enough.map_or(self.rungs.len(), |at| at + 1);
            if needed + 1 < self.rungs.len() && !must_stay {
                self = Self {
                    traps_from: self.traps_from,
                    ..Self::new(self.rungs[..needed].to_vec())
                };
                continue;
            }
            let time = trace.correlation_time(batch_rounds);
            let is_known = time.is_some_and(|time| 2.0 * time <= batch_rounds as f64);
            if (is_known && ladder.has_travelled()) || spent >= most_steps / 2 {
                // Where zeros are rare, it takes longer to see enough of them.
                let rarity = (COLD_ENOUGH / trace.shares[self.rungs.len() - 1]).clamp(1.0, 100.0);
                // Each trip renews one state, so all the traps take as many trips as they have rungs.
                let (trips, rungs) = (ladder.trips_out_of_traps(), self.rungs.len());
                let renewal = self.first_trap().filter(|_| trips > 0).map_or(0.0, |first| {
                    ((rungs - first) as u64 * ladder.round) as f64 / trips as f64
                });
                let time = time.map_or(0.0, |time| time * rarity);
                self.mixing_rounds = time.max(renewal * MIXING_PER_RENEWAL);
                return Some(self);
            }
            batch_rounds *= 2;
        }
    }
}

/// How many states of a ladder had energy 0, round by round. Exchanges do not change that number:
/// only finding a zero and melting one do, so it is the slowest thing there.
struct GroundStateTrace {
    /// The share of the rounds at which each rung had one.
    shares: Vec<f64>,
    mean_square: f64,
    batch_means: [f64; BATCHES],
}

impl GroundStateTrace {
    fn watch<P: Problem>(
        ladder: &mut Ladder<P>,
        batch_rounds: u64,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (rounds, steps) = (batch_rounds * BATCHES as u64, ladder.layout.steps_per_round());
        let shares = vec![0.0; ladder.states.len()];
        let mut trace = Self { shares, mean_square: 0.0, batch_means: [0.0; BATCHES] };
        for round in 0..rounds + rounds / 2 {
            ladder.advance(steps);
            keep_going().then_some(())?;
            let Some(round) = round.checked_sub(rounds / 2) else { continue };
            let mut zeros = 0.0;
            for (share, state) in trace.shares.iter_mut().zip(&ladder.states) {
                *share += f64::from(state.energy() == 0) / rounds as f64;
                zeros += f64::from(state.energy() == 0);
            }
            trace.mean_square += zeros * zeros / rounds as f64;
            trace.batch_means[(round / batch_rounds) as usize] += zeros / batch_rounds as f64;
        }
        Some(trace)
    }

    /// The rounds from one independent value to the next, by batch means. `None` if the number
    /// never changed.
    fn correlation_time(&self, batch_rounds: u64) -> Option<f64> {
        let mean = self.batch_means.iter().sum::<f64>() / BATCHES as f64;
        let variance = self.mean_square - mean * mean;
        let squares: f64 = self.batch_means.iter().map(|batch| (batch - mean).powi(2)).sum();
        (variance > 1e-9).then(|| batch_rounds as f64 * squares / (BATCHES - 1) as f64 / variance)
    }
}
