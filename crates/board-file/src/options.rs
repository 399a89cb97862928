//! What the caller knows about a file.

use std::str::FromStr;

use itertools::Itertools;
use queens_core::{Cell, Shape};

/// The number of the first row and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// Coordinates run from 0 to N − 1.
    Zero,
    /// Coordinates run from 1 to N.
    One,
}

impl Base {
    /// 0 or 1.
    pub fn first(self) -> u32 {
        u32::from(self == Self::One)
    }
}

/// The cell with these coordinates, which count from `first`.
///
/// # Errors
/// When it is outside.
#[doc(hidden)]
pub fn cell_at(coordinates: &[u32], shape: Shape, n: usize, first: u32) -> Result<Cell, String> {
    if coordinates.iter().all(|at| at.checked_sub(first).is_some_and(|at| (at as usize) < n)) {
        return Ok(std::array::from_fn(|axis| coordinates.get(axis).map_or(0, |at| at - first)));
    }
    let axes = if shape == Shape::Board { "rows and columns" } else { "coordinates" };
    let (cell, last) = (coordinates.iter().join(","), n - 1 + first as usize);
    Err(format!("{cell} is outside a {shape} of N = {n}, whose {axes} run from {first} to {last}"))
}

impl FromStr for Base {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim() {
            "0" => Ok(Self::Zero),
            "1" => Ok(Self::One),
            _ => Err(format!("unknown base `{text}`; choose 0 or 1")),
        }
    }
}

/// What the caller knows about a file. A file that contradicts it is refused.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The numbering. Drawings, chess notation and files that state their own ignore it.
    pub base: Option<Base>,
    /// The side.
    pub n: Option<usize>,
    /// Board or cube.
    pub shape: Option<Shape>,
    /// Without a `shape`, what can be a board is one, and only what cannot may be a cube.
    #[doc(hidden)]
    pub prefers_board: bool,
    /// The file lists pins: it may be empty, and a lone line `4,1` is one cell, not two columns.
    pub pins: bool,
    /// There may be any number of queens, on any cells. Lines of columns may then have −1 for an
    /// empty row.
    pub is_free: bool,
    /// Whether the first line of numbers is a header or the size, and so holds no queen.
    pub header: Option<bool>,
    /// The file is an instance: pins, and blocked cells, which are otherwise refused.
    pub(crate) instance: bool,
    /// For [`read_instance`](crate::read_instance): the file has nothing but blocked cells, whatever
    /// it calls them.
    pub all_blocked: bool,
    /// How the source's language counts, which decides where the coordinates do not.
    pub(crate) usual_base: Option<Base>,
}

impl ReadOptions {
    /// What `read` gives, with [`Self::prefers_board`] heeded. A refusal is that of the board.
    pub(crate) fn in_preferred_shape<T, E>(
        &self,
        read: impl Fn(&Self) -> Result<T, E>,
        is_cube: impl Fn(&T) -> bool,
    ) -> Result<T, E> {
        if !self.prefers_board || self.shape.is_some() {
            return read(self);
        }
        read(&Self { shape: Some(Shape::Board), ..self.clone() })
            .or_else(|refusal| read(self).ok().filter(is_cube).ok_or(refusal))
    }
}
