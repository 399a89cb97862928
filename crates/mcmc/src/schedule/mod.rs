//! β at each step.

mod curve;
mod parse;
mod table;
#[cfg(test)]
mod tests;
mod thermostat;

pub use curve::Schedule;
pub(crate) use thermostat::Thermostat;
