//! A control variate for the mean energy, from moves that are looked at but not made.

use serde::{Deserialize, Serialize};

/// The drift also has quick noise of its own, so a little less than the regression serves best.
const SHRINKAGE: f64 = 0.9;

/// How the energy would change under some moves, each made with Barker's probability.
///
/// In equilibrium the changes cancel, and a state whose energy is above the mean shows it by a
/// negative sum. So the drift says how far a chain's mean energy lies from the true one.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Drift {
    changes: f64,
    squares: f64,
}

impl Drift {
    /// Notes so many `moves` of this ΔE. Each must be as likely to be looked at as the move that
    /// undoes it is from the other side.
    pub fn add(&mut self, beta: f64, delta: i64, moves: u64) {
        let change = delta as f64 * moves as f64 / (1.0 + (beta * delta as f64).exp());
        self.changes += change;
        self.squares += change * delta as f64;
    }

    pub(crate) fn plus(self, more: Self) -> Self {
        Self { changes: self.changes + more.changes, squares: self.squares + more.squares }
    }

    /// The regression of the energy on the drift, whose covariance is minus half of the squares.
    /// `None` if no move was noted.
    pub(crate) fn excess(self, energy_variance: f64) -> Option<f64> {
        (self.squares > 0.0)
            .then(|| -2.0 * SHRINKAGE * energy_variance * self.changes / self.squares)
    }
}
