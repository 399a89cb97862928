//! Energy against step, over all the chains of a setting.
//!
//! The chains of a setting record the same steps, and then their own last one. A chain that has
//! ended keeps its last energy in every later average. Dropping it would leave only the slow
//! chains, and the mean would stall or even rise.

use itertools::Itertools;
use queens_experiment::{RunFolder, TracePiece};
use serde::Serialize;

use super::BySetting;
use super::chains::{Chains, Tally};
use super::histogram::{Binnings, Histogram};

/// A dense trace is thinned to gaps of this fraction of the longest chain...
const EVEN_POINTS: u64 = 400;
/// ...or of the steps so far, if that is less, so that a logarithmic axis has detail too.
const EARLY_GAP_DIVISOR: u64 = 16;
/// The band holds the middle 80% of the chains.
const BAND: [f64; 2] = [0.1, 0.9];
/// The histogram leaves out the brief fall from the start, which would stretch its axis.
const VISITED_SHARE: f64 = 0.98;

/// A step, and the energy and β there.
#[derive(Clone, Copy, Debug, Serialize)]
struct Point(u64, u64, Option<f64>);

#[derive(Debug, Default, Serialize)]
pub(super) struct Curves {
    step: Vec<u64>,
    mean: Vec<f64>,
    low: Vec<u64>,
    high: Vec<u64>,
    best: Vec<Point>,
    worst: Vec<Point>,
    /// The share of all steps that was spent at each energy.
    pub(super) visited: Binnings,
}

pub(super) fn read(run: &RunFolder, chains: &Chains, detailed: &[usize]) -> BySetting<Curves> {
    let mut ensembles: BySetting<Ensemble<'_>> =
        detailed.iter().map(|&at| (at, Ensemble::new(&chains.tallies[at]))).collect();
    let mut open: Option<Trace> = None;
    // A trace is added once it ends, so a damaged file adds no half of one.
    run.for_each_trace(|TracePiece { job, setting, points, is_last, .. }| {
        let Some(ensemble) = ensembles.get_mut(&setting) else { return };
        let mut points = points.iter().map(|row| Point(row.step, row.energy, row.beta));
        let begun = open.take().filter(|trace| trace.job == job);
        let begin = || Some(Trace::new(job, points.next()?, ensemble.tally.most_steps));
        let Some(mut trace) = begun.or_else(begin) else { return };
        points.for_each(|point| trace.push(point));
        if is_last { ensemble.add(trace) } else { open = Some(trace) }
    });
    ensembles.into_iter().filter_map(|(at, ensemble)| Some((at, ensemble.curves()?))).collect()
}

/// One chain, thinned as it is read. The rule looks only backwards, so all chains keep the same
/// steps.
struct Trace {
    job: u64,
    widest_gap: u64,
    kept: Vec<Point>,
    last: Point,
}

impl Trace {
    fn new(job: u64, first: Point, most_steps: u64) -> Self {
        Self { job, widest_gap: most_steps / EVEN_POINTS, kept: Vec::new(), last: first }
    }

    fn push(&mut self, point: Point) {
        let previous = std::mem::replace(&mut self.last, point);
        let gap_after = |step: u64| (step / EARLY_GAP_DIVISOR).min(self.widest_gap);
        if self.kept.last().is_none_or(|&Point(step, ..)| previous.0 >= step + gap_after(step)) {
            self.kept.push(previous);
        }
    }
}

/// The chains of one setting.
struct Ensemble<'a> {
    tally: &'a Tally,
    /// Each shared step, with the energies of the chains that were still running.
    running: Vec<(u64, Histogram)>,
    /// The last energies of the chains, by the first shared step that they did not pass.
    ended: Vec<Histogram>,
    visited: Histogram,
    curves: Curves,
}

impl<'a> Ensemble<'a> {
    fn new(tally: &'a Tally) -> Self {
        let (running, ended, visited, curves) = Default::default();
        Self { tally, running, ended, visited, curves }
    }

    fn add(&mut self, Trace { job, kept: mut points, last, .. }: Trace) {
        for (at, &Point(step, energy, _)) in points.iter().enumerate() {
            if at == self.running.len() {
                self.running.push((step, Histogram::default()));
            }
            self.running[at].1.add(energy, 1.0);
        }
        self.ended.resize_with(self.running.len() + 1, Histogram::default);
        self.ended[points.len()].add(last.1, 1.0);

        points.push(last);
        // A gap counts for the energy at its start: a solution ends a chain, and takes no time.
        for (from, to) in points.iter().tuple_windows() {
            self.visited.add(from.1, to.0.saturating_sub(from.0) as f64);
        }
        // Chains that measure all take the same steps, so none is the best or the worst.
        if self.tally.measures {
            return;
        }
        if self.tally.best.is_some_and(|best| best.job == job) {
            self.curves.best.clone_from(&points);
        }
        if self.tally.worst.is_some_and(|worst| worst.job == job) {
            self.curves.worst = points;
        }
    }

    fn curves(mut self) -> Option<Curves> {
        self.tally.best?;
        self.running.push((self.tally.most_steps, Histogram::default()));
        let (mut curves, mut ended_so_far) = (self.curves, Histogram::default());
        for ((step, mut energies), ended) in self.running.into_iter().zip(&self.ended) {
            ended_so_far.merge(ended);
            energies.merge(&ended_so_far);
            curves.step.push(step);
            curves.mean.push(energies.mean());
            curves.low.push(energies.quantile(BAND[0])?);
            curves.high.push(energies.quantile(BAND[1])?);
        }
        curves.visited = Binnings::from_iter(self.visited.bins(VISITED_SHARE));
        // Some methods record only their first and last step, which makes no curve.
        (curves.step.len() > 2).then_some(curves)
    }
}
