//! Jobs that two folders both hold, and that so are no independent samples.

use std::collections::HashMap;

use super::RunFolder;
use crate::label::Label;

impl RunFolder {
    /// The positions of the first two runs that have done the same jobs, and the number of those.
    pub fn first_overlap(runs: &[&Self]) -> Option<([usize; 2], u64)> {
        let mut holders = HashMap::<String, Vec<usize>>::new();
        for (later, run) in runs.iter().enumerate() {
            let mut earlier = Vec::new();
            for label in run.labels() {
                let holders = holders.entry(label.identity()).or_default();
                earlier.extend_from_slice(holders);
                holders.push(later);
            }
            earlier.sort_unstable();
            earlier.dedup();
            let overlap = |at: usize| ([at, later], run.jobs_also_in(runs[at]));
            if let Some(found) = earlier.into_iter().map(overlap).find(|found| found.1 > 0) {
                return Some(found);
            }
        }
        None
    }

    /// A job is a function of its setting, the seed and its repeat, whatever its number in a run.
    fn jobs_also_in(&self, other: &Self) -> u64 {
        // A label has only the number of pins and blocked cells, so the settings are compared too.
        let twin = |label: &Label| {
            let twin = &other.labels()[other.grid.position(label)?];
            ((twin.search(), twin.puzzle()) == (label.search(), label.puzzle())).then_some(twin)
        };
        let twins: Vec<_> = self.labels().iter().map(twin).collect();
        let jobs = self.done.iter().filter_map(|job| self.grid.numbering.locate(job));
        jobs.filter_map(|(setting, repeat)| Some(twins[setting]?.job(repeat)))
            .filter(|&job| other.done.contains(job))
            .count() as u64
    }
}
