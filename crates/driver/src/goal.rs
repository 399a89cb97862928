//! When a count has done enough.

use queens_core::CountMethod;

/// When an estimate is good enough. An exact count always runs to its end.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// When the standard error of the logarithm is at most this.
    Error(f64),
    /// After exactly this many replicas.
    Replicas(u64),
}

impl Goal {
    /// The jobs of one count, if they are known in advance.
    pub fn jobs(self, method: CountMethod) -> Option<u64> {
        method.pieces().or(match self {
            Self::Replicas(replicas) => Some(replicas),
            Self::Error(_) => None,
        })
    }
}
