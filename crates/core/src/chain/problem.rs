//! The step loop, and what it needs from a problem.

use super::gate::Gate;
use super::thermostat::Thermostat;
use crate::board::Focus;
use crate::stream::{Draw, Stream};

/// A state space with symmetric proposals.
pub(crate) trait Problem {
    type Move: Copy;

    /// A random move.
    fn propose(&self, draw: &mut Draw) -> Self::Move;

    /// ΔE less the [`Self::surcharge`]. Nothing changes.
    fn cost(&self, change: Self::Move) -> i64;

    /// A part of ΔE that is never negative and seldom positive. Most moves are rejected without it.
    #[inline(always)]
    fn surcharge(&self, _: Self::Move) -> i64 {
        0
    }

    fn make(&mut self, change: Self::Move, delta: i64);

    /// The energy that is reported, and that stops a leg.
    fn energy(&self) -> u64;
}

/// A run of steps over which one [`Gate`] holds.
#[derive(Clone, Copy)]
pub(crate) struct Leg<'a> {
    pub(crate) gate: &'a Gate,
    pub(crate) thermostat: &'a Thermostat,
    /// On a board, favour attacked queens instead of using the gate.
    pub(crate) focus: Option<&'a Focus>,
    pub(crate) first_step: u64,
    pub(crate) steps: u64,
    /// The leg ends early with a move that takes the energy below this.
    pub(crate) stop_below: u64,
}

#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Walked {
    pub(crate) steps: u64,
    pub(crate) accepted: u64,
}

impl std::ops::AddAssign for Walked {
    fn add_assign(&mut self, more: Self) {
        self.steps += more.steps;
        self.accepted += more.accepted;
    }
}

impl Leg<'_> {
    /// Repeats `step`, which is given the step's number and returns the new energy if it moved.
    #[inline(always)]
    pub(crate) fn repeat(
        self,
        stream: &mut Stream,
        mut step: impl FnMut(&mut Stream, u64) -> Option<u64>,
    ) -> Walked {
        // A local copy lets the generator live in registers.
        let mut local = stream.clone();
        let (mut number, end, mut accepted) = (self.first_step, self.first_step + self.steps, 0);
        while number < end {
            let moved = step(&mut local, number);
            number += 1;
            if let Some(energy) = moved {
                accepted += 1;
                if energy < self.stop_below {
                    break;
                }
            }
        }
        *stream = local;
        Walked { steps: number - self.first_step, accepted }
    }

    /// Proposes one move and accepts or rejects it.
    #[inline(always)]
    pub(crate) fn step(
        self,
        problem: &mut impl Problem,
        stream: &mut Stream,
        number: u64,
    ) -> Option<u64> {
        let mut draw = stream.draw();
        let change = problem.propose(&mut draw);
        let coin = draw.coin();
        let least_delta = problem.cost(change);
        if self.gate.surely_rejects(least_delta, coin) {
            return None;
        }
        // Not always rare, but the hint keeps the registers for the rejections.
        std::hint::cold_path();
        let delta = least_delta + problem.surcharge(change);
        if !self.accepts(delta, coin, number) {
            return None;
        }
        problem.make(change, delta);
        Some(problem.energy())
    }

    #[inline(always)]
    pub(crate) fn accepts(self, delta: i64, coin: u64, number: u64) -> bool {
        self.gate.accepts(delta, coin, || self.thermostat.beta(number))
    }

    #[inline(never)]
    pub(crate) fn walk(self, problem: &mut impl Problem, stream: &mut Stream) -> Walked {
        self.repeat(stream, |stream, number| self.step(problem, stream, number))
    }
}
