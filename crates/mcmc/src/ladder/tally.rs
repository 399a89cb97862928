//! What one rung of a ladder has seen.

use serde::{Deserialize, Serialize};

use super::histogram::Histogram;
use crate::control_variate::ControlVariate;
use crate::segment::Walked;
use crate::zero_variance::Drift;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Tally {
    #[serde(flatten)]
    pub(super) energies: Histogram,
    pub(super) walked: Walked,
    #[serde(rename = "luck")]
    pub(super) control: ControlVariate,
    #[serde(default, rename = "drift")]
    pub(super) zero_variance: Drift,
    /// Exchanges offered to the next colder rung, and those accepted.
    pub(super) exchanges: Walked,
    /// The round trips that went just as far as this rung.
    #[serde(default)]
    pub(super) turns: u64,
}

impl Tally {
    pub(super) fn new() -> Self {
        let (walked, control, zero_variance, exchanges, turns) = Default::default();
        Self { energies: Histogram::new(), walked, control, zero_variance, exchanges, turns }
    }

    pub(super) fn clear(&mut self) {
        self.energies.clear();
        (self.walked, self.control, self.zero_variance, self.exchanges, self.turns) =
            Default::default();
    }

    pub(super) fn merged(&self, other: &Self) -> Self {
        let mut both = Self { energies: self.energies.merged(&other.energies), ..*self };
        both.walked += other.walked;
        both.control = both.control.plus(other.control);
        both.zero_variance = both.zero_variance.plus(other.zero_variance);
        both.exchanges += other.exchanges;
        both.turns += other.turns;
        both
    }
}
