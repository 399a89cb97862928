//! A whole state, taken from a running chain.

use serde::{Deserialize, Serialize};

/// The state of a chain, or of one rung of a ladder, at one step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Snapshot<State> {
    /// The steps taken, summed over a ladder's rungs.
    pub step: u64,
    /// β there, for the methods and rules that have one.
    pub beta: Option<f64>,
    /// The energy of the state.
    pub energy: u64,
    /// The state.
    pub state: State,
}

impl<State> Snapshot<State> {
    /// From its fields, in order.
    pub fn new(step: u64, beta: Option<f64>, energy: u64, state: State) -> Self {
        Self { step, beta, energy, state }
    }

    /// The same, with the state in another form.
    pub fn map<Other>(self, convert: impl FnOnce(State) -> Other) -> Snapshot<Other> {
        Snapshot::new(self.step, self.beta, self.energy, convert(self.state))
    }
}
