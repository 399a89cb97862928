//! What one job of a count returns.

use serde::{Deserialize, Serialize};

use crate::names::named_enum;

/// One independent estimate, or one piece of an exact count.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replica {
    /// The logarithm of the estimate; `None` if it is zero.
    pub ln_count: Option<f64>,
    /// The solutions in this piece of an exact count.
    pub exact: Option<u64>,
    /// `ln_count` from the second half of a ladder's run, less that from the first.
    pub drift: Option<f64>,
    /// Why this estimate cannot be trusted, as far as it can tell alone.
    pub flaw: Option<Flaw>,
    /// The temperatures that it passed through.
    pub rungs: Vec<Rung>,
}

impl Replica {
    pub(crate) fn estimate(ln_count: f64) -> Self {
        Self { ln_count: ln_count.is_finite().then_some(ln_count), ..Self::default() }
    }

    pub(crate) fn piece(solutions: u64) -> Self {
        Self { exact: Some(solutions), ..Self::estimate((solutions as f64).ln()) }
    }
}

/// Averages at one temperature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rung {
    /// The inverse temperature.
    pub beta: f64,
    /// The logarithm of the sum of e^(−βE) over all states.
    pub ln_z: f64,
    /// The mean of E.
    pub mean_energy: f64,
    /// β² times the variance of E.
    pub heat_capacity: f64,
    /// The share of the steps that moved.
    pub accept_rate: f64,
    /// The share of the exchanges with the next colder rung that were accepted.
    pub swap_rate: Option<f64>,
}

named_enum! {
    /// Why an estimate or its error bar cannot be trusted.
    #[non_exhaustive]
    pub enum Flaw as "flaw" {
        /// A ladder was measured before it had settled.
        ShortBurnIn = "short-burn-in",
        /// Neighbouring rungs hardly ever exchanged.
        PoorOverlap = "poor-overlap",
        /// Solutions were seen rarely or never.
        FewSolutions = "few-solutions",
        /// Restarted chains are sampled far from equilibrium.
        Restarts = "restarts",
        /// At the last β, many states were not solutions.
        TooWarm = "too-warm",
        /// Each replica is so noisy that its bias rivals the error bar.
        Noisy = "noisy",
        /// A few populations carry most of the estimate.
        Skewed = "skewed",
        /// There are too few replicas to measure their spread.
        FewReplicas = "few-replicas",
    }
}

impl Flaw {
    /// The reason and its mend, in a sentence.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::ShortBurnIn => "the ladders had not settled; raise --ladder-steps",
            Self::PoorOverlap => "neighbouring rungs hardly overlap; raise --ladder-steps",
            Self::FewSolutions => "solutions were seen rarely or never; there may be none",
            Self::Restarts => "restarted chains never reach equilibrium; drop --restart",
            Self::TooWarm => {
                "at the last β many states are not solutions; raise --beta-max or --samples"
            }
            Self::Noisy => "the chains lag behind β, which biases the mean; raise --samples",
            Self::Skewed => "a few populations carry the estimate; raise --population",
            Self::FewReplicas => "too few replicas to trust their spread",
        }
    }
}
