//! Uniform solutions from a swap chain.
//!
//! In equilibrium every solution is equally likely, but the first that a chain hits is not: it
//! favours those that are easy to reach. So a chain is looked at on a fixed timetable, with looks
//! so far apart that it forgets one before the next, and is kept when it is solved at a look.

use queens_mcmc::{Problem, Stream, Temperature};

use crate::Queens;
use crate::board::{Instance, SwapBoard};
use crate::engine::Arrangement;

/// Looks are this many memory times apart. In one, a solution loses three quarters of the queens
/// that it does not share with an unrelated one.
const GAP: u64 = 4;
/// A chain cools through this many temperatures, in one gap in all, and then burns in.
const COOLING_STAGES: u64 = 16;
const BURN_IN_GAPS: u64 = 3;
/// The pilot follows this many solutions for each β.
const TRIALS: u64 = 24;
const BETA_STEP: f64 = 0.7;

/// A β, and when to look at a chain there.
#[derive(Debug)]
pub(super) struct Timetable {
    instance: Instance,
    cooling: Vec<Temperature>,
    temperature: Temperature,
    gap: u64,
}

/// What the pilot saw at one β.
struct Mixing {
    beta: f64,
    memory: u64,
    share_solved: f64,
}

impl Mixing {
    /// The steps to one sample.
    fn cost(&self) -> f64 {
        (GAP * self.memory) as f64 * ((1 + BURN_IN_GAPS) as f64 + 1.0 / self.share_solved)
    }
}

impl Timetable {
    /// Chooses the β at which a sample costs least, by following chains from `solutions`, which
    /// were found independently. Returns `None` as soon as `keep_going` says no.
    pub(super) fn new(
        instance: Instance,
        solutions: &[Queens],
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let pilot = Pilot { instance: &instance, solutions, keep_going };
        // An open board is solved about half of the time at this β. One that is crowded freezes
        // there, and must be warmer.
        let coldest = (instance.free().max(2) as f64).ln()
            + 1.5
            + if instance.is_crowded() { 2.0 } else { 0.0 };
        let (mut best, mut patience) = (None::<Mixing>, 400 * instance.free().max(10) as u64);
        while best.is_none() {
            keep_going().then_some(())?;
            let betas = (0..).map(|warmer| coldest - BETA_STEP * f64::from(warmer));
            for beta in betas.take_while(|&beta| beta > 0.0) {
                match pilot.watch(beta, patience, stream) {
                    Some(mixing)
                        if best.as_ref().is_none_or(|best| mixing.cost() < best.cost()) =>
                    {
                        best = Some(mixing)
                    }
                    _ if best.is_some() => break,
                    _ => {}
                }
            }
            patience = patience.saturating_mul(4);
        }
        keep_going().then_some(())?;
        let Mixing { beta, memory, .. } = best?;
        let stage = |stage| Temperature::informed(beta * stage as f64 / COOLING_STAGES as f64);
        let cooling = (0..COOLING_STAGES).map(stage).collect();
        Some(Self {
            instance,
            cooling,
            temperature: Temperature::informed(beta),
            gap: GAP * memory,
        })
    }

    /// One solution, from a chain of its own. Returns `None` as soon as `keep_going` says no.
    pub(super) fn draw(&self, mut stream: Stream, keep_going: &dyn Fn() -> bool) -> Option<Queens> {
        let mut board = SwapBoard::new(&self.instance, None, &mut stream).ready_for_focus();
        let mut walk = |board: &mut SwapBoard, temperature: &Temperature, steps: u64| {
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

struct Pilot<'a> {
    instance: &'a Instance,
    solutions: &'a [Queens],
    keep_going: &'a dyn Fn() -> bool,
}

/// The rows in which two boards agree.
fn overlap(first: &[u32], second: &[u32]) -> usize {
    first.iter().zip(second).filter(|(a, b)| a == b).count()
}

impl Pilot<'_> {
    /// `None` if a solution is remembered for over `patience` steps, or the chains seldom find one
    /// once they have forgotten theirs.
    fn watch(&self, beta: f64, patience: u64, stream: &mut Stream) -> Option<Mixing> {
        let (temperature, n) = (Temperature::informed(beta), self.instance.n);
        let stride = self.instance.free().max(8) as u64;
        let start = |trial: u64, stream: &mut Stream| {
            let from = &self.solutions[trial as usize % self.solutions.len()];
            SwapBoard::new(self.instance, Some(from), stream).ready_for_focus()
        };
        let mut memory = 0;
        let (mut looks, mut solved) = (0u64, 0u64);
        for trial in 0..TRIALS {
            let mut board = start(trial, stream);
            let first = board.state().clone();
            let shared = overlap(&first, start(trial + 1, stream).state());
            // Where the solutions are nearly alike, only leaving them shows that a chain moves.
            let forgotten = (shared + (n - shared) / 4).min(n - self.instance.free().div_ceil(3));
            let mut steps = 0;
            while overlap(&first, board.state()) > forgotten {
                (steps < patience && (self.keep_going)()).then_some(())?;
                steps += board.walk(temperature.segment(stride), stream).steps;
            }
            memory += steps;
            for _ in 0..(4 * steps).max(patience / 16) / stride {
                board.walk(temperature.segment(stride), stream);
                (looks, solved) = (looks + 1, solved + u64::from(board.energy() == 0));
            }
        }
        let share_solved = solved as f64 / looks as f64;
        (solved >= TRIALS).then_some(Mixing {
            beta,
            memory: (memory / TRIALS).max(stride),
            share_solved,
        })
    }
}
