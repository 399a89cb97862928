//! What the caller knows about a file.

use std::str::FromStr;

use queens_core::Shape;

/// The number of the first row and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// Coordinates run from 0 to N − 1.
    Zero,
    /// Coordinates run from 1 to N.
    One,
}

impl Base {
    /// 0 or 1.
    pub fn first(self) -> u32 {
        u32::from(self == Self::One)
    }
}

impl FromStr for Base {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim() {
            "0" => Ok(Self::Zero),
            "1" => Ok(Self::One),
            _ => Err(format!("unknown base `{text}`; choose 0 or 1")),
        }
    }
}

/// What the caller knows about a file. A file that contradicts it is refused.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The numbering. Drawings, chess notation and files that state their own ignore it.
    pub base: Option<Base>,
    /// The side.
    pub n: Option<usize>,
    /// Board or cube.
    pub shape: Option<Shape>,
    /// The file lists pins: it may be empty, and a lone line `4,1` is one cell, not two columns.
    pub pins: bool,

    /// Whether the first line of numbers is a header or the size, and so holds no queen.
    pub header: Option<bool>,
    /// The file is an instance: pins, and blocked cells, which are otherwise refused.
    pub(crate) instance: bool,
    /// For [`read_instance`](crate::read_instance): the file has nothing but blocked cells, whatever
    /// it calls them.
    pub all_blocked: bool,
    /// How the source's language counts, which decides where the coordinates do not.
    pub(crate) usual_base: Option<Base>,
}
