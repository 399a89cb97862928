//! The results of a run, as the tables, the terminal, JSON and the report all show them.

use queens_core::{Refutation, Rung};
use queens_mcmc::Averages;
use queens_mcmc::diagnostics::z_score;
use serde::Serialize;
use serde_json::{Value, json};

use crate::label::Label;

/// The results of a run, for each combination of its settings.
#[derive(Clone, Debug)]
pub enum Summaries {
    /// Sizes without any result yet are left out.
    Count(Vec<CountSummary>),
    /// Every setting is there, even with no finished chain.
    Sweep(Vec<SweepSummary>),
}

impl Summaries {
    /// One JSON object for each of `labels`, even for a count that has no result yet.
    pub fn json_lines(&self, labels: &[Label]) -> Vec<Value> {
        let counts = match self {
            Self::Sweep(settings) => return settings.iter().map(|line| json!(line)).collect(),
            Self::Count(counts) => counts,
        };
        let line = |label: &Label| match result_of(label, counts) {
            Some(count) => json!(count),
            None => json!({
                "n": label.n, "method": label.method, "ln_count": null, "std_error": null,
                "exact": null, "reliable": false, "seed": label.seed, "reason": "no result yet",
                "complete": false,
            }),
        };
        labels.iter().map(line).collect()
    }

    /// Those of `labels` whose count has no result yet.
    pub fn lacking<'a>(&self, labels: &'a [Label]) -> Vec<&'a Label> {
        let Self::Count(counts) = self else { return Vec::new() };
        labels.iter().filter(|label| result_of(label, counts).is_none()).collect()
    }
}

fn result_of<'a>(label: &Label, counts: &'a [CountSummary]) -> Option<&'a CountSummary> {
    let first = counts.partition_point(|count| count.n < label.n);
    let mut size = counts[first..].iter().take_while(|count| count.n == label.n);
    size.find(|count| count.setting == label.setting)
}

/// The result for one size and method: a row of the `counts` table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CountSummary {
    /// The side.
    pub n: u64,
    /// The method that was used, never `auto`.
    pub method: &'static str,
    /// The natural logarithm of the count. `None` if no solution was found.
    pub ln_count: Option<f64>,
    /// The standard error of `ln_count`.
    pub std_error: Option<f64>,
    /// The count in decimal digits, if it was proved.
    pub exact: Option<String>,
    /// The classes of solutions under the board's symmetries, in decimal digits, if the count is
    /// exact and the request has `distinct`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distinct: Option<String>,
    /// Whether the estimate and its error passed every check.
    pub reliable: bool,
    /// The seed of the run.
    pub seed: u64,
    /// The decimal logarithm of the count.
    pub log10_count: Option<f64>,
    /// Why it is not reliable.
    pub reason: Option<&'static str>,
    /// The independent estimates behind it.
    pub replicas: u64,
    /// Their time, summed over the threads.
    pub seconds: f64,
    /// Whether `--error` or `--replicas` was reached.
    pub complete: bool,
    /// How many queens are pinned.
    pub pins: u64,
    /// How many cells are blocked.
    pub blocked: u64,
    /// What stands on the cells.
    pub piece: &'static str,
    /// Whether the board is a torus.
    pub wrap: bool,
    /// How many queens each solution has.
    pub queens: u64,
    /// The theorem by which there is no solution, if one says so.
    pub proof: Option<Refutation>,
    /// The rules in words, or nothing if they are the ordinary ones.
    #[doc(hidden)]
    #[serde(skip)]
    pub rules: String,
    /// For `stepping` beside another method, the β at which ln Z crosses that method's count.
    pub beta_star: Option<f64>,
    /// How far β* moves with one standard error of ln Z less that count.
    pub beta_star_error: Option<f64>,
    /// The other methods that are more than three standard errors away.
    pub disagrees_with: Vec<&'static str>,
    /// The number of its [`Label`].
    #[serde(skip)]
    pub setting: u64,
}

impl CountSummary {
    /// Whether two results for one board are more than three standard errors apart. `None` if
    /// either lacks a count or an error.
    pub fn disagrees(&self, other: &Self) -> Option<bool> {
        Some(
            z_score(self.ln_count? - other.ln_count?, self.std_error?.hypot(other.std_error?))
                > 3.0,
        )
    }
}

