//! The best state so far.

use serde::{Deserialize, Serialize};

/// The lowest objective seen, with the state that had it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record<State> {
    /// The objective, which for most problems is the energy.
    pub energy: u64,
    /// The state.
    #[serde(rename = "sites")]
    pub state: State,
}

impl<State: Clone> Record<State> {
    /// A first record.
    pub fn new(energy: u64, state: &State) -> Self {
        Self { energy, state: state.clone() }
    }

    /// Keeps `state` if it is better, reusing the old allocation.
    pub fn offer(&mut self, energy: u64, state: &State) {
        if energy < self.energy {
            self.energy = energy;
            self.state.clone_from(state);
        }
    }
}
