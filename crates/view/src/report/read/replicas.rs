//! The independent estimates behind each count.

use std::collections::BTreeMap;

use queens_experiment::RunFolder;

use super::BySetting;

/// The lowest job numbers are a fair sample. The first rows are not, as quick jobs come first.
const MAX_SAMPLE: usize = 500;

/// The ln(count) of each, or `None` for one that found no solution.
pub(super) type Replicas = Vec<Option<f64>>;

pub(super) fn read(run: &RunFolder, detailed: &[usize]) -> BySetting<Replicas> {
    let mut samples: BySetting<_> = detailed.iter().map(|&at| (at, BTreeMap::new())).collect();
    run.for_each_replica(|job, setting, ln_count| {
        let Some(sample) = samples.get_mut(&setting) else { return };
        sample.insert(job, ln_count);
        if sample.len() > MAX_SAMPLE {
            sample.pop_last();
        }
    });
    samples.retain(|_, sample| !sample.is_empty());
    samples.into_iter().map(|(setting, sample)| (setting, sample.into_values().collect())).collect()
}
