//! A control variate for the mean energy.

use serde::{Deserialize, Serialize};

use crate::draw::CERTAIN;

/// The martingale Σ ΔE·(accepted − p) over proposals, where p is the probability of accepting.
///
/// It has mean zero whatever the state, and it explains much of the noise in a chain's mean
/// energy, so a ladder subtracts it. It is in fixed point, so that it does not depend on where
/// blocks end.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct ControlVariate(i64);

impl ControlVariate {
    const FRACTION_BITS: u32 = 32;

    /// Notes a proposal whose coin must fall below `threshold`.
    #[inline(always)]
    pub fn offer(&mut self, delta: i64, threshold: u64) {
        let probability = threshold.min(CERTAIN) >> (CERTAIN.ilog2() - Self::FRACTION_BITS);
        self.0 = self.0.wrapping_sub(delta.wrapping_mul(probability as i64));
    }

    /// Notes that its coin did.
    #[inline(always)]
    pub fn accept(&mut self, delta: i64) {
        self.0 = self.0.wrapping_add(delta << Self::FRACTION_BITS);
    }

    pub(crate) fn energy(self) -> f64 {
        self.0 as f64 / (1u64 << Self::FRACTION_BITS) as f64
    }

    #[inline(always)]
    pub(crate) fn plus(self, more: Self) -> Self {
        Self(self.0.wrapping_add(more.0))
    }
}
