//! Two pages that work offline: the [`Report`] of a run folder, and the live page of a [`Server`].
//!
//! Rust reduces the data to what is worth drawing. The scripts in `web/` draw it. A
//! [`Standing`] is the report's ranking, for front ends that must agree with it.

mod live;
mod page;
mod picture;
mod report;

pub use live::{Hub, Server};
pub use report::{Measure, Report, Standing};
