//! Uniform solutions from a swap chain.
//!
//! In equilibrium every solution is equally likely, but the first that a chain hits is not: it
//! favours those that are easy to reach. So a chain is thinned: its states are taken at fixed steps,
//! several mixing times apart, and the first of those that is a solution is kept.

use queens_mcmc::{Problem, Stream, Temperature};

use super::pilot::{BURN_IN_GAPS, GAP, Mixing, MixingPilot};
use crate::engine::Arrangement;
use crate::walker::Walker;
use crate::{Puzzle, Queens};

/// A chain cools through this many temperatures, in one gap in all, and then burns in.
const COOLING_STAGES: u64 = 16;

/// A β, and the gap between the states that are taken there.
#[derive(Debug)]
pub(super) struct Thinning {
    puzzle: Puzzle,
    cooling: Vec<Temperature>,
    temperature: Temperature,
    gap: u64,
}

impl Thinning {
    /// Chooses the β at which a sample costs least, by following chains from `solutions`, which
    /// were found independently. Returns `None` if the chains do not mix, or `keep_going` said no.
    pub(super) fn new(
        puzzle: Puzzle,
        solutions: &[Queens],
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let Mixing { beta, mixing_time, .. } =
            MixingPilot::new(&puzzle, solutions, keep_going).cheapest(stream)?;
        let stage = |stage| Temperature::informed(beta * stage as f64 / COOLING_STAGES as f64);
        let cooling = (0..COOLING_STAGES).map(stage).collect();
        let (temperature, gap) = (Temperature::informed(beta), GAP * mixing_time);
        Some(Self { puzzle, cooling, temperature, gap })
    }

    /// One solution, from a chain of its own. Returns `None` as soon as `keep_going` says no.
    pub(super) fn draw(&self, mut stream: Stream, keep_going: &dyn Fn() -> bool) -> Option<Queens> {
        let mut board = Walker::on_board(&self.puzzle, None, &mut stream).with_focus();
        let mut walk = |board: &mut Walker, temperature: &Temperature, steps: u64| {
            const BLOCK: u64 = 1 << 20;
            (0..steps).step_by(BLOCK as usize).try_for_each(|done| {
                board.walk(temperature.segment(BLOCK.min(steps - done)), &mut stream);
                keep_going().then_some(())
            })
        };
        for temperature in &self.cooling {
            walk(&mut board, temperature, self.gap.div_ceil(COOLING_STAGES))?;
        }
        walk(&mut board, &self.temperature, BURN_IN_GAPS * self.gap)?;
        while board.energy() > 0 {
            walk(&mut board, &self.temperature, self.gap)?;
        }
        Some(board.queens())
    }
}
