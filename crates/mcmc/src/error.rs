//! The one error of this crate.

use std::fmt::Display;

use strum::VariantArray;

/// A value that cannot be used. The message names the cause and, where there is one, the mend.
///
/// It names a setting as `‹max-steps›`, or with a value as `‹method=smc›`, so that each interface
/// can spell it in its own way.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(String);

impl Invalid {
    /// An error with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

/// Returns an [`Invalid`] with a formatted message unless the condition holds.
#[doc(hidden)]
#[macro_export]
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Invalid::new(format!($($message)+)));
        }
    };
}

/// The variant that `text` names, in any case and with `_` for `-`. `noun` says what it is.
pub fn parse_name<T: VariantArray + Display + Copy>(noun: &str, text: &str) -> Result<T, Invalid> {
    let wanted = text.trim().to_ascii_lowercase().replace('_', "-");
    T::VARIANTS.iter().copied().find(|variant| variant.to_string() == wanted).ok_or_else(|| {
        let names: Vec<String> = T::VARIANTS.iter().map(T::to_string).collect();
        Invalid(format!("unknown {noun} `{text}`; choose from {}", names.join(", ")))
    })
}
