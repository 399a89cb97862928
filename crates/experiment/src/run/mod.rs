//! Running a checked count or sweep into its folder.

mod experiment;
#[cfg(test)]
mod fault_tests;
mod recorder;
mod rows;
mod session;
mod summariser;

pub use experiment::Experiment;
pub use session::Outcome;
