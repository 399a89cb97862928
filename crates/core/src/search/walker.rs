//! The problem of a search's chain or ladder, which is known only at run time.

use queens_mcmc::Pilot;
use serde::{Deserialize, Serialize};

use crate::board::{StoredBoard, SwapBoard};
use crate::cube::{Cube, CubeProblem, StoredCube};
use crate::engine::one_of;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub(super) enum Walker {
    Board(SwapBoard),
    Cube(Box<CubeProblem>),
}
one_of!(Walker: Board, Cube);

impl Walker {
    pub(super) fn pilot(&self) -> Pilot {
        match self {
            Self::Board(board) => board.pilot(),
            Self::Cube(cube) => cube.pilot(),
        }
    }
}

impl From<Cube> for Walker {
    fn from(cube: Cube) -> Self {
        Self::Cube(Box::new(cube.into()))
    }
}

#[derive(Serialize, Deserialize)]
enum Stored {
    Board(StoredBoard),
    Cube(StoredCube),
}

impl TryFrom<Stored> for Walker {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        match stored {
            Stored::Board(board) => board.try_into().map(Self::Board),
            Stored::Cube(cube) => Ok(Cube::from(cube).into()),
        }
    }
}

impl From<Walker> for Stored {
    fn from(walker: Walker) -> Self {
        match walker {
            Walker::Board(board) => Self::Board(board.into()),
            Walker::Cube(cube) => Self::Cube((*cube).into()),
        }
    }
}
