//! The classroom estimator: raise β in small steps, and multiply the ratios of neighbouring Z.

use serde::{Deserialize, Serialize};

use super::{Flaw, Replica, Rung};
use crate::Queens;
use crate::board::{Pins, SwapBoard};
use crate::chain::{Accept, Bath, Walked, Walker};
use crate::stream::Stream;

/// At most about this many of the temperatures are reported as rungs.
const REPORTED_RUNGS: u64 = 200;
/// The count is taken to be Z(β*), which is too high by the share of unsolved states there.
const TOLERATED_UNSOLVED: f64 = 0.01;

/// The options of the `stepping` method.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stepping {
    /// The rise of β from one temperature to the next, δ.
    pub delta: f64,
    /// The samples at each temperature, M: one after each step.
    pub samples: u64,
    /// The last temperature, β*. `None` means 2 ln N + 4, where nearly every state is a solution.
    pub beta_max: Option<f64>,
    /// Whether each temperature starts afresh, from the diagonal after 2N random swaps.
    pub restart: bool,
}

impl Default for Stepping {
    fn default() -> Self {
        Self { delta: 0.001, samples: 1000, beta_max: None, restart: false }
    }
}

impl Stepping {
    pub(super) fn temperatures(self, n: usize) -> u64 {
        let beta_max = self.beta_max.unwrap_or(2.0 * (n as f64).ln() + 4.0);
        ((beta_max / self.delta).round() as u64).max(1)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Staircase {
    options: Stepping,
    pins: Pins,
    walker: Walker,
    stream: Stream,
    temperature: u64,
    ln_z: f64,
    sums: Sums,
    /// Samples in the last twentieth of the temperatures that were not solutions.
    unsolved_at_end: u64,
    rungs: Vec<Rung>,
}

/// Sums over the samples at one temperature, of energies relative to the first.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Sums {
    walked: Walked,
    first: f64,
    energy: f64,
    squares: f64,
    boltzmann: f64,
}

impl Staircase {
    pub(super) fn new(options: Stepping, pins: &Pins, mut stream: Stream) -> Self {
        let walker = fresh_walker(options, pins, &mut stream);
        Self {
            options,
            pins: pins.clone(),
            ln_z: walker.ln_states(),
            walker,
            stream,
            temperature: 0,
            sums: Sums::default(),
            unsolved_at_end: 0,
            rungs: Vec::with_capacity(REPORTED_RUNGS as usize + 2),
        }
    }

    pub(super) fn advance(&mut self, mut steps: u64) -> Option<Replica> {
        let last = self.options.temperatures(self.pins.n);
        let end_temperatures = last / 20 + 1;
        // The samples at β* itself add no ratio; they only describe the last rung.
        while self.temperature <= last {
            let batch = steps.min(self.options.samples - self.sums.walked.steps);
            let unsolved = self.sample(batch);
            if self.temperature + end_temperatures > last {
                self.unsolved_at_end += unsolved;
            }
            steps -= batch;
            if self.sums.walked.steps < self.options.samples {
                return None;
            }
            self.next_temperature(last);
        }
        let unsolved =
            self.unsolved_at_end as f64 / (end_temperatures * self.options.samples) as f64;
        let flaw = if self.options.restart {
            Some(Flaw::Restarts)
        } else {
            (unsolved > TOLERATED_UNSOLVED).then_some(Flaw::TooWarm)
        };
        Some(Replica { flaw, rungs: self.rungs.clone(), ..Replica::estimate(self.ln_z) })
    }

    fn beta(&self) -> f64 {
        self.temperature as f64 * self.options.delta
    }

    /// Takes `steps` samples, and returns how many were not solutions.
    fn sample(&mut self, steps: u64) -> u64 {
        let (bath, sums) = (Bath::new(Accept::Metropolis, self.beta()), &mut self.sums);
        let (mut unsolved, mut known) = (0, (0.0, 1.0));
        for _ in 0..steps {
            sums.walked += self.walker.walk(bath.leg(1, 0), &mut self.stream);
            if sums.walked.steps == 1 {
                sums.first = self.walker.energy() as f64;
            }
            let energy = self.walker.energy() as f64 - sums.first;
            if energy != known.0 {
                known = (energy, (-self.options.delta * energy).exp());
            }
            sums.energy += energy;
            sums.squares += energy * energy;
            sums.boltzmann += known.1;
            unsolved += u64::from(self.walker.energy() > 0);
        }
        unsolved
    }

    fn next_temperature(&mut self, last: u64) {
        let (sums, samples) = (std::mem::take(&mut self.sums), self.options.samples as f64);
        if self.temperature.is_multiple_of(last.div_ceil(REPORTED_RUNGS))
            || self.temperature == last
        {
            let mean = sums.energy / samples;
            self.rungs.push(Rung {
                beta: self.beta(),
                ln_z: self.ln_z,
                mean_energy: sums.first + mean,
                heat_capacity: self.beta().powi(2) * (sums.squares / samples - mean * mean),
                accept_rate: sums.walked.accepted as f64 / samples,
                swap_rate: None,
            });
        }
        if self.temperature < last {
            self.ln_z += (sums.boltzmann / samples).ln() - self.options.delta * sums.first;
        }
        self.temperature += 1;
        if self.options.restart {
            self.walker = fresh_walker(self.options, &self.pins, &mut self.stream);
        }
    }
}

/// A restart scrambles the diagonal as the published classroom program does. That leaves about 2%
/// of the queens on it, which is part of that program's bias.
fn fresh_walker(options: Stepping, pins: &Pins, stream: &mut Stream) -> Walker {
    let diagonal = options.restart.then(|| Queens::of_columns((0..pins.n as u32).collect()));
    let mut walker = Walker::Board(SwapBoard::new(pins, diagonal.as_ref(), stream));
    if options.restart {
        walker.walk(Bath::new(Accept::Always, 0.0).leg(2 * pins.free() as u64, 0), stream);
    }
    walker
}
