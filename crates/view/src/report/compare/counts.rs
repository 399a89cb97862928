//! Whether counts agree, and how the classroom estimator's β* falls with N.

use itertools::Itertools;
use queens_core::CountMethod;
use queens_experiment::{CountSummary, Label};
use serde::Serialize;

use super::fit::Decay;

/// A curve misses when its typical residual is this many times the largest error of a point.
const MISS: f64 = 1.5;

/// A setting with a result.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    /// Its number on the page.
    pub(super) setting: usize,
    pub(super) variant: usize,
    pub(super) label: &'a Label,
    pub(super) summary: &'a CountSummary,
}

/// Two counts of one size that both have errors.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Comparison {
    pub(super) settings: [usize; 2],
    disagree: bool,
    /// Whether that puts each of the two in doubt.
    doubts: [bool; 2],
}

/// The entries are ascending in size.
pub(super) fn comparisons(entries: &[Entry<'_>]) -> Vec<Comparison> {
    let sizes = entries.chunk_by(|a, b| a.label.n == b.label.n);
    let pairs = sizes.flat_map(|size| size.iter().tuple_combinations());
    // With one method and seed, two runs share their replicas and cannot check each other.
    let stream =
        |entry: &Entry<'_>| (entry.label.count().map(|count| count.method), entry.label.seed);
    let compare = |(a, b): (&Entry<'_>, &Entry<'_>)| {
        let disagree = a.summary.disagrees(b.summary)?;
        // A proved count is in no doubt, and nor is a reliable one for an unreliable rival.
        let doubts = [(a.summary, b.summary), (b.summary, a.summary)].map(|(own, rival)| {
            disagree && own.exact.is_none() && (!own.reliable || rival.reliable)
        });
        Some(Comparison { settings: [a.setting, b.setting], disagree, doubts })
    };
    pairs.filter(|(a, b)| stream(a) != stream(b)).filter_map(compare).collect()
}

/// The sizes of one variant of the classroom estimator.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Classroom {
    pub(super) variant: usize,
    settings: Vec<usize>,
    restarts: bool,
    /// Whether β* is where ln Z crosses a reliable count, and not just where it was told to stop.
    is_calibrated: bool,
    /// N and β*.
    points: Vec<(f64, f64)>,
    curve: Option<Decay>,
    /// Whether the curve is further from the points than their errors allow.
    misses: bool,
}

impl Classroom {
    /// The entries have one variant, and are ascending in size.
    pub(super) fn of(entries: &[Entry<'_>]) -> Option<Self> {
        let count =
            entries[0].label.count().filter(|count| count.method == CountMethod::Stepping)?;
        let is_calibrated = entries.iter().any(|entry| entry.summary.beta_star.is_some());
        let point = |Entry { label, summary, .. }: &Entry<'_>| {
            let beta =
                if is_calibrated { summary.beta_star } else { label.count()?.stepping.beta_max };
            Some((label.n as f64, beta?))
        };
        let points = entries.iter().filter_map(point).collect_vec();
        let varies = !points.iter().map(|point| point.1).all_equal();
        let curve = Decay::fit(&points).filter(|_| varies);
        let errors = entries.iter().filter_map(|entry| entry.summary.beta_star_error);
        let allowed = MISS * errors.fold(0.0, f64::max);
        Some(Self {
            variant: entries[0].variant,
            settings: entries.iter().map(|entry| entry.setting).collect(),
            restarts: count.stepping.restart,
            is_calibrated,
            misses: is_calibrated && curve.is_some_and(|curve| curve.residual > allowed),
            curve,
            points,
        })
    }
}
