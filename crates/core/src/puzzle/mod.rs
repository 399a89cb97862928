//! The question: where the pieces stand, along which lines they attack, and what each cell costs.
//!
//! Everything else takes those rules from here. A fast kernel may be written for one kind of
//! puzzle, and says which; [`Puzzle::lines_through`] and [`Puzzle::cost`] serve any.

mod blocked;
mod piece;
mod queens;
mod shape;
mod stored;

use std::sync::Arc;

pub use blocked::Blocked;
pub(crate) use piece::{Piece, diagonals};
pub use queens::Queens;
use queens_mcmc::{Invalid, RungPool, require};
use serde::{Deserialize, Serialize};
pub use shape::{Cell, Shape};

use self::piece::intercept;
use crate::bits::Bits;

/// A bound on the entropy of a crystal, as a share of ln Z(0). That of the cube of 11 is 0.04 where
/// it takes over.
const CRYSTAL_SHARE: f64 = 0.1;

/// A board or cube, with its pins and blocked cells. The energy of some queens is the number of
/// pairs that share a line, plus the costs of their cells.
///
/// ```
/// use queens_core::{Blocked, Puzzle, Queens, Shape};
///
/// let puzzle = Puzzle::new(Shape::Board, 4).with_blocked(Some(Blocked::new(4, [[0, 1]])?.into()));
/// assert_eq!(puzzle.energy_of(&Queens::from_columns(vec![1, 3, 0, 2])?), 1);
/// assert_eq!(puzzle.energy_of(&Queens::from_columns(vec![2, 0, 3, 1])?), 0);
/// # Ok::<(), queens_core::Invalid>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "stored::Stored", into = "stored::Stored")]
pub struct Puzzle {
    shape: Shape,
    n: usize,
    piece: Piece,
    /// Whether lines go on round the edges, as on a torus.
    wraps: bool,
    pins: Option<Arc<Queens>>,
    /// Never an empty set that fits, so that a kernel can choose its loop by this.
    blocked: Option<Arc<Blocked>>,
}

impl Puzzle {
    /// N queens on an empty board, or N² in an empty cube.
    pub fn new(shape: Shape, n: usize) -> Self {
        Self { shape, n, piece: Piece::default(), wraps: false, pins: None, blocked: None }
    }

    /// With queens that must stay.
    pub fn with_pins(self, pins: Option<Arc<Queens>>) -> Self {
        Self { pins, ..self }
    }

    /// With cells that must stay empty. Each costs as much as one attack.
    pub fn with_blocked(self, blocked: Option<Arc<Blocked>>) -> Self {
        let fits = |blocked: &Blocked| (Shape::Board, blocked.n()) == (self.shape, self.n);
        Self { blocked: blocked.filter(|it| !(it.is_empty() && fits(it))), ..self }
    }

    #[cfg(test)]
    pub(crate) fn with_rules(self, piece: Piece, wraps: bool) -> Self {
        Self { piece, wraps, ..self }
    }

    /// Board or cube.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The side.
    #[inline(always)]
    pub fn n(&self) -> usize {
        self.n
    }

    /// How many queens are to be placed, the pins included.
    pub fn queens(&self) -> usize {
        self.shape.queens(self.n)
    }

    /// The queens that must stay.
    pub fn pins(&self) -> Option<&Arc<Queens>> {
        self.pins.as_ref()
    }

    /// The cells that must stay empty.
    #[inline(always)]
    pub fn blocked(&self) -> Option<&Arc<Blocked>> {
        self.blocked.as_ref()
    }

    /// Checks that the size is in range, that the cells belong here, and that no pin is blocked.
    ///
    /// # Errors
    /// With the first reason why not.
    pub fn check(&self) -> Result<(), Invalid> {
        let Self { shape, n, ref pins, ref blocked, .. } = *self;
        shape.check_size(n)?;
        if shape == Shape::Cube {
            require!(pins.is_none(), "pins work on the board only, not in the cube");
            require!(blocked.is_none(), "blocked cells work on the board only, not in the cube");
        }
        let fits = pins.iter().all(|pins| (pins.shape(), pins.n()) == (shape, n));
        require!(fits, "the pins are not those of a board of N = {n}");
        let fits = blocked.iter().all(|blocked| blocked.n() == n);
        require!(fits, "the blocked cells are not those of a board of N = {n}");
        for [row, column] in self.pinned() {
            let is_free = self.cost(row, column) == 0;
            require!(is_free, "the pin {row},{column} (counting from 0) is on a blocked cell");
        }
        Ok(())
    }

