//! Annealing schedules, as users write them.

use std::fmt;

use super::interned::Interned;

/// β saturates here, long after the last uphill move became impossible.
pub(crate) const MAX_BETA: f64 = 1e12;

/// The share of uphill moves that `t0=auto` accepts at first.
pub(super) const DEFAULT_TAU: f64 = 0.8;

/// How the inverse temperature β changes with the step. Parsed from text such as `constant:7`
/// or `geometric:t0=100,alpha=0.9999`; it never yields a negative, infinite or NaN β.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule(pub(crate) Curve);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    Constant(f64),
    Geometric { beta0: f64, rate: f64 },
    Cooling { t0: FirstTemperature, alpha: f64 },
    GeometricSpan { from: f64, to: f64 },
    Linear { beta0: f64, scale: f64 },
    LinearSpan { from: f64, to: f64 },
    Log { scale: f64 },
    Power(f64),
    Exp,
    Table(Interned),
    Reheat { t0: FirstTemperature, alpha: f64, patience: u64, gamma: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FirstTemperature {
    Fixed(f64),
    /// Measured, so that the share `tau` of uphill moves is accepted.
    Auto {
        tau: f64,
    },
}

impl Schedule {
    /// The most rows that a `table` can have.
    pub const MAX_TABLE_ROWS: usize = 1000;

    /// `log`: β is the logarithm of the step.
    pub const LOG: Self = Self(Curve::Log { scale: 1.0 });

    /// `constant:BETA`.
    ///
    /// # Panics
    /// When `beta` is negative or NaN.
    pub fn constant(beta: f64) -> Self {
        assert!(beta >= 0.0, "β cannot be {beta}");
        Self(Curve::Constant(beta.min(MAX_BETA)))
    }

    /// `geometric:from=FROM,to=TO`.
    ///
    /// # Panics
    /// Unless both are above 0 and finite.
    pub fn geometric(from: f64, to: f64) -> Self {
        assert!([from, to].iter().all(|beta| *beta > 0.0 && beta.is_finite()), "β is out of range");
        Self(Curve::GeometricSpan { from, to })
    }

    /// The β of a schedule that never changes it.
    pub fn constant_beta(self) -> Option<f64> {
        if let Curve::Constant(beta) = self.0 { Some(beta) } else { None }
    }

    /// Whether β runs `from` one value `to` another, and so depends on the number of steps.
    pub fn spans_budget(self) -> bool {
        matches!(self.0, Curve::GeometricSpan { .. } | Curve::LinearSpan { .. })
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Curve::Constant(beta) => write!(f, "constant:{beta}"),
            Curve::Geometric { beta0, rate } => write!(f, "geometric:beta0={beta0},rate={rate}"),
            Curve::Cooling { t0, alpha } => write!(f, "geometric:{t0},alpha={alpha}"),
            Curve::GeometricSpan { from, to } => write!(f, "geometric:from={from},to={to}"),
            Curve::Linear { beta0, scale } => write!(f, "linear:beta0={beta0},scale={scale}"),
            Curve::LinearSpan { from, to } => write!(f, "linear:from={from},to={to}"),
            Curve::Log { scale: 1.0 } => write!(f, "log"),
            Curve::Log { scale } => write!(f, "log:scale={scale}"),
            Curve::Power(exponent) => write!(f, "power:{exponent}"),
            Curve::Exp => write!(f, "exp"),
            Curve::Table(table) => {
                table.knots().iter().enumerate().try_for_each(|(at, (step, beta))| {
                    write!(f, "{}{step}={beta}", if at == 0 { "table:" } else { "," })
                })
            }
            Curve::Reheat { t0, alpha, patience, gamma } => {
                write!(f, "reheat:{t0},alpha={alpha},patience={patience},gamma={gamma}")
            }
        }
    }
}

impl fmt::Display for FirstTemperature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fixed(t0) => write!(f, "t0={t0}"),
            Self::Auto { tau: DEFAULT_TAU } => write!(f, "t0=auto"),
            Self::Auto { tau } => write!(f, "t0=auto,tau={tau}"),
        }
    }
}
