//! The independent estimates behind each count.

use std::collections::BTreeMap;

use queens_experiment::{CountSummary, RunFolder};

use super::BySetting;

/// The lowest job numbers are a fair sample. The first rows are not, as quick jobs come first.
const MAX_SAMPLE: usize = 500;

/// The ln(count) of each, or `None` for one that found no solution.
pub(super) type Replicas = Vec<Option<f64>>;

/// Only those that are in `counts`, which leave out any that ended before an earlier one.
pub(super) fn read(
    run: &RunFolder,
    counts: &[CountSummary],
    detailed: &[usize],
) -> BySetting<Replicas> {
    let pooled = counts.iter().map(|count| (count.setting as usize, count.replicas as usize));
    let pooled: BySetting<_> = pooled.filter(|(at, _)| detailed.contains(at)).collect();
    let mut samples: BySetting<_> = pooled.keys().map(|&at| (at, BTreeMap::new())).collect();
    run.for_each_replica(|job, setting, ln_count| {
        let Some(sample) = samples.get_mut(&setting) else { return };
        sample.insert(job, ln_count);
        if sample.len() > pooled[&setting].min(MAX_SAMPLE) {
            sample.pop_last();
        }
    });
    samples.retain(|_, sample| !sample.is_empty());
    samples.into_iter().map(|(setting, sample)| (setting, sample.into_values().collect())).collect()
}
