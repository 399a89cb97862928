//! The mixing time of a chain among solutions, and the β at which that makes a sample cheapest.

use queens_mcmc::{Problem, Stream, Temperature};

use crate::board::{OpenLines, Outlook};
use crate::walker::Walker;
use crate::{Puzzle, Queens};

/// Thinned states are this many mixing times apart. In one, a solution loses three quarters of the queens
/// that it does not share with an unrelated one.
pub(super) const GAP: u64 = 4;
pub(super) const BURN_IN_GAPS: u64 = 3;
/// This many solutions are followed at each β.
const TRIALS: u64 = 24;
const BETA_STEP: f64 = 0.7;
/// The steps for each queen that a solution is given to be forgotten, at each attempt.
const PATIENCES: [u64; 5] = [400, 1600, 6400, 25_600, 102_400];
/// A narrow line is watched up to this width.
const TIGHT: usize = 12;

/// What the pilot saw at one β.
pub(super) struct Mixing {
    pub(super) beta: f64,
    pub(super) mixing_time: u64,
    share_solved: f64,
}

impl Mixing {
    /// The steps to one sample.
    fn cost(&self) -> f64 {
        (GAP * self.mixing_time) as f64 * ((1 + BURN_IN_GAPS) as f64 + 1.0 / self.share_solved)
    }
}

pub(super) struct MixingPilot<'a> {
    puzzle: &'a Puzzle,
    solutions: &'a [Queens],
    /// The tight lines on which the solutions differ. Their queens can stay put long after all the
    /// others have moved, so each is watched by itself.
    tight: Vec<TightLine>,
    is_crowded: bool,
    keep_going: &'a dyn Fn() -> bool,
}

#[derive(Clone, Copy)]
enum TightLine {
    /// By its place among the rows without a pin, as a chain's state has it.
    Row(usize),
    Column(u32),
}

impl TightLine {
    fn queen(self, state: &[u32]) -> Option<usize> {
        match self {
            Self::Row(row) => Some(state[row] as usize),
            Self::Column(column) => state.iter().position(|&at| at == column),
        }
    }
}

fn tight_lines(puzzle: &Puzzle, lines: &OpenLines) -> Vec<TightLine> {
    let rows: Vec<usize> = puzzle.free_rows().collect();
    let tight = lines.narrow(TIGHT).skip(lines.narrow(1).count()).map(|line| match line.axis {
        0 => TightLine::Row(rows.partition_point(|&row| row < line.number)),
        _ => TightLine::Column(line.number as u32),
    });
    tight.collect()
}

/// The rows in which two boards agree.
fn overlap(first: &[u32], second: &[u32]) -> usize {
    first.iter().zip(second).filter(|(a, b)| a == b).count()
}

impl<'a> MixingPilot<'a> {
    pub(super) fn new(
        puzzle: &'a Puzzle,
        solutions: &'a [Queens],
        keep_going: &'a dyn Fn() -> bool,
    ) -> Self {
        let lines = OpenLines::of(puzzle);
        let (tight, is_crowded) = (tight_lines(puzzle, &lines), lines.are_crowded());
        let mut pilot = Self { puzzle, solutions, tight, is_crowded, keep_going };
        let boards: Vec<_> = (0..solutions.len() as u64).map(|at| pilot.start(at)).collect();
        // On a large board, the search fills the tight lines of all its solutions in one way.
        let is_one_way = puzzle.is_ordinary() && matches!(Outlook::of(puzzle), Outlook::Opening(_));
        pilot.tight.retain(|line| {
            let first = line.queen(boards[0].state());
            is_one_way || boards.iter().any(|board| line.queen(board.state()) != first)
        });
        pilot
    }

    fn start(&self, trial: u64) -> Walker {
        let from = &self.solutions[trial as usize % self.solutions.len()];
        // A whole board leaves nothing to draw.
        Walker::on_board(self.puzzle, Some(from), &mut Stream::for_job("", 0, 0)).with_focus()
    }

    /// `None` if no β will do, or `keep_going` said no.
    pub(super) fn cheapest(&self, stream: &mut Stream) -> Option<Mixing> {
        // An open board is solved about half of the time at ln N + 1.5. A crowded one may need to be
        // colder to be solved at all, or warmer to move.
        let queens = self.puzzle.free().max(2);
        let is_tough = self.is_crowded || !self.puzzle.is_ordinary();
        let coldest = (queens as f64).ln() + if is_tough { 3.5 } else { 1.5 };
        PATIENCES.into_iter().find_map(|patience| {
            let (betas, mut best) =
                ((0..).map(|warmer| coldest - BETA_STEP * f64::from(warmer)), None::<Mixing>);
            for beta in betas.take_while(|&beta| beta > 0.0) {
                match self.measure(beta, patience * queens.max(10) as u64, stream) {
                    Some(mixing)
                        if best.as_ref().is_none_or(|best| mixing.cost() < best.cost()) =>
                    {
                        best = Some(mixing)
                    }
                    _ if best.is_some() => break,
                    _ => {}
                }
            }
            best
        })
    }

    /// `None` if a solution is remembered for over `patience` steps, or the chains seldom find one
    /// once they have forgotten theirs.
    fn measure(&self, beta: f64, patience: u64, stream: &mut Stream) -> Option<Mixing> {
        let (temperature, n) = (Temperature::informed(beta), self.puzzle.queens());
        let stride = self.puzzle.free().max(8) as u64;
        let mut walk = |board: &mut Walker| {
            (self.keep_going)().then(|| board.walk(temperature.segment(stride), stream).steps)
        };
        let (mut mixing_time, mut looks, mut solved) = (0, 0u64, 0u64);
        for trial in 0..TRIALS {
            let mut board = self.start(trial);
            let first = board.state().clone();
            let shared = overlap(&first, self.start(trial + 1).state());
            // Where the solutions are nearly alike, only leaving them shows that a chain moves.
            let forgotten = (shared + (n - shared) / 4).min(n - self.puzzle.free().div_ceil(3));
            let (mut steps, mut unmoved, mut is_forgotten) = (0, self.tight.clone(), false);
            while !is_forgotten || !unmoved.is_empty() {
                steps += walk(&mut board).filter(|_| steps < patience)?;
                is_forgotten |= overlap(&first, board.state()) <= forgotten;
                if board.energy() == 0 {
                    unmoved.retain(|line| line.queen(board.state()) == line.queen(&first));
                }
            }
            mixing_time += steps;
            for _ in 0..(2 * steps).max(patience / 16) / stride {
                walk(&mut board)?;
                (looks, solved) = (looks + 1, solved + u64::from(board.energy() == 0));
            }
            // A β that is plainly too warm is not worth the other trials.
            (2 * solved + 4 >= trial).then_some(())?;
        }
        let share_solved = solved as f64 / looks as f64;
        (solved >= TRIALS).then_some(Mixing {
            beta,
            mixing_time: (mixing_time / TRIALS).max(stride),
            share_solved,
        })
    }
}
