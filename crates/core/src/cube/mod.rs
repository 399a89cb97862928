//! N² queens in an N×N×N cube.

mod auto;
mod cuts;
mod defects;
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

pub(crate) use auto::CubeAuto;
pub(crate) use cuts::CutSearch;
pub(crate) use problem::CubeProblem;
pub use space::Space;
pub use start::Start;
pub(crate) use start::{first_sites, sites_of};
pub(crate) use state::{Cube, Rules, StoredCube};
