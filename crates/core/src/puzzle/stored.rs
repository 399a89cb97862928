//! The form in which a puzzle is saved. Saved jobs must go on, so these names never change.

use std::sync::Arc;

use queens_mcmc::Invalid;
use serde::{Deserialize, Serialize};

use super::{Blocked, Piece, Prices, Puzzle, Queens, Quota, Shape, Variation};

/// A field that is missing has the value of an ordinary, empty board.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Stored {
    n: usize,
    cube: bool,
    piece: Piece,
    wraps: bool,
    queens: Quota,
    prices: Option<Arc<Prices>>,
    attack_cost: Option<u32>,
    #[serde(rename = "cells")]
    pins: Vec<Vec<u32>>,
    blocked: Option<Arc<Blocked>>,
}

impl From<Puzzle> for Stored {
    fn from(Puzzle { shape, n, variation, pins, blocked }: Puzzle) -> Self {
        let Variation { piece, wrap: wraps, queens, prices, attack_cost } = variation;
        let pins = pins.iter().flat_map(|pins| pins.cells());
        let pins = pins.map(|cell| cell[..shape.dimensions()].to_vec()).collect();
        let (cube, attack_cost) = (shape == Shape::Cube, Some(attack_cost));
        Self { n, cube, piece, wraps, queens, prices, attack_cost, pins, blocked }
    }
}

impl TryFrom<Stored> for Puzzle {
    type Error = Invalid;

    fn try_from(stored: Stored) -> Result<Self, Invalid> {
        let Stored { n, cube, piece, wraps: wrap, queens, prices, attack_cost, pins, blocked } =
            stored;
        let shape = if cube { Shape::Cube } else { Shape::Board };
        let cell = |pin: &Vec<u32>| std::array::from_fn(|axis| pin.get(axis).copied().unwrap_or(0));
        let pinned = Queens::new(shape, n, pins.iter().map(cell).collect())?;
        let pins = (!pins.is_empty()).then(|| pinned.into());
        let variation =
            Variation { piece, wrap, queens, prices, attack_cost: attack_cost.unwrap_or(1) };
        let puzzle = Self { shape, n, variation, pins, blocked: None }.with_blocked(blocked);
        puzzle.check().map(|()| puzzle)
    }
}
