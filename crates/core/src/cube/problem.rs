//! A cube in whichever space its rules name.

use serde::{Deserialize, Serialize};

use super::moves::{Columns, Free, Heights};
use super::space::Space;
use super::state::{Cube, StoredCube};
use crate::engine::one_of;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "StoredCube", into = "StoredCube")]
pub(crate) enum CubeProblem {
    Free(Free),
    Heights(Heights),
    Columns(Columns),
}
one_of!(CubeProblem: Free, Heights, Columns);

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

impl From<StoredCube> for CubeProblem {
    fn from(stored: StoredCube) -> Self {
        Cube::from(stored).into()
    }
}

/// The only kind of state in the cube's default search, under the name that any saved state has.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum OnlyCube {
    Cube(CubeProblem),
}
one_of!(OnlyCube: Cube);
