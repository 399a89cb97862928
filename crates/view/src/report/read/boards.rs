//! The best board of each size and puzzle.

use itertools::Itertools;
use queens_experiment::rules_of;
use serde::Serialize;

use super::chains::Chains;
use crate::picture::Picture;
use crate::report::runs::Run;

#[derive(Debug, Serialize)]
pub(super) struct Board {
    /// The page's number for the setting that found it.
    setting: usize,
    #[serde(flatten)]
    picture: Picture,
}

pub(super) fn read(run: &Run, chains: &Chains, detailed: &[usize]) -> Vec<Board> {
    let labels = run.folder.labels();
    let puzzle = |at: usize| (labels[at].n, labels[at].puzzle().as_ref().map(rules_of));
    let sizes = detailed.iter().filter_map(|&at| Some((puzzle(at), chains.tallies[at].best?)));
    let jobs = sizes.into_grouping_map().min().into_values().map(|chain| chain.job).sorted();
    let mut boards = Vec::new();
    run.folder.for_each_board(&jobs.collect_vec(), |job, queens| {
        if let Some(setting) = run.folder.setting_of(job)
            && let Some(search) = labels[setting].search()
        {
            boards.push(Board {
                setting: run.first + setting,
                picture: Picture::of(&queens, &search.puzzle()),
            });
        }
    });
    boards
}
