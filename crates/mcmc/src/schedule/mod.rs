//! β at each step.

mod curve;
mod interned;
mod parse;
mod table;
#[cfg(test)]
mod tests;
mod thermostat;

pub(crate) use curve::MAX_BETA;
pub use curve::Schedule;
pub use interned::TableLease;
pub(crate) use thermostat::Thermostat;
