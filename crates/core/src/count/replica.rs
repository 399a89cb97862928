//! What one job of a count returns.

use queens_mcmc::{Diagnostic, Rung, RungSamples, named};
use serde::{Deserialize, Serialize};

/// One independent estimate, or one piece of an exact count.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replica {
    /// The logarithm of the estimate; `None` if it is zero.
    pub ln_count: Option<f64>,
    /// The solutions in this piece of an exact count.
    pub exact: Option<u64>,
    /// The split-half difference: `ln_count` from the second half of a ladder's run, less that from
    /// the first.
    pub drift: Option<f64>,
    /// Why this estimate cannot be trusted, as far as it can tell alone.
    pub flaw: Option<Flaw>,
    /// The temperatures that it passed through.
    pub rungs: Vec<Rung>,
    /// For a ladder, the histogram behind each of its rungs.
    #[serde(default)]
    pub samples: Vec<RungSamples>,
}

impl Replica {
    pub(crate) fn estimate(ln_count: f64) -> Self {
        Self { ln_count: ln_count.is_finite().then_some(ln_count), ..Self::default() }
    }

    pub(crate) fn piece(solutions: u64) -> Self {
        Self { exact: Some(solutions), ..Self::estimate((solutions as f64).ln()) }
    }
}

named! {
    /// Why an estimate or its error bar cannot be trusted.
    #[non_exhaustive]
    pub enum Flaw: "flaw" {
        /// A ladder was measured before it had settled.
        ShortBurnIn,
        /// Neighbouring rungs hardly ever exchanged.
        PoorOverlap,
        /// Solutions were seen rarely or never.
        FewSolutions,
        /// Restarted chains are sampled far from equilibrium.
        Restarts,
        /// At the last β, many states were not solutions.
        TooWarm,
        /// Each replica is so noisy that its bias rivals the error bar.
        Noisy,
        /// A few populations carry most of the estimate.
        Skewed,
        /// There are too few replicas to measure their spread.
        FewReplicas,
        /// β rose in steps so large that a few samples carry each ratio.
        LargeDelta,
        /// Too few states went from a solution to a rung that melts the narrow lines, and back.
        FewRoundTrips,
        /// The ladders differ far more than their steps should allow.
        Scattered,
    }
}

impl Flaw {
    /// The finding and any remedy, in the sentence that the `counts` table stores. It names a setting
    /// in backticks, in no front end's spelling.
    pub fn explanation(self) -> &'static str {
        Diagnostic::from(self).explanation()
    }
}

impl From<Flaw> for Diagnostic {
    fn from(flaw: Flaw) -> Self {
        Self::new(match flaw {
            Flaw::ShortBurnIn => "the ladders had not settled; raise `ladder-steps`",
            Flaw::PoorOverlap => "neighbouring rungs hardly overlap; raise `ladder-steps`",
            Flaw::FewSolutions => "solutions were seen rarely or never; there may be none",
            Flaw::Restarts => "restarted chains never reach equilibrium; drop `restart`",
            Flaw::TooWarm => {
                "at the last β many states are not solutions; raise `beta-max` or `samples`"
            }
            Flaw::Noisy => "the chains lag behind β, which biases the mean; raise `samples`",
            Flaw::Skewed => {
                "a few populations carry the estimate; run more replicas, or raise `population`"
            }
            Flaw::FewReplicas => "too few replicas to trust their spread",
            Flaw::FewRoundTrips => "too few states made a round trip; count with `method=smc`",
            Flaw::Scattered => {
                "the ladders disagree too widely to be in equilibrium; raise `ladder-steps`"
            }
            Flaw::LargeDelta => {
                "β rises so fast that a few samples carry each ratio; lower `delta`"
            }
        })
    }
}
