//! Running a checked count or sweep into its folder.

mod custom;
mod experiment;
#[cfg(test)]
mod fault_tests;
mod recorder;
mod rows;
mod session;
mod summariser;
mod work;

pub use custom::CustomSweep;
pub use experiment::Experiment;
pub use session::Outcome;
