//! Keeping the page light: which settings it holds, when it cannot hold all.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use itertools::Itertools;
use serde::Serialize;

use crate::picture::thinned;

/// What `make` gives for `most` settings, or for as few as bring its JSON within `bytes`.
pub(super) fn fitted<T: Serialize>(mut most: usize, bytes: usize, make: impl Fn(usize) -> T) -> T {
    loop {
        let made = make(most);
        let size = size_of(&made);
        if size <= bytes || most <= 1 {
            return made;
        }
        most = (0.95 * most as f64 * bytes as f64 / size as f64).max(1.0) as usize;
    }
}

pub(super) fn size_of(data: &impl Serialize) -> usize {
    serde_json::to_vec(data).map_or(0, |json| json.len())
}

/// About `most` of the settings. Each of `sizes` lists its own, those that matter most first.
///
/// Whole sizes are taken, evenly spread, as far as `how_many` allows. A size that must be cut keeps
/// at least `least`: half from the head of its list, and half spread over the rest.
pub(super) fn choose(
    sizes: Vec<&[usize]>,
    most: usize,
    how_many: RangeInclusive<usize>,
    least: usize,
) -> BTreeSet<usize> {
    let total = |sizes: &[&[usize]], cap| sizes.iter().map(|own| own.len().min(cap)).sum::<usize>();
    let whole = most * sizes.len() / total(&sizes, usize::MAX).max(1);
    let sizes = thinned(sizes, whole.clamp(*how_many.start(), *how_many.end()));
    let cap = (least..=most).take_while(|&cap| total(&sizes, cap) <= most).last().unwrap_or(least);
    let cut = |own: &[usize]| {
        let (head, rest) = own.split_at(own.len().min(cap.div_ceil(2)));
        head.iter().copied().chain(thinned(rest.to_vec(), cap / 2)).collect_vec()
    };
    sizes.into_iter().flat_map(cut).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(lengths: &[usize], most: usize, how_many: RangeInclusive<usize>) -> Vec<usize> {
        let sizes = (0..).step_by(100).zip(lengths).map(|(first, length)| first..first + length);
        let sizes = sizes.map(Vec::from_iter).collect_vec();
        choose(sizes.iter().map(Vec::as_slice).collect(), most, how_many, 1).into_iter().collect()
    }

    #[test]
    fn settings_that_fit_are_all_kept() {
        assert_eq!(chosen(&[1, 4, 1], 6, 1..=40), [0, 100, 101, 102, 103, 200]);
    }

    #[test]
    fn sizes_are_dropped_before_they_are_cut() {
        assert_eq!(chosen(&[2; 5], 6, 1..=40), [0, 1, 200, 201, 400, 401]);
    }

    #[test]
    fn a_size_that_is_cut_keeps_its_best_and_its_worst() {
        assert_eq!(chosen(&[50, 50], 8, 2..=40), [0, 1, 2, 49, 100, 101, 102, 149]);
    }

    #[test]
    fn heavy_settings_are_fewer() {
        let list = |bytes| fitted(1000, bytes, |most| vec![1234; most]).len();
        assert_eq!((list(10_000), list(0)), (1000, 1));
        assert!((90..100).contains(&list(500)));
    }
}
