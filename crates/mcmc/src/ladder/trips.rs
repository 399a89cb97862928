//! Round trips: how often a state leaves the coldest rung, reaches a warmer one, and comes back
//! (Katzgraber, Trebst, Huse and Troyer, J. Stat. Mech. P03018, 2006).
//!
//! Where a rung cannot mix by itself, they are its only source of independent states.

use serde::{Deserialize, Serialize};

/// What a ladder saw of the round trips of one rung.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RoundTrips {
    /// Those that reached this rung, while the ladder measured.
    pub count: u64,
    /// Whether this rung may trap a state, and so relies on the trips of warmer ones.
    pub traps: bool,
}

/// For the state on each rung, the warmest rung that it has reached since it was last home. `None`
/// before its first time there.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Travels(Vec<Option<usize>>);

impl Travels {
    /// With an entry for each rung. A ladder that was saved without any starts counting here.
    pub(super) fn of_rungs(mut self, rungs: usize) -> Self {
        self.0.resize(rungs, None);
        self
    }

    pub(super) fn exchange(&mut self, hot: usize) {
        self.0.swap(hot, hot + 1);
        self.0[hot] = self.0[hot].map(|warmest| warmest.min(hot));
    }

    /// Notes that the coldest state is home. Returns how far it went, if it has been away.
    pub(super) fn come_home(&mut self) -> Option<usize> {
        let coldest = self.0.len() - 1;
        self.0[coldest].replace(coldest).filter(|&warmest| warmest < coldest)
    }
}
