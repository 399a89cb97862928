//! Distributions of whole numbers, in memory that does not grow with the sample.

use serde::Serialize;

/// Values are kept to this many significant digits.
const DIGITS: u32 = 4;
const MAX_BINS: u64 = 100;

/// The weight of each value.
#[derive(Clone, Debug, Default)]
pub(super) struct Histogram {
    /// Ascending. Nearly every value is a known one, and a list finds it faster than a tree.
    weights: Vec<(u64, f64)>,
    total: f64,
    /// Of the values before rounding.
    weighted_sum: f64,
}

/// Bins of equal width, each with its share of the whole weight.
#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Bins {
    start: u64,
    width: u64,
    shares: Vec<f64>,
}

/// The step to which `value` is rounded down.
fn resolution(value: u64) -> u64 {
    10u64.pow((value.max(1).ilog10() + 1).saturating_sub(DIGITS))
}

impl Histogram {
    pub(super) fn add(&mut self, value: u64, weight: f64) {
        let is_short = value < 10u64.pow(DIGITS);
        *self.weight_of(if is_short { value } else { value - value % resolution(value) }) += weight;
        self.total += weight;
        self.weighted_sum += weight * value as f64;
    }

    fn weight_of(&mut self, value: u64) -> &mut f64 {
        let found = self.weights.binary_search_by_key(&value, |entry| entry.0);
        let at = found.unwrap_or_else(|at| {
            self.weights.insert(at, (value, 0.0));
            at
        });
        &mut self.weights[at].1
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for &(value, weight) in &other.weights {
            *self.weight_of(value) += weight;
        }
        self.total += other.total;
        self.weighted_sum += other.weighted_sum;
    }

    pub(super) fn total(&self) -> f64 {
        self.total
    }

    pub(super) fn mean(&self) -> f64 {
        self.weighted_sum / self.total
    }

    /// Each value, with the weight up to and including it.
    pub(super) fn cumulative(&self) -> impl Iterator<Item = (u64, f64)> {
        self.weights.iter().scan(0.0, |sum, &(value, weight)| {
            *sum += weight;
            Some((value, *sum))
        })
    }

    /// The least value by which this share of the weight has been seen.
    pub(super) fn quantile(&self, share: f64) -> Option<u64> {
        self.cumulative().find(|&(_, sum)| sum >= share * self.total).map(|(value, _)| value)
    }

    /// Bins that cover the lowest `share` of the weight.
    pub(super) fn bins(&self, share: f64) -> Option<Bins> {
        let (start, end) = (self.quantile(0.0)?, self.quantile(share)?);
        // A bin narrower than the rounding would leave gaps that are not in the data.
        let width = (end - start + 1).div_ceil(MAX_BINS).next_multiple_of(resolution(end));
        let mut shares = vec![0.0; ((end - start) / width + 1) as usize];
        for (value, weight) in &self.weights {
            if let Some(bin) = shares.get_mut(((value - start) / width) as usize) {
                *bin += weight / self.total;
            }
        }
        Some(Bins { start, width, shares })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(values: impl IntoIterator<Item = u64>) -> Histogram {
        let mut histogram = Histogram::default();
        values.into_iter().for_each(|value| histogram.add(value, 1.0));
        histogram
    }

    #[test]
    fn quantiles_are_rounded_but_the_mean_is_not() {
        let histogram = of([1, 123_456, 123_499, 999_999]);
        assert_eq!(histogram.quantile(0.5), Some(123_400));
        assert_eq!(histogram.mean(), 311_738.75);
    }

    #[test]
    fn bins_keep_gaps_and_leave_out_the_tail() {
        let expected = Bins { start: 3, width: 1, shares: vec![0.5, 0.0, 0.25] };
        assert_eq!(of([3, 3, 5, 900]).bins(0.75), Some(expected));
        assert_eq!(of([]).bins(1.0), None);
    }
}
