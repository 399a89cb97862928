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

    /// The number of cells, which fits a word of 64 bits.
    pub(crate) fn cells(self, n: usize) -> usize {
        n.saturating_pow(self.dimensions() as u32)
    }

    /// Numbers the cells in ascending order.
    #[inline(always)]
    pub(crate) fn index(self, n: usize, [x, y, z]: Cell) -> usize {
        let plane = x as usize * n + y as usize;
        if self == Self::Cube { plane * n + z as usize } else { plane }
    }

    /// The cell with this [`Self::index`].
    pub(crate) fn cell(self, n: usize, index: usize) -> Cell {
        let cell = match self {
            Self::Board => [index / n, index % n, 0],
            Self::Cube => [index / n / n, index / n % n, index % n],
        };
        cell.map(|at| at as u32)
    }

    pub(super) fn holds(self, n: usize, cell: Cell) -> bool {
        let (used, unused) = cell.split_at(self.dimensions());
        used.iter().all(|&at| (at as usize) < n) && unused.iter().all(|&z| z == 0)
    }

    pub(super) fn check_cell(self, n: usize, cell: Cell, noun: &str) -> Result<(), Invalid> {
        let used = &cell[..self.dimensions()];
        require!(self.holds(n, cell), "the {noun} {used:?} is outside a {self} of N = {n}");
        Ok(())
    }

    pub(crate) fn check_size(self, n: usize) -> Result<(), Invalid> {
        require!(n >= 1, "the size must be at least 1");
        require!(n <= self.max_n(), "a {self} can have at most N = {}, not {n}", self.max_n());
        Ok(())
    }
}

/// `[x, y, z]` in a cube, or `[row, column, 0]` on a board. Coordinates count from 0.
pub type Cell = [u32; 3];
