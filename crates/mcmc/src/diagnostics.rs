//! The tests of a Monte Carlo result, and what a failed one says.

/// With fewer independent runs, ±1.96 standard errors cover the truth less than 92% of the time.
const FEWEST_RUNS: u64 = 10;
const POOR_SWAP_RATE: f64 = 0.03;
/// The round trips that a ladder needs for each rung that may trap a state.
const TRIPS_PER_TRAP: f64 = 2.0;

/// Why a number may be wrong by more than its error: the form in which rungs, counts and sweeps
/// all report a failed test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(transparent)]
pub struct Diagnostic(&'static str);

impl Diagnostic {
    /// `explanation` gives the finding, and after a semicolon any remedy.
    pub const fn new(explanation: &'static str) -> Self {
        Self(explanation)
    }

    /// The finding and any remedy, in a sentence.
    pub fn explanation(self) -> &'static str {
        self.0
    }
}

/// Whether so few independent runs cannot measure their own spread.
pub fn are_too_few(runs: u64) -> bool {
    runs < FEWEST_RUNS
}

/// Whether two neighbouring rungs overlap too little for states to pass between them.
pub fn hardly_exchange(swap_rate: Option<f64>) -> bool {
    swap_rate.is_some_and(|rate| rate < POOR_SWAP_RATE)
}

/// Whether a ladder has renewed the states of its trapping rungs too seldom to forget the first.
pub(crate) fn are_too_few_trips(round_trips: f64, traps: usize) -> bool {
    round_trips < TRIPS_PER_TRAP * traps as f64
}

/// How many standard errors a difference is from 0. Rounding aside, one without any error must be 0.
pub fn z_score(difference: f64, error: f64) -> f64 {
    difference.abs() / error.max(1e-9)
}

/// The split-half test: whether the mean over independent runs, of the later half's result less
/// the earlier half's, is over `limit` standard errors from 0.
pub fn halves_differ(mean: Option<f64>, error: Option<f64>, limit: f64) -> bool {
    mean.zip(error).is_some_and(|(mean, error)| z_score(mean, error) > limit)
}
