//! How a puzzle differs from N ordinary queens on a board, or N² in a cube.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use queens_mcmc::Invalid;
use serde::{Deserialize, Serialize};

use super::piece::Piece;
use super::prices::Prices;

/// The rules of a [`Puzzle`](crate::Puzzle). The default is the ordinary one; change what you need.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variation {
    /// What stands on the cells. A cube takes only queens.
    pub piece: Piece,
    /// Whether lines go on round the edges, as on a torus.
    pub wrap: bool,
    /// How many pieces there are, the pins included.
    pub queens: Quota,
    /// What a piece pays for its cell.
    pub prices: Option<Arc<Prices>>,
    /// What an attacking pair adds to the energy, from 1 to [`Prices::MAX`].
    pub attack_cost: u32,
}

impl Default for Variation {
    fn default() -> Self {
        Self {
            piece: Piece::Queen,
            wrap: false,
            queens: Quota::Usual,
            prices: None,
            attack_cost: 1,
        }
    }
}

impl Variation {
    /// Whether the energy is anything but a number of attacks.
    pub(crate) fn has_costs(&self) -> bool {
        self.prices.is_some() || self.attack_cost != 1
    }

    /// The settings that differ from the default, as a message names them.
    pub(crate) fn marks(&self) -> impl Iterator<Item = String> {
        let marks = [
            (self.piece != Piece::Queen).then(|| format!("‹piece={}›", self.piece)),
            self.wrap.then(|| "‹wrap›".to_owned()),
            (self.queens != Quota::Usual).then(|| format!("‹queens={}›", self.queens)),
            self.prices.as_ref().map(|_| "‹prices›".to_owned()),
            (self.attack_cost != 1).then(|| "‹attack-cost›".to_owned()),
        ];
        marks.into_iter().flatten()
    }
}

/// How many queens are to be placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Quota {
    /// N on a board, one in each row and column. N² in a cube.
    #[default]
    Usual,
    /// So many, on any distinct cells. With N of them, that is a board's `free` space.
    Exactly(usize),
    /// As many as can stand with no attack.
    Most,
}

impl FromStr for Quota {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        match text.trim().to_ascii_lowercase().replace('_', "").as_str() {
            "usual" => Ok(Self::Usual),
            "most" => Ok(Self::Most),
            number => number.parse().map(Self::Exactly).map_err(|_| {
                Invalid::new(format!("`{text}` is neither a whole number of queens nor `most`"))
            }),
        }
    }
}

impl fmt::Display for Quota {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usual => f.pad("usual"),
            Self::Exactly(queens) => queens.fmt(f),
            Self::Most => f.pad("most"),
        }
    }
}
