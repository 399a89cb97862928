//! The kernels for queens in an N×N×N cube, whose lines may wrap.
//!
//! A cube has a solution when N is coprime to 210: a *lattice* z = ax + by + c (mod N). At other
//! sizes the lowest known energies are *crystals*: pieces of a lattice of a nearby period, whose
//! *defects*, the queens that had to be added or moved, lie mostly at the faces. So the default
//! search anneals such pieces (`cuts`, by the moves of `defects`). Where that does not apply, `auto`
//! anneals from a random start, and on the torus it lets a crystal nucleate (`stacking`).

mod auto;
mod cuts;
mod defects;
mod field;
mod heat_bath;
mod lattice;
mod lines;
mod moves;
mod problem;
mod shuffle;
mod space;
mod stacking;
mod start;
mod state;
#[cfg(test)]
mod tests;
mod varied;

pub(crate) use auto::CubeAuto;
pub(crate) use cuts::CutSearch;
pub(crate) use lattice::Lattice;
pub(crate) use problem::CubeProblem;
pub use space::Space;
pub use start::Start;
pub(crate) use start::{check_pins, first_sites, sites_of, varied_sites};
pub(crate) use state::{Cube, Rules};
pub(crate) use varied::VariedCube;
