//! The board and the cube.

use queens_mcmc::{Invalid, named, require};

named! {
    /// Where the queens stand.
    pub enum Shape: "problem" {
        /// An N×N board, for N queens.
        Board,
        /// An N×N×N cube, for N² queens.
        Cube,
    }
}

impl Shape {
    /// The number of queens in a full arrangement of side `n`.
    pub fn queens(self, n: usize) -> usize {
        match self {
            Self::Board => n,
            Self::Cube => n * n,
        }
    }

    /// The number of coordinates that name a cell.
    pub fn dimensions(self) -> usize {
        match self {
            Self::Board => 2,
            Self::Cube => 3,
        }
    }

    /// The largest side that this crate can hold.
    pub const fn max_n(self) -> usize {
        match self {
            Self::Board => 2_000_000_000,
            Self::Cube => 200,
        }
    }

    pub(crate) fn check_size(self, n: usize) -> Result<(), Invalid> {
        require!(n >= 1, "the size must be at least 1");
        require!(n <= self.max_n(), "a {self} can have at most N = {}, not {n}", self.max_n());
        Ok(())
    }
}

/// `[x, y, z]` in a cube, or `[row, column, 0]` on a board. Coordinates count from 0.
pub type Cell = [u32; 3];
