//! A zero-variance control variate for the mean energy, from moves that are evaluated but not made
//! (Assaraf and Caffarel, Phys. Rev. Lett. 83, 4682, 1999).

use serde::{Deserialize, Serialize};

/// The variate has uncorrelated noise of its own, so a little less than the regression serves best.
const SHRINKAGE: f64 = 0.9;

/// The zero-variance control variate D = Σ ΔE / (1 + e^(βΔE)) over some moves: the expected change
/// of energy, were each made with Barker's probability.
///
/// By detailed balance its mean is 0 in equilibrium, and it is negative in a state whose energy is
/// above the mean. So it estimates how far a chain's mean energy lies from the true one.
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

    /// E − ⟨E⟩ ≈ D · var E / cov(E, D), where cov(E, D) = −½ Σ ΔE² / (1 + e^(βΔE)).
    /// `None` if no move was noted.
    pub(crate) fn excess(self, energy_variance: f64) -> Option<f64> {
        (self.squares > 0.0)
            .then(|| -2.0 * SHRINKAGE * energy_variance * self.changes / self.squares)
    }
}
