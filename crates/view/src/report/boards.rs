//! The best board of each size.

use itertools::Itertools;
use queens_experiment::RunFolder;

use super::chains::Chains;
use crate::picture::Picture;

pub(super) fn read(run: &RunFolder, chains: &Chains, detailed: &[usize]) -> Vec<Picture> {
    let labels = run.labels();
    let best_of_size = |n: u64| {
        let rivals = labels.iter().zip(&chains.tallies).filter(|(label, _)| label.n == n);
        rivals.filter_map(|(_, tally)| tally.best).min().map(|chain| chain.job)
    };
    let sizes = detailed.iter().map(|&at| labels[at].n).unique();
    let mut pictures = Vec::new();
    run.for_each_board(&sizes.filter_map(best_of_size).collect_vec(), |_, queens| {
        pictures.push(Picture::of(&queens));
    });
    pictures
}