    /// The energy of `queens`, by a recount that shares nothing with the searches.
    pub fn energy_of(&self, queens: &Queens) -> u64 {
        let trespassers = self.blocked.as_ref().map_or(0, |it| it.trespassers(queens).count());
        queens.attacking_pairs(self.piece.directions(queens.shape()), self.wraps)
            + trespassers as u64
    }

    /// An empty pool for the ladders of this puzzle.
    pub fn rung_pool(&self) -> RungPool {
        RungPool::with_hidden_share(CRYSTAL_SHARE)
    }

    /// The numbers of all lines are below this.
    pub(crate) fn lines(&self) -> usize {
        self.piece.directions(self.shape).len() * self.lines_per_family()
    }

    fn lines_per_family(&self) -> usize {
        (2 * self.n).pow(self.shape.dimensions() as u32 - 1)
    }

    /// The number of the line through `cell` in each family.
    pub(crate) fn lines_through(&self, cell: [usize; 3]) -> impl Iterator<Item = usize> + use<> {
        let (n, wraps, dimensions) = (self.n, self.wraps, self.shape.dimensions());
        self.piece.directions(self.shape).iter().enumerate().map(move |(family, direction)| {
            let lead = direction.iter().position(|&step| step != 0).unwrap_or(0);
            (0..dimensions).filter(|&axis| axis != lead).fold(family, |line, axis| {
                let intercept = intercept(n, direction[axis], cell[lead], cell[axis]);
                line * 2 * n + if wraps { intercept % n } else { intercept }
            })
        })
    }

    /// What a queen on this cell of a board adds to the energy by itself.
    #[inline(always)]
    pub(crate) fn cost(&self, row: usize, column: usize) -> u32 {
        self.blocked.as_ref().is_some_and(|blocked| blocked.contains(row, column)).into()
    }

    /// Whether the lines are those of queens, and end at the edges. The fast kernels need that.
    pub(crate) fn is_ordinary(&self) -> bool {
        self.piece == Piece::Queen && !self.wraps
    }

    /// For a method that takes only such lines. The error completes "the method …".
    pub(crate) fn require_ordinary(&self) -> Result<(), &'static str> {
        self.is_ordinary().then_some(()).ok_or("takes only ordinary queens, and no torus")
    }

    /// Likewise, for one that also takes no cube.
    pub(crate) fn require_ordinary_board(&self) -> Result<(), &'static str> {
        let is_board = self.shape == Shape::Board;
        is_board.then_some(()).ok_or("works on the board only, not in the cube")?;
        self.require_ordinary()
    }

    /// Whether no cell is pinned or blocked.
    pub(crate) fn is_empty(&self) -> bool {
        self.free() == self.queens() && self.blocked.is_none()
    }

    /// With these cells of a board pinned too. They must be on it, and not yet pinned.
    pub(crate) fn with_more_pins(&self, cells: &[[usize; 2]]) -> Self {
        if cells.is_empty() {
            return self.clone();
        }
        let cells = self.pinned().chain(cells.iter().copied());
        let cells = cells.map(|[row, column]| [row as u32, column as u32, 0]).collect();
        let pins = Queens::new(self.shape, self.n, cells).expect("the cells are new, and inside");
        self.clone().with_pins(Some(pins.into()))
    }

    /// The pins, if some of them attack each other. No kernel takes such a puzzle.
    pub(crate) fn conflicting_pins(&self) -> Option<&Queens> {
        self.pins.as_deref().filter(|pins| self.energy_of(pins) > 0)
    }

    /// The pins of a board, ascending.
    pub(crate) fn pinned(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        self.pins.iter().flat_map(|pins| pins.rows_and_columns())
    }

    /// How many queens are not pinned.
    #[inline]
    pub(crate) fn free(&self) -> usize {
        self.queens().saturating_sub(self.pins.as_ref().map_or(0, |pins| pins.cells().len()))
    }

    pub(crate) fn pinned_rows(&self) -> Bits {
        let mut rows = Bits::new(self.n);
        self.pinned().for_each(|[row, _]| rows.toggle(row));
        rows
    }

    pub(crate) fn free_rows(&self) -> impl Iterator<Item = usize> + use<> {
        let pinned = self.pinned_rows();
        (0..self.n).filter(move |&row| !pinned.contains(row))
    }

    /// The cells, as part of the key of the random streams.
    pub(crate) fn identity(&self) -> String {
        let pins = self.pins.as_deref().map_or(0, Queens::fingerprint);
        match &self.blocked {
            Some(blocked) => format!("{pins} blocked {}", blocked.fingerprint()),
            None => pins.to_string(),
        }
    }
}

pub(crate) fn ln_factorial(n: usize) -> f64 {
    (2..=n).map(|factor| (factor as f64).ln()).sum()
}
