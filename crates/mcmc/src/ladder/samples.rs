//! What a measuring ladder sampled at one rung, and those samples pooled over ladders.

use serde::{Deserialize, Serialize};

use super::binning::Blocks;
use super::histogram::{Bins, Histogram, sorted};

/// Ladders are pooled in this many groups, by their number, and a jackknife leaves out each in turn.
pub(super) const GROUPS: usize = 32;
/// Variances are rounded to this, so that their sums do not depend on the order of the ladders.
const UNIT: f64 = 1.0 / (1u64 << 32) as f64;

/// The samples behind one [`Rung`](crate::Rung) of a measurement, after its burn-in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RungSamples {
    /// Each energy and how often it was sampled, by ascending energy.
    pub histogram: Vec<(u64, u64)>,
    /// 1, unless there were thousands of energies, and they were rounded to multiples of this.
    pub grain: u64,
    /// The steps between two samples.
    pub stride: u64,
    /// Whether the proposals were [informed](crate::Informed).
    pub is_informed: bool,
    /// The binning analysis, for blocks that double in length.
    pub blocks: Vec<Blocks>,
}

impl RungSamples {
    /// The name of the proposal: `informed` or `uniform`.
    pub fn proposal(&self) -> &'static str {
        proposal(self.is_informed)
    }

    /// Roughly the bytes that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(self) + size_of_val(&self.histogram[..]) + size_of_val(&self.blocks[..])
    }
}

pub(super) fn proposal(is_informed: bool) -> &'static str {
    if is_informed { "informed" } else { "uniform" }
}

/// A mean over ladders that does not depend on their order.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mean {
    pub(super) ladders: u64,
    units: i128,
}

impl Mean {
    fn of(value: f64) -> Self {
        Self { ladders: 1, units: (value / UNIT).round() as i128 }
    }

    pub(super) fn plus(self, more: Self) -> Self {
        Self { ladders: self.ladders + more.ladders, units: self.units.saturating_add(more.units) }
    }

    pub(super) fn without(self, part: Self) -> Self {
        Self { ladders: self.ladders - part.ladders, units: self.units.saturating_sub(part.units) }
    }

    /// NaN if there is no ladder.
    pub(super) fn value(self) -> f64 {
        self.units as f64 * UNIT / self.ladders as f64
    }
}

/// The samples of one rung, over all ladders.
#[derive(Clone, Debug, Default)]
pub(super) struct PooledSamples {
    pub(super) ladders: u64,
    pub(super) samples: u64,
    pub(super) stride: u64,
    pub(super) grain: u64,
    pub(super) is_informed: bool,
    /// The steps in a block of each length, and how many such blocks there were.
    pub(super) blocks: Vec<(u64, u64)>,
    pub(super) groups: Vec<Group>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub(super) bins: Bins,
    /// Of the energy, within a ladder.
    pub(super) variance: Mean,
    /// For each length of block, its samples times the variance of its mean.
    pub(super) block_variances: Vec<Mean>,
}

impl PooledSamples {
    pub(super) fn add(&mut self, ladder: u64, rung: &RungSamples) {
        let energies = Histogram::of(rung.histogram.clone());
        self.ladders += 1;
        self.samples += energies.samples() as u64;
        (self.stride, self.grain) = (self.stride.max(rung.stride), self.grain.max(rung.grain));
        self.is_informed |= rung.is_informed;

        let group = entry(&mut self.groups, (ladder % GROUPS as u64) as usize);
        group.bins = sorted(group.bins.iter().copied().chain(energies.counts()));
        group.variance = group.variance.plus(Mean::of(energies.variance()));
        for (at, blocks) in rung.blocks.iter().enumerate() {
            let Some(variance) = blocks.variance else { break };
            let (sum, all) = (entry(&mut group.block_variances, at), entry(&mut self.blocks, at));
            *sum = sum.plus(Mean::of(variance * blocks.steps as f64 / rung.stride as f64));
            *all = (all.0.max(blocks.steps), all.1 + blocks.count);
        }
    }

    /// The steps that one ladder sampled.
    pub(super) fn steps(&self) -> f64 {
        self.samples as f64 * self.stride as f64 / self.ladders as f64
    }
}

fn entry<T: Default>(items: &mut Vec<T>, at: usize) -> &mut T {
    items.resize_with(items.len().max(at + 1), T::default);
    &mut items[at]
}

/// The standard error of an estimate, from its values with each group left out. It takes two groups.
pub(super) fn jackknife(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let groups = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / groups;
    let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
    Some((squares * (groups - 1.0) / groups).sqrt()).filter(|it| groups > 1.0 && it.is_finite())
}