/// The finished chains of one setting: a row of the `summary` table.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SweepSummary {
    /// The setting.
    #[serde(flatten)]
    pub label: Label,
    /// How many chains are finished.
    pub chains: u64,
    /// How many of them found a solution.
    pub solved: u64,
    /// How many proved that there is none.
    pub impossible: u64,
    /// The mean steps of the solved chains. If `censored`, a solution costs more than this.
    pub mean_steps: Option<f64>,
    /// The standard error of that mean.
    pub steps_std_error: Option<f64>,
    /// The steps of all finished chains.
    pub total_steps: u64,
    /// The lowest energy that any chain reached.
    pub best_energy: Option<u64>,
    /// The mean of each chain's lowest energy.
    pub mean_best_energy: Option<f64>,
    /// The standard error of that mean.
    pub mean_best_energy_error: Option<f64>,
    /// The steps of all chains divided by the solved ones: the cost of a solution to someone who
    /// starts again whenever a chain runs out.
    pub steps_per_solution: Option<f64>,
    /// The standard error of that ratio.
    pub steps_per_solution_error: Option<f64>,
    /// The same cost in seconds of one thread.
    pub seconds_per_solution: Option<f64>,
    /// The standard error of that ratio.
    pub seconds_per_solution_error: Option<f64>,
    /// The median over all chains, so there is none unless half of them were solved.
    pub median_steps: Option<f64>,
    /// Whether some chains ran out of steps, and so are missing from `mean_steps`.
    pub censored: bool,
    /// Whether all its chains are finished.
    pub complete: bool,
    /// Whether the cost of a solution, or without one the mean energy, passed every check.
    pub reliable: bool,
    /// Why it is not reliable.
    pub reason: Option<&'static str>,
    /// How many rows it has in the `rungs` table.
    pub rungs: u64,
    /// How many of those are equilibrated. They are the warmest.
    pub equilibrated_rungs: u64,
    /// The β of the coldest that is.
    pub equilibrated_beta: Option<f64>,
    /// The warning of the warmest that is not.
    pub rungs_warning: Option<&'static str>,
    /// Its one row of `rungs`, if it is of single chains that measure.
    #[serde(skip)]
    pub chain: Option<RungSummary>,
}

/// One temperature of one setting, averaged over its ladders: a row of the `rungs` table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RungSummary {
    /// The number of its [`Label`].
    pub setting: u64,
    /// The side.
    pub n: u64,
    /// The method.
    pub method: &'static str,
    /// The averages.
    #[serde(flatten)]
    pub rung: Rung,
    /// How many jobs were averaged.
    pub ladders: u64,
    /// The standard error of ln Z. Like the other errors, it takes two ladders.
    pub ln_z_error: Option<f64>,
    /// The standard error of the mean energy.
    pub mean_energy_error: Option<f64>,
    /// The standard error of the heat capacity.
    pub heat_capacity_error: Option<f64>,
    /// Whether this rung and every warmer one passed all checks.
    pub equilibrated: bool,
    /// Why it is not equilibrated.
    pub warning: Option<&'static str>,
    /// A ladder's mean number of round trips from the coldest rung that reached this one.
    pub round_trips: Option<f64>,
    /// As [`PooledRung::correlation_time`](queens_core::PooledRung::correlation_time), in steps.
    pub correlation_time: Option<f64>,
    /// Its standard error.
    pub correlation_time_error: Option<f64>,
    /// The proposal of a rung that measures: `uniform` or `informed`.
    #[serde(rename = "move")]
    pub proposal: Option<&'static str>,
}

/// One setting at any one temperature: a row of [`RunFolder::thermo`](crate::RunFolder::thermo).
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ThermoRow {
    /// The number of its [`Label`].
    pub setting: u64,
    /// The side.
    pub n: u64,
    /// The inverse temperature.
    pub beta: f64,
    /// 1/β.
    #[serde(rename = "T")]
    pub temperature: f64,
    /// The averages, with their errors.
    #[serde(flatten)]
    pub averages: Averages,
    /// Whether they passed every check.
    pub reliable: bool,
    /// Why they are not reliable.
    pub reason: Option<&'static str>,
}
