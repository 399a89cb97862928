//! What one job of a count returns.

use queens_mcmc::{Invalid, Rung, parse_name};
use serde::{Deserialize, Serialize};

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

/// Why an estimate or its error bar cannot be trusted.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    serde::Serialize,
    serde::Deserialize,
    strum::Display,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Flaw {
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
}

impl std::str::FromStr for Flaw {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        parse_name("flaw", text)
    }
}

impl Flaw {
    /// The name that users type and tables hold.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The reason and its mend, in the sentence that the `counts` table stores.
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
            Self::LargeDelta => {
                "β rises so fast that a few samples carry each ratio; lower --delta"
            }
        }
    }
}
