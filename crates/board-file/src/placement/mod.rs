//! Turns the numbers of a list into boards: decides their shape, size and base.

mod entries;
pub(crate) mod matrix;
pub(crate) mod series;
pub(crate) mod stated;
pub(crate) mod survey;

pub(crate) use entries::Entries;
