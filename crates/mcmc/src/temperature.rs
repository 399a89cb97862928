//! A fixed β and acceptance rule.

use serde::{Deserialize, Serialize};

use crate::acceptance::{Accept, Thresholds};
use crate::schedule::Thermostat;
use crate::segment::{Segment, Tables};

/// A fixed β and acceptance rule, for sampling a problem by hand:
/// `problem.walk(temperature.segment(steps), &mut stream)`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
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
    pub fn new(rule: Accept, beta: f64) -> Self {
        Stored { rule, beta, is_focused: false }.into()
    }

    /// Metropolis–Hastings with a problem's informed proposals, if it has any.
    pub fn informed(beta: f64) -> Self {
        Stored { rule: Accept::Metropolis, beta, is_focused: true }.into()
    }

    pub(crate) fn beta(&self) -> f64 {
        self.thermostat.beta(1)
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

impl From<Stored> for Temperature {
    fn from(Stored { rule, beta, is_focused }: Stored) -> Self {
        Self {
            thresholds: Thresholds::new(rule, [beta; 2]),
            thermostat: Thermostat::constant(beta),
            tables: is_focused.then(Tables::default),
        }
    }
}

impl From<Temperature> for Stored {
    fn from(temperature: Temperature) -> Self {
        let (rule, beta) = (temperature.thresholds.rule(), temperature.beta());
        Self { rule, beta, is_focused: temperature.tables.is_some() }
    }
}
