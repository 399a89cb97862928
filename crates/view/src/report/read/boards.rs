//! The best board of each size.

use itertools::Itertools;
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
    let best_of_size = |n: u64| {
        let rivals = labels.iter().zip(&chains.tallies).filter(|(label, _)| label.n == n);
        rivals.filter_map(|(_, tally)| tally.best).min().map(|chain| chain.job)
    };
    let jobs = detailed.iter().map(|&at| labels[at].n).unique().filter_map(best_of_size);
    let mut boards = Vec::new();
    run.folder.for_each_board(&jobs.collect_vec(), |job, queens| {
        if let Some(setting) = run.folder.setting_of(job)
            && let Some(search) = labels[setting].search()
        {
            boards.push(Board {
                setting: run.first + setting,
                picture: Picture::of_instance(&queens, search),
            });
        }
    });
    boards
}
