//! A fixed β and acceptance rule.

use serde::{Deserialize, Serialize};

use crate::acceptance::{Accept, Thresholds};
use crate::error::Invalid;
use crate::require;
use crate::schedule::Thermostat;
use crate::segment::{Segment, Tables};

/// A fixed β and acceptance rule, for sampling a problem by hand:
/// `problem.walk(temperature.segment(steps), &mut stream)`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Temperature {
    thresholds: Thresholds,
    thermostat: Thermostat,
    tables: Option<Tables>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    rule: Accept,
    beta: f64,
    is_focused: bool,
}

impl Temperature {
    /// The inverse temperature `beta`, under this rule.
    ///
    /// # Errors
    /// When `beta` is negative or NaN.
    pub fn try_new(rule: Accept, beta: f64) -> Result<Self, Invalid> {
        require!(beta >= 0.0, "β must be a number that is not negative, but is {beta}");
        let (thresholds, thermostat) =
            (Thresholds::new(rule, [beta; 2]), Thermostat::constant(beta));
        Ok(Self { thresholds, thermostat, tables: None })
    }

    /// As [`Temperature::try_new`], for a β that is known to be valid.
    ///
    /// # Panics
    /// When `beta` is negative or NaN.
    #[track_caller]
    pub fn new(rule: Accept, beta: f64) -> Self {
        match Self::try_new(rule, beta) {
            Ok(temperature) => temperature,
            Err(why) => panic!("{why}"),
        }
    }

    /// Metropolis–Hastings with a problem's informed proposals, if it has any.
    ///
    /// # Panics
    /// When `beta` is negative or NaN.
    #[track_caller]
    pub fn informed(beta: f64) -> Self {
        Self { tables: Some(Tables::default()), ..Self::new(Accept::Metropolis, beta) }
    }

    pub(crate) fn beta(&self) -> f64 {
        self.thermostat.beta(1)
    }

    pub(crate) fn is_informed(&self) -> bool {
        self.tables.is_some()
    }

    /// So many steps at this temperature.
    #[inline]
    pub fn segment(&self, steps: u64) -> Segment<'_> {
        Segment {
            thresholds: &self.thresholds,
            thermostat: &self.thermostat,
            tables: self.tables.as_ref(),
            control: None,
            first_step: 1,
            steps,
            stop_below: 0,
        }
    }
}

impl TryFrom<Stored> for Temperature {
    type Error = Invalid;

    fn try_from(Stored { rule, beta, is_focused }: Stored) -> Result<Self, Invalid> {
        Ok(Self { tables: is_focused.then(Tables::default), ..Self::try_new(rule, beta)? })
    }
}

impl From<Temperature> for Stored {
    fn from(temperature: Temperature) -> Self {
        let (rule, beta) = (temperature.thresholds.rule(), temperature.beta());
        Self { rule, beta, is_focused: temperature.tables.is_some() }
    }
}
