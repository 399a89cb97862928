//! The one error of this crate.

/// A value that cannot be used. The message names the cause and any remedy.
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
