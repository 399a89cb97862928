//! The results and plans of a count or sweep, for people. No line is wider than 80 columns.

mod counts;
mod flags;
mod layout;
mod measurements;
mod numbers;
mod plan;
mod settings;
mod sweeps;

use queens_experiment::Summaries;

pub(crate) use self::measurements::thermo_lines;
pub(crate) use self::plan::plan_lines;

use crate::output::with_flags;

/// A mark and its flag are equally wide, so the lines still fit.
pub(crate) fn lines(summaries: &Summaries) -> Vec<String> {
    summary_lines(summaries).iter().map(|line| with_flags(line)).collect()
}

/// The results of a count or sweep as the command prints them, but with settings still named by
/// the marks that [`queens_experiment::respell`] reads.
pub fn summary_lines(summaries: &Summaries) -> Vec<String> {
    match summaries {
        Summaries::Count(counts) => counts::lines(counts),
        Summaries::Sweep(settings) => sweeps::lines(settings),
    }
}
