//! The averages at each temperature, as the run pools and judges them.

use std::mem::take;

use itertools::Itertools;
use queens_experiment::{RunFolder, RungSummary};

use super::BySetting;
use crate::picture::thinned;

/// The most rungs of one ladder, and of all together.
const MAX_RUNGS: usize = 300;
const MAX_ALL_RUNGS: usize = 6000;

pub(super) fn read(run: &RunFolder, detailed: &[usize]) -> BySetting<Vec<RungSummary>> {
    let shown = run.rungs().iter().filter(|rung| detailed.contains(&(rung.setting as usize)));
    shown.cloned().into_group_map_by(|rung| rung.setting as usize).into_iter().collect()
}

pub(super) fn thin(ladders: &mut BySetting<Vec<RungSummary>>) {
    let most = MAX_RUNGS.min(MAX_ALL_RUNGS / ladders.len().max(1));
    ladders.values_mut().for_each(|rungs| *rungs = thinned(take(rungs), most));
}
