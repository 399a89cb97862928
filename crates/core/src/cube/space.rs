//! The three state spaces of the cube, by name.

use queens_mcmc::{Invalid, parse_name};

/// The states that a chain in the cube can visit, and how it moves between them.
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
pub enum Space {
    /// Any N² cells. A queen moves to an empty cell.
    Free,
    /// One height for each (x, y). A queen gets a new height.
    Heights,
    /// Heights that form a permutation for each y. Two of one y are swapped.
    Columns,
}

impl std::str::FromStr for Space {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        parse_name("space", text)
    }
}

impl Space {
    /// Every space.
    pub fn all() -> &'static [Self] {
        strum::VariantArray::VARIANTS
    }

    /// The name that users type and tables hold.
    pub fn name(self) -> &'static str {
        self.into()
    }
}
