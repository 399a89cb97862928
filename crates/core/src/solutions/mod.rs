//! The solutions themselves: all of them in a list, or some drawn uniformly.

mod find;
mod list;
mod packed;
mod pilot;
mod sample;
mod thinning;

pub use list::{Lister, Listing, Subtree};
pub use sample::{SampleMethod, Sampler};
