//! The independent estimates behind each count.

use queens_experiment::RunFolder;

use super::BySetting;

/// Replicas are independent, so the first few are a fair sample of them all.
const MAX_SAMPLE: usize = 500;

/// The ln(count) of each, or `None` for one that found no solution.
pub(super) type Replicas = Vec<Option<f64>>;

pub(super) fn read(run: &RunFolder, detailed: &[usize]) -> BySetting<Replicas> {
    let mut samples: BySetting<Replicas> = detailed.iter().map(|&at| (at, Vec::new())).collect();
    run.for_each_replica(|_, setting, ln_count| {
        if let Some(sample) = samples.get_mut(&setting).filter(|sample| sample.len() < MAX_SAMPLE) {
            sample.push(ln_count);
        }
    });
    samples.retain(|_, sample| !sample.is_empty());
    samples
}
