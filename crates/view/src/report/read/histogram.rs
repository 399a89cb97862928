//! Distributions of whole numbers, in memory that does not grow with the sample.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::Serialize;

/// Values are kept to this many significant digits.
const DIGITS: u32 = 4;
const MAX_BINS: u64 = 100;
const SHORT_GAP: u64 = 64;

/// The weight of each value.
#[derive(Clone, Debug, Default)]
pub(super) struct Histogram {
    /// Ascending. Short gaps are filled with zeros, so that most values are found by subtraction.
    weights: Vec<(u64, f64)>,
    total: f64,
    /// Of the values before rounding.
    weighted_sum: f64,
}

/// Bins of equal width, each with its share of the whole weight. The start is a multiple of the
/// width, so two histograms of one width have the same edges.
#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Bins {
    start: u64,
    width: u64,
    shares: Vec<f64>,
}

/// One histogram at several widths, the narrowest first. It is empty if there is no data.
pub(super) type Binnings = Vec<Bins>;

impl Bins {
    /// The values are ascending, and there is at least one.
    fn of(shares: impl Iterator<Item = (u64, f64)>, width: u64) -> Self {
        let mut shares = shares.peekable();
        let start = shares.peek().map_or(0, |&(value, _)| value - value % width);
        let mut bins = Self { start, width, shares: Vec::new() };
        for (value, share) in shares {
            let bin = ((value - start) / width) as usize;
            bins.shares.resize(bin + 1, 0.0);
            bins.shares[bin] += share;
        }
        bins
    }

    fn widened(&self, width: u64) -> Self {
        let starts = (0..).map(|bin| self.start + bin * self.width);
        Self::of(starts.zip(self.shares.iter().copied()), width)
    }
}

/// Adds to each histogram every wider width that another has. Whichever of them a figure shows, they
/// then have a width in common.
pub(super) fn share_widths<'a>(all: impl Iterator<Item = &'a mut Binnings>) {
    let all = all.filter(|own| !own.is_empty()).collect_vec();
    let widths: BTreeSet<u64> = all.iter().map(|own| own[0].width).collect();
    for own in all {
        let wider = widths.range(own[0].width + 1..).map(|&width| own[0].widened(width));
        own.extend(wider.collect_vec());
    }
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
        let guess = value.wrapping_sub(self.weights.first().map_or(0, |first| first.0)) as usize;
        let is_there = self.weights.get(guess).is_some_and(|entry| entry.0 == value);
        let at = if is_there { guess } else { self.find_or_insert(value) };
        &mut self.weights[at].1
    }

    fn find_or_insert(&mut self, value: u64) -> usize {
        let at = self.weights.partition_point(|entry| entry.0 < value);
        let above = self.weights.get(at).map(|entry| entry.0);
        if above == Some(value) {
            return at;
        }
        let is_near = |other: &u64| other.abs_diff(value) <= SHORT_GAP && resolution(value) == 1;
        let below = self.weights[..at].last().map(|entry| entry.0);
        let from = below.filter(is_near).map_or(value, |below| below + 1);
        let to = above.filter(is_near).unwrap_or(value + 1);
        self.weights.splice(at..at, (from..to).map(|value| (value, 0.0)));
        at + (value - from) as usize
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
        self.weights.iter().filter(|entry| entry.1 > 0.0).scan(0.0, |sum, &(value, weight)| {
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
        let least = (end - start + 1).div_ceil(MAX_BINS).max(resolution(end));
        // Of 1, 5, 10, 50, …, each divides the next, so bins can be merged.
        let decade = 10u64.pow(least.ilog10());
        let width = [1, 5, 10].map(|times| times * decade).into_iter().find(|&it| it >= least)?;
        let kept = self.weights.iter().filter(|entry| (start..=end).contains(&entry.0));
        Some(Bins::of(kept.map(|&(value, weight)| (value, weight / self.total)), width))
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
    fn the_order_of_the_values_does_not_matter() {
        let values = [500, 3, 9999, 10_011, 40, 470, 3, 100, 0, 71];
        let sums = [0, 3, 40, 71, 100, 470, 500, 9999, 10_010].into_iter();
        let sums = sums.zip([1.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0]);
        assert!(of(values).cumulative().eq(sums.clone()));
        assert!(of(values.into_iter().rev()).cumulative().eq(sums));
    }

    #[test]
    fn bins_keep_gaps_and_leave_out_the_tail() {
        let expected = Bins { start: 3, width: 1, shares: vec![0.5, 0.0, 0.25] };
        assert_eq!(of([3, 3, 5, 900]).bins(0.75), Some(expected));
        assert_eq!(of([]).bins(1.0), None);
    }

    #[test]
    fn a_narrow_histogram_gains_the_edges_of_a_wide_one() {
        let mut all =
            [of([4, 5, 9, 12]), of([7, 207]), of([])].map(|own| Vec::from_iter(own.bins(1.0)));
        share_widths(all.iter_mut());
        let widths = all.each_ref().map(|own| own.iter().map(|bins| bins.width).collect_vec());
        assert_eq!(widths, [vec![1, 5], vec![5], vec![]]);
        assert_eq!(all[0][1], Bins { start: 0, width: 5, shares: vec![0.25, 0.5, 0.25] });
        assert_eq!((all[1][0].start, all[1][0].shares[40]), (5, 0.5));
    }
}
