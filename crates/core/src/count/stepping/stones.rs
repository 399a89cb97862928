//! One trial of stepping-stone sampling.

use queens_mcmc::{Accept, Problem, Rung, Stream, Temperature, Walked};
use serde::{Deserialize, Serialize};

use crate::count::replica::{Flaw, Replica};
use crate::count::setting::Stepping;
use crate::walker::Walker;
use crate::{Puzzle, Queens};

/// At most about this many of the temperatures are reported as rungs.
const REPORTED_RUNGS: u64 = 200;
/// The count is taken to be Z(β*), which is too high by the share of unsolved states there.
const TOLERATED_UNSOLVED: f64 = 0.01;
/// Once δ times the spread of the energy passes this, under 2% of the samples carry a ratio.
const WIDEST_LEAP: f64 = 2.0;
/// A billion weights of this size still add up to a finite sum.
const LARGEST_LN_WEIGHT: f64 = 680.0;

impl Stepping {
    pub(super) fn temperatures(self, n: usize) -> u64 {
        let beta_max = self.beta_max.unwrap_or(2.0 * (n as f64).ln() + 4.0);
        ((beta_max / self.delta).round() as u64).max(1)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SteppingStones {
    options: Stepping,
    #[serde(rename = "pins")]
    puzzle: Puzzle,
    #[serde(rename = "walker")]
    board: Walker,
    stream: Stream,
    temperature: u64,
    ln_z: f64,
    sums: Sums,
    /// Samples in the last twentieth of the temperatures that were not solutions.
    unsolved_at_end: u64,
    /// Whether δ was ever large beside one over the spread of the energy.
    #[serde(default)]
    has_leapt: bool,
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
    /// The logarithm of the unit of `boltzmann`, which rises where that would overflow.
    #[serde(default)]
    ln_unit: f64,
}

impl SteppingStones {
    pub(super) fn new(options: Stepping, puzzle: &Puzzle, mut stream: Stream) -> Self {
        let board = fresh_board(options, puzzle, &mut stream);
        Self {
            options,
            puzzle: puzzle.clone(),
            ln_z: board.ln_states(),
            board,
            stream,
            temperature: 0,
            sums: Sums::default(),
            unsolved_at_end: 0,
            has_leapt: false,
            rungs: Vec::with_capacity(REPORTED_RUNGS as usize + 2),
        }
    }

    pub(super) fn advance(&mut self, mut steps: u64) -> Option<Replica> {
        let last = self.options.temperatures(self.puzzle.n());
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
        } else if self.has_leapt {
            Some(Flaw::LargeDelta)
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
        let (temperature, sums) =
            (Temperature::new(Accept::Metropolis, self.beta()), &mut self.sums);
        let (mut unsolved, mut known) = (0, (f64::NAN, 0.0));
        for _ in 0..steps {
            sums.walked += self.board.walk(temperature.segment(1), &mut self.stream);
            let attacks = self.board.energy();
            if sums.walked.steps == 1 {
                sums.first = attacks as f64;
            }
            let energy = attacks as f64 - sums.first;
            if energy != known.0 {
                let ln_weight = -self.options.delta * energy;
                if ln_weight - sums.ln_unit > LARGEST_LN_WEIGHT {
                    sums.boltzmann *= (sums.ln_unit - ln_weight).exp();
                    sums.ln_unit = ln_weight;
                }
                known = (energy, (ln_weight - sums.ln_unit).exp());
            }
            sums.energy += energy;
            sums.squares += energy * energy;
            sums.boltzmann += known.1;
            unsolved += u64::from(attacks > 0);
        }
        unsolved
    }

    fn next_temperature(&mut self, last: u64) {
        let (sums, samples) = (std::mem::take(&mut self.sums), self.options.samples as f64);
        let mean = sums.energy / samples;
        let variance = sums.squares / samples - mean * mean;
        if self.temperature.is_multiple_of(last.div_ceil(REPORTED_RUNGS))
            || self.temperature == last
        {
            let mut rung = Rung::default();
            (rung.beta, rung.ln_z, rung.mean_energy) = (self.beta(), self.ln_z, sums.first + mean);
            rung.heat_capacity = self.beta().powi(2) * variance;
            rung.accept_rate = sums.walked.accepted as f64 / samples;
            self.rungs.push(rung);
        }
        if self.temperature < last {
            self.ln_z +=
                (sums.boltzmann / samples).ln() + sums.ln_unit - self.options.delta * sums.first;
            self.has_leapt |= self.options.delta * variance.sqrt() > WIDEST_LEAP;
        }
        self.temperature += 1;
        if self.options.restart {
            self.board = fresh_board(self.options, &self.puzzle, &mut self.stream);
        }
    }
}

/// A restart scrambles the diagonal as the published classroom program does. That leaves about 2%
/// of the queens on it, which is part of that program's bias.
fn fresh_board(options: Stepping, puzzle: &Puzzle, stream: &mut Stream) -> Walker {
    let diagonal = options.restart.then(|| Queens::of_columns((0..puzzle.n() as u32).collect()));
    let mut board = Walker::on_board(puzzle, diagonal.as_ref(), stream);
    if options.restart {
        board.walk(Temperature::new(Accept::Always, 0.0).segment(2 * puzzle.free() as u64), stream);
    }
    board
}
