//! How a search is best run.

use std::time::Duration;

/// What the programs that run a search need to know of its method.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// Whether it knows its energy at each step, so that a point of a trace costs no recount.
    pub follows_energy: bool,
    /// Whether one search can use several threads.
    pub branches: bool,
    /// Whether one solve should have no budget of steps, unless it is given one.
    pub is_open_ended: bool,
    /// The time after which such a solve should give up, if it might never end.
    pub time_limit: Option<Duration>,
    /// How many searches should race for one board.
    pub racers: u64,
}

impl Profile {
    pub(super) const CHAIN: Self = Self {
        follows_energy: true,
        branches: false,
        is_open_ended: false,
        time_limit: None,
        racers: 1,
    };
    pub(super) const TREE_SEARCH: Self = Self {
        follows_energy: false,
        branches: true,
        is_open_ended: true,
        time_limit: Some(Duration::from_secs(60)),
        racers: 1,
    };
}
