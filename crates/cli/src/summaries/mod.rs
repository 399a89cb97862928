//! The results and plans of a count or sweep, for people. No line is wider than 80 columns.

mod counts;
mod layout;
mod numbers;
mod plan;
mod settings;
mod sweeps;

use queens_experiment::Summaries;

pub(crate) use self::plan::plan_lines;

/// The results of a count or sweep, as the command prints them.
pub fn lines(summaries: &Summaries) -> Vec<String> {
    match summaries {
        Summaries::Count(counts) => counts::lines(counts),
        Summaries::Sweep(settings) => sweeps::lines(settings),
    }
}
