//! From the ladders of one setting to its rows of `rungs`.

use queens_core::{Rung, RungPool};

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
    pool: RungPool,
}

impl Ladders {
    pub(super) fn new(label: &Label) -> Self {
        let empty = label.puzzle().map_or_else(RungPool::default, |puzzle| puzzle.rung_pool());
        Self { kinds: Vec::new(), empty }
    }

    pub(super) fn add(&mut self, ladder: &[Rung]) {
        let fits = |kind: &SameRungs| {
            let is_same =
                |(beta, rung): (&f64, &Rung)| (beta - rung.beta).abs() <= SAME_BETA * beta;
            kind.betas.len() == ladder.len() && kind.betas.iter().zip(ladder).all(is_same)
        };
        let at = self.kinds.iter().position(fits).unwrap_or_else(|| {
            let betas = ladder.iter().map(|rung| rung.beta).collect();
            self.kinds.push(SameRungs { betas, ladders: 0, pool: self.empty.clone() });
            self.kinds.len() - 1
        });
        self.kinds[at].ladders += 1;
        self.kinds[at].pool.add(ladder);
    }

    /// Ladders with different temperatures cannot be averaged, so the commonest kind stands for all.
    pub(super) fn rungs(&self, label: &Label) -> Vec<RungSummary> {
        let rank = |kind: &SameRungs| {
            (kind.ladders, kind.betas.iter().map(|beta| beta.to_bits()).collect::<Vec<_>>())
        };
        let commonest = self.kinds.iter().max_by_key(|kind| rank(kind));
        let rungs = commonest.into_iter().flat_map(|kind| kind.pool.rungs());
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
            ladders.add(&[Rung::default(), rung]);
        }
        let cold = &ladders.rungs(&Label::default())[1];
        assert_eq!((cold.ladders, cold.rung.ln_z), (2, 8.0));
    }
}
