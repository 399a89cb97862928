//! When one setting is clearly behind another.

use queens_core::Diagnostic;
use queens_experiment::SweepSummary;
use serde::Serialize;

/// The standard errors that part two settings when there are no others.
const LIMIT: f64 = 2.0;
/// A smaller relative error of a time is the jitter of any clock.
const NOTABLE_ERROR: f64 = 0.1;
/// One machine can be this much slower from one command to the next, and no error shows it.
const SPEED_CHANGE: f64 = 0.15;

const UNKNOWN_ERROR: Diagnostic = Diagnostic::new("its error is not known");
const DISTURBED: Diagnostic =
    Diagnostic::new("the time of a step varied widely, as on a busy machine");

/// What settings are ranked by. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Measure {
    /// The seconds that a solution costs.
    Seconds,
    /// The steps that a solution costs.
    Steps,
    /// The mean of each chain's lowest energy.
    Energy,
}

/// A value from the summary of a setting.
#[derive(Clone, Copy, Debug)]
pub(super) struct Score {
    pub(super) measure: Measure,
    pub(super) value: f64,
    pub(super) error: Option<f64>,
    pub(super) chains: u64,
}

impl Measure {
    pub(super) fn of(self, summary: &SweepSummary) -> Option<Score> {
        let (value, error) = self.value_and_error(summary);
        let score = Score { measure: self, value: value?, error, chains: summary.chains };
        is_searching(summary).then_some(score)
    }

    fn value_and_error(self, summary: &SweepSummary) -> (Option<f64>, Option<f64>) {
        match self {
            Self::Seconds => (summary.seconds_per_solution, summary.seconds_per_solution_error),
            Self::Steps => (summary.steps_per_solution, summary.steps_per_solution_error),
            Self::Energy => (summary.mean_best_energy, summary.mean_best_energy_error),
        }
    }

    /// Why this value of a setting may be wrong, as the terminal and the report both say it.
    pub fn diagnostic(self, summary: &SweepSummary) -> Option<Diagnostic> {
        // Few solutions spoil a cost, but not an energy.
        let applies = self != Self::Energy || !summary.complete || summary.solved == 0;
        match (summary.reason.filter(|_| applies), self.value_and_error(summary)) {
            _ if summary.chains == 0 => None,
            (Some(reason), _) => Some(Diagnostic::new(reason)),
            (None, (Some(_), None)) => Some(UNKNOWN_ERROR),
            (None, _) => (self == Self::Seconds && is_disturbed(summary)).then_some(DISTURBED),
        }
    }
}

/// Whether a setting has chains that stop at a solution, so that they have a cost.
pub(super) fn is_searching(summary: &SweepSummary) -> bool {
    summary.chains > 0 && !summary.label.measure
}

/// Whether a setting's chains differ far more in time than their steps explain.
fn is_disturbed(summary: &SweepSummary) -> bool {
    let relative_error =
        |measure: Measure| measure.of(summary).and_then(|own| Some(own.error? / own.value));
    let explained = relative_error(Measure::Steps).map_or(0.0, |error| 2.0 * error);
    relative_error(Measure::Seconds).is_some_and(|error| error > explained.max(NOTABLE_ERROR))
}

/// The standard errors that part a setting from the best of its `rivals`.
///
/// The best of many is lucky. This limit divides the chance of one false verdict by their number,
/// so the truly best setting is called behind in under 2.3% of sweeps, however large.
pub(super) fn limit(rivals: usize) -> f64 {
    (LIMIT * LIMIT + 2.0 * (rivals.max(1) as f64).ln()).sqrt()
}

impl Score {
    /// `limit` errors, widened since the error is itself measured from the chains. This is
    /// Wallace's upper bound on the quantile of Student's t.
    fn reach(self, limit: f64) -> f64 {
        let Some(error) = self.error.filter(|_| self.chains > 1) else { return f64::INFINITY };
        let freedom = (self.chains - 1) as f64;
        let quantile = (freedom * (limit * limit / (freedom - 0.5)).exp_m1()).sqrt();
        match self.measure {
            // Energies are whole, so a few chains can all agree by chance.
            Measure::Energy => quantile * error.max(1.0 / self.chains as f64),
            _ if error == 0.0 => 0.0,
            _ => quantile * error / self.value,
        }
    }

    /// By how much the logarithm of a cost may be higher. It is further than it may be lower,
    /// since a few lucky solutions make a cost look small.
    pub(super) fn upward_reach(self, limit: f64) -> f64 {
        -2.0 * (1.0 - self.reach(limit) / 2.0).max(0.0).ln()
    }

    /// The least gap to `leader` that counts: a difference of energies, or of costs' logarithms.
    pub(super) fn margin(self, leader: Self, limit: f64) -> f64 {
        self.reach(limit).hypot(match self.measure {
            Measure::Energy => leader.reach(limit),
            Measure::Steps => leader.upward_reach(limit),
            Measure::Seconds => leader.upward_reach(limit).hypot(SPEED_CHANGE),
        })
    }

    pub(super) fn is_behind(self, leader: Self, limit: f64) -> bool {
        let gap = match self.measure {
            Measure::Energy => self.value - leader.value,
            _ => (self.value / leader.value).ln(),
        };
        gap > self.margin(leader, limit)
    }
}
