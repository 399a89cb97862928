//! The options that only some methods have.

/// An option that only some methods have. [`Setting::uses`](crate::Setting::uses) and
/// [`CountMethod::uses`](crate::CountMethod::uses) say which. Each is the field of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Parameter {
    Schedule,
    Accept,
    Measure,
    Space,
    Start,
    Shuffle,
    Torus,
    Population,
    LadderSteps,
    Delta,
    Samples,
    BetaMax,
    Restart,
    Force,
    Betas,
}

impl Parameter {
    /// The name that users type, such as `ladder-steps`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}
