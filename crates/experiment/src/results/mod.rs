//! Pooling the finished jobs of a run into its summaries.

mod contents;
mod counts;
mod density;
mod ladders;
mod pooled;
mod tally;

pub(crate) use contents::Contents;
pub(crate) use pooled::{Results, Snapshot};
