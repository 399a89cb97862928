//! The options of a count, as its method sees them.

use serde::{Deserialize, Serialize};

use crate::Simd;

/// The fields of a [`CountSetting`](crate::CountSetting), but for the method and the instance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) n: usize,
    pub(super) population: Option<usize>,
    pub(super) ladder_steps: Option<u64>,
    pub(super) stepping: Stepping,
    pub(super) force: bool,
    pub(super) simd: Simd,
}

/// The options of the `stepping` method.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stepping {
    /// The rise of β from one temperature to the next, δ.
    pub delta: f64,
    /// The samples at each temperature, M: one after each step.
    pub samples: u64,
    /// The last temperature, β*. `None` means 2 ln N + 4, where nearly every state is a solution.
    pub beta_max: Option<f64>,
    /// Whether each temperature starts afresh, from the diagonal after 2N random swaps.
    pub restart: bool,
}

impl Default for Stepping {
    fn default() -> Self {
        Self { delta: 0.001, samples: 1000, beta_max: None, restart: false }
    }
}
