//! From the ladders of one setting to its rows of `rungs`.

use std::sync::Arc;

use queens_core::{Rung, RungPool, RungSamples};

use super::density::Density;
use crate::label::Label;
use crate::summary::RungSummary;

/// Two machines may round a temperature differently.
const SAME_BETA: f64 = 1e-9;

/// The ladders of one setting. Those of one version of the program share their temperatures.
#[derive(Debug)]
pub(super) struct Ladders {
    kinds: Vec<SameRungs>,
    empty: RungPool,
}

#[derive(Debug)]
struct SameRungs {
    betas: Vec<f64>,
    ladders: u64,
    /// A snapshot of the results shares it, for as long as no ladder is added.
    pool: Arc<RungPool>,
}

impl Ladders {
    pub(super) fn new(label: &Label) -> Self {
        let empty = label.puzzle().map_or_else(RungPool::default, |puzzle| puzzle.rung_pool());
        Self { kinds: Vec::new(), empty }
    }

    /// `number` is the ladder's within its setting.
    pub(super) fn add(&mut self, number: u64, ladder: &[Rung], samples: &[RungSamples]) {
        let fits = |kind: &SameRungs| {
            let is_same =
                |(beta, rung): (&f64, &Rung)| (beta - rung.beta).abs() <= SAME_BETA * beta;
            kind.betas.len() == ladder.len() && kind.betas.iter().zip(ladder).all(is_same)
        };
        let at = self.kinds.iter().position(fits).unwrap_or_else(|| {
            let betas = ladder.iter().map(|rung| rung.beta).collect();
            self.kinds.push(SameRungs { betas, ladders: 0, pool: self.empty.clone().into() });
            self.kinds.len() - 1
        });
        self.kinds[at].ladders += 1;
        let pool = Arc::make_mut(&mut self.kinds[at].pool);
        pool.add(ladder);
        pool.add_samples(number, samples);
    }

    /// Ladders with different temperatures cannot be averaged, so one kind stands for all: the one
    /// with the most `of` something.
    fn commonest(&self, of: impl Fn(&SameRungs) -> u64) -> Option<&SameRungs> {
        let bits =
            |kind: &SameRungs| kind.betas.iter().map(|beta| beta.to_bits()).collect::<Vec<_>>();
        self.kinds.iter().max_by_key(|kind| (of(kind), bits(kind)))
    }

    pub(super) fn density(&self) -> Option<Density> {
        let pool = &self.commonest(|kind| kind.pool.sampled_ladders())?.pool;
        Density::of(pool, self.kinds.iter().map(|kind| kind.ladders).sum())
    }

    pub(super) fn rungs(&self, label: &Label) -> Vec<RungSummary> {
        let rungs =
            self.commonest(|kind| kind.ladders).into_iter().flat_map(|kind| kind.pool.rungs());
        let rows = rungs.map(|pooled| RungSummary {
            setting: label.setting,
            n: label.n,
            method: label.method,
            rung: pooled.rung,
            ladders: pooled.ladders,
            ln_z_error: pooled.ln_z_error,
            mean_energy_error: pooled.mean_energy_error,
            heat_capacity_error: pooled.heat_capacity_error,
            round_trips: pooled.round_trips,
            correlation_time: pooled.correlation_time,
            correlation_time_error: pooled.correlation_time_error,
            proposal: pooled.proposal,
            equilibrated: pooled.doubt.is_none(),
            warning: pooled.doubt.map(|doubt| doubt.explanation()),
        });
        rows.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ladders_with_other_temperatures_are_not_averaged_in() {
        let mut ladders = Ladders::new(&Label::default());
        for (beta, ln_z) in [(2.0, 50.0), (1.0, 7.0), (1.0 + 1e-15, 9.0)] {
            let mut rung = Rung::default();
            (rung.beta, rung.ln_z) = (beta, ln_z);
            ladders.add(0, &[Rung::default(), rung], &[]);
        }
        let cold = &ladders.rungs(&Label::default())[1];
        assert_eq!((cold.ladders, cold.rung.ln_z), (2, 8.0));
    }
}
