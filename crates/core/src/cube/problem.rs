//! A cube in whichever space its rules name.

use queens_mcmc::Pilot;
use serde::{Deserialize, Serialize};

use super::moves::{Columns, Free, Heights};
use super::space::Space;
use super::state::{Cube, StoredCube};
use crate::engine::one_of;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Tagged", into = "Tagged")]
pub(crate) enum CubeProblem {
    Free(Free),
    Heights(Heights),
    Columns(Columns),
}
one_of!(CubeProblem: Free, Heights, Columns);

impl CubeProblem {
    /// A cube freezes by β = 5, and then no wait is long enough.
    pub(crate) fn pilot(&self) -> Pilot {
        let mut pilot = Pilot::new(queens_mcmc::Problem::state(self).len(), 5.0);
        pilot.slowest = 20.0;
        pilot
    }
}

impl From<Cube> for CubeProblem {
    fn from(cube: Cube) -> Self {
        match cube.rules.space {
            Space::Free => Self::Free(Free(cube)),
            Space::Heights => Self::Heights(Heights(cube)),
            Space::Columns => Self::Columns(Columns(cube)),
        }
    }
}

impl From<CubeProblem> for StoredCube {
    fn from(problem: CubeProblem) -> Self {
        let (CubeProblem::Free(Free(cube))
        | CubeProblem::Heights(Heights(cube))
        | CubeProblem::Columns(Columns(cube))) = problem;
        cube.into()
    }
}

/// Every saved state says whether it is a board or a cube.
#[derive(Serialize, Deserialize)]
enum Tagged {
    Cube(StoredCube),
}

impl From<Tagged> for CubeProblem {
    fn from(Tagged::Cube(stored): Tagged) -> Self {
        Cube::from(stored).into()
    }
}

impl From<CubeProblem> for Tagged {
    fn from(problem: CubeProblem) -> Self {
        Self::Cube(problem.into())
    }
}
