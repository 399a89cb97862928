//! The problem that a puzzle's chains and ladders run: the kernel that is written for its kind.

#[cfg(test)]
mod tests;

use queens_mcmc::{Accept, Betas, Layout, Pilot, Stream};
use serde::{Deserialize, Serialize};

use crate::board::{FreeBoard, OpenLines, SwapBoard, VariedBoard};
use crate::cube::{CubeProblem, Rules, VariedCube, varied_sites};
use crate::engine::one_of;
use crate::{Puzzle, Queens, Shape, Simd, Space, Start};

/// The most steps for each queen that are spent on trying a layout.
const TRIAL_STEPS: u64 = 2_000_000;
/// This much warmer than where they settle, the queens of narrow lines move freely.
const MELTING_MARGIN: f64 = 1.0;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Walker {
    Board(Box<SwapBoard>),
    VariedBoard(Box<VariedBoard>),
    FreeBoard(Box<FreeBoard>),
    Cube(Box<CubeProblem>),
    VariedCube(Box<VariedCube>),
}
one_of!(Walker: Board, VariedBoard, FreeBoard, Cube, VariedCube);

impl Walker {
    /// A chain from `from`, repaired to a state of its space, or else from a uniformly random one.
    pub(crate) fn on_board(puzzle: &Puzzle, from: Option<&Queens>, stream: &mut Stream) -> Self {
        if puzzle.is_ordinary() {
            Self::Board(SwapBoard::new(puzzle, from, stream).into())
        } else if puzzle.is_permutation() {
            Self::VariedBoard(VariedBoard::new(puzzle, from, stream).into())
        } else {
            Self::FreeBoard(FreeBoard::new(puzzle, from, stream).into())
        }
    }

    /// Likewise for any puzzle. A cube is in its `free` space.
    pub(crate) fn of(
        puzzle: &Puzzle,
        from: Option<&Queens>,
        simd: Simd,
        stream: &mut Stream,
    ) -> Self {
        if puzzle.shape() == Shape::Board {
            return Self::on_board(puzzle, from, stream);
        }
        let (n, space, torus) = (puzzle.n(), Space::Free, puzzle.variation().wrap);
        let rules = Rules { n, space, torus, shuffle: 0.0, follow_ordinary: false, simd };
        let sites = varied_sites(puzzle, space, Start::Random, from, stream);
        Self::VariedCube(VariedCube::new(puzzle, rules, sites).into())
    }

    /// The largest side of a chain. The `free` space of a board has a bit for each cell.
    pub(crate) fn max_n(puzzle: &Puzzle) -> usize {
        match puzzle.shape() {
            Shape::Board if puzzle.is_permutation() => 100_000,
            Shape::Board => 10_000,
            Shape::Cube => Shape::Cube.max_n(),
        }
    }

    /// With informed proposals on the cold rungs, if its kernel has them.
    pub(crate) fn with_focus(mut self) -> Self {
        match &mut self {
            Self::Board(board) => board.enable_focus(),
            Self::FreeBoard(board) => board.enable_slides(),
            _ => {}
        }
        self
    }

    /// With this in place of the attack cost in the energy that it samples, if its puzzle has prices.
    pub(crate) fn with_penalty(mut self, penalty: u32) -> Self {
        match &mut self {
            Self::VariedBoard(board) => board.set_penalty(penalty.into()),
            Self::FreeBoard(board) => board.set_penalty(penalty.into()),
            Self::VariedCube(cube) => cube.set_penalty(penalty.into()),
            Self::Board(_) | Self::Cube(_) => {}
        }
        self
    }

    /// With the zero-variance control variate on the warm rungs, if its kernel has that.
    pub(crate) fn with_zero_variance(mut self, simd: Simd) -> Self {
        if let Self::Board(board) = &mut self {
            board.enable_bulk(simd);
        }
        self
    }

    /// A rough bound on the bytes of one state.
    pub(crate) fn memory(puzzle: &Puzzle) -> u64 {
        let n = puzzle.n() as u64;
        let state = match puzzle.shape() {
            Shape::Board if puzzle.is_permutation() => 61 * n,
            Shape::Board => 40 * n + n * n / 4 + 40 * puzzle.queens() as u64,
            Shape::Cube => {
                16 * n * n * n
                    + if puzzle.is_ordinary() && puzzle.is_empty() { 0 } else { 1 << 18 }
                    + 550 * n * n
                    + 40 * puzzle.queens().saturating_sub(n as usize * n as usize) as u64
            }
        };
        // Each state that is read from a checkpoint has prices of its own.
        state + puzzle.variation().prices.as_ref().map_or(0, |it| 5 * it.values().len() as u64)
    }

    /// Places the rungs by cooling this state, through `betas`. Returns `None` if `keep_going` said
    /// no first.
    pub(crate) fn cool(
        self,
        puzzle: &Puzzle,
        accept: Accept,
        betas: &Betas,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Layout> {
        // A board is usually solved well before this β.
        let queens = puzzle.free().max(2);
        let mut pilot = Pilot::new(queens, 2.0 * (queens as f64).ln() + 8.0);
        if puzzle.shape() == Shape::Cube {
            // A cube freezes by β = 5, and then no wait is long enough.
            (pilot.size, pilot.coldest, pilot.slowest) = (puzzle.free(), 5.0, 20.0);
        }
        pilot.accept = accept;
        pilot.run_through(betas, self, stream, keep_going)
    }

    /// As [`Self::cool`], for ladders that measure a board. Where a pilot could be trapped, a trial
    /// ladder checks its rungs.
    pub(crate) fn measuring_layout(
        puzzle: &Puzzle,
        accept: Accept,
        betas: &Betas,
        start: impl Fn(&mut Stream) -> Self,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Layout> {
        let mut layout = start(stream).cool(puzzle, accept, betas, stream, keep_going)?;
        let lines = OpenLines::of(puzzle);
        let seeks_solutions = puzzle.require_countable().is_ok() && puzzle.obstruction().is_none();
        if let Some(width) = lines.narrowest().filter(|_| seeks_solutions) {
            // A queen settles on the w open cells of its line where they outweigh the others, at
            // β = ln(N / w). A few such queens can then hold each other fast.
            let settles = (lines.usual_width() as f64 / width.max(1) as f64).ln();
            layout = layout.with_traps_from(settles - MELTING_MARGIN);
        }
        // A large, open board has so many solutions that no chain is ever far from one.
        if puzzle.n() > 100 && lines.are_wide() {
            return Some(layout);
        }
        layout.tried(TRIAL_STEPS * puzzle.free().max(20) as u64, start, stream, keep_going)
    }
}
