//! The solutions themselves: all of them in a list, or some drawn uniformly.

mod chain;
mod find;
mod list;
mod pilot;
mod sample;

pub use list::{Lister, Listing, Subtree};
pub use sample::{SampleMethod, Sampler};
