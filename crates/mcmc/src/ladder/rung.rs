//! What one ladder measured at one temperature.

use serde::{Deserialize, Serialize};

/// Averages at one temperature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rung {
    /// The inverse temperature.
    pub beta: f64,
    /// The logarithm of the sum of e^(−βE) over all states.
    pub ln_z: f64,
    /// The mean of E.
    pub mean_energy: f64,
    /// β² times the variance of E.
    pub heat_capacity: f64,
    /// The share of the steps that moved.
    pub accept_rate: f64,
    /// The share of the exchanges with the next colder rung that were accepted.
    pub swap_rate: Option<f64>,
}
