//! Pooling the finished jobs of a run into its summaries.

pub(crate) mod tally;
