//! The form in which a puzzle is saved. Saved jobs must go on, so these names never change.

use std::sync::Arc;

use queens_mcmc::Invalid;
use serde::{Deserialize, Serialize};

use super::{Blocked, Piece, Puzzle, Queens, Shape};

/// A field that is missing has the value of an ordinary, empty board.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Stored {
    n: usize,
    cube: bool,
    piece: Piece,
    wraps: bool,
    #[serde(rename = "cells")]
    pins: Vec<Vec<u32>>,
    blocked: Option<Arc<Blocked>>,
}

impl From<Puzzle> for Stored {
    fn from(Puzzle { shape, n, piece, wraps, pins, blocked }: Puzzle) -> Self {
        let pins = pins.iter().flat_map(|pins| pins.cells());
        let pins = pins.map(|cell| cell[..shape.dimensions()].to_vec()).collect();
        Self { n, cube: shape == Shape::Cube, piece, wraps, pins, blocked }
    }
}

impl TryFrom<Stored> for Puzzle {
    type Error = Invalid;

    fn try_from(Stored { n, cube, piece, wraps, pins, blocked }: Stored) -> Result<Self, Invalid> {
        let shape = if cube { Shape::Cube } else { Shape::Board };
        let cell = |pin: &Vec<u32>| std::array::from_fn(|axis| pin.get(axis).copied().unwrap_or(0));
        let queens = Queens::new(shape, n, pins.iter().map(cell).collect())?;
        let pins = (!pins.is_empty()).then(|| queens.into());
        let puzzle = Self { shape, n, piece, wraps, pins, blocked: None }.with_blocked(blocked);
        puzzle.check().map(|()| puzzle)
    }
}
