//! The averages at each temperature.

use itertools::Itertools;
use queens_experiment::{RunFolder, RungSummary};

use super::BySetting;
use crate::picture::thinned;

const MAX_RUNGS: usize = 300;

pub(super) fn read(run: &RunFolder, detailed: &[usize]) -> BySetting<Vec<RungSummary>> {
    let ladders = run.rungs().iter().cloned().into_group_map_by(|rung| rung.setting as usize);
    let shown = ladders.into_iter().filter(|(setting, _)| detailed.contains(setting));
    shown.map(|(setting, rungs)| (setting, thinned(rungs, MAX_RUNGS))).collect()
}
