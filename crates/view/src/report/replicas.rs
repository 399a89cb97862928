//! The independent estimates behind each count.

use super::tables::{Reals, Tables, integers};
use super::{BySetting, blanks, setting_of};

/// Replicas are independent, so the first few are a fair sample of them all.
const MAX_SAMPLE: usize = 500;

/// The ln(count) of each, or `None` for one that found no solution.
pub(super) type Replicas = Vec<Option<f64>>;

pub(super) fn read(
    tables: &mut Tables<'_>,
    settings: usize,
    detailed: &[usize],
) -> BySetting<Replicas> {
    let mut samples: BySetting<Replicas> = blanks(detailed);
    tables.for_each_batch("replicas", &["job", "ln_count"], |batch| {
        let ln_counts = Reals::of(batch, "ln_count")?;
        for (row, job) in integers(batch, "job")?.into_iter().enumerate() {
            if let Some(sample) = samples.get_mut(&setting_of(job, settings))
                && sample.len() < MAX_SAMPLE
            {
                sample.push(ln_counts.get(row));
            }
        }
        Ok(())
    });
    samples.retain(|_, sample| !sample.is_empty());
    samples
}
