//! The types of columns.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// What a column holds. Manifests store these names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    Integer,
    IntegerOrNull,
    /// Or null.
    Real,
    /// Or null.
    Text,
    Flag,
    FlagOrNull,
    /// Of integers.
    List,
}

impl Kind {
    /// The cell of an option that does not apply.
    pub(crate) fn absent(self) -> Value {
        if self == Self::Flag { false.into() } else { Value::Null }
    }
}
