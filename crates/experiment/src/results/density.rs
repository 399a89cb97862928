//! The density of states of one setting. It takes a while, so it is worked out when first wanted.

use std::sync::{Arc, OnceLock};

use queens_core::{Doubt, RungPool};
use queens_mcmc::{DensityOfStates, EnergyLevel};

use crate::label::Label;
use crate::summary::ThermoRow;

#[derive(Clone, Debug)]
pub(crate) struct Density {
    pool: Arc<RungPool>,
    /// Whether the setting has ladders besides those whose histograms are here.
    is_partial: bool,
    solved: OnceLock<DensityOfStates>,
}

impl Density {
    /// `None` unless the pool has histograms. The setting has so many `ladders` in all.
    pub(super) fn of(pool: &Arc<RungPool>, ladders: u64) -> Option<Self> {
        let is_partial = pool.sampled_ladders() < ladders;
        let density = || Self { pool: pool.clone(), is_partial, solved: OnceLock::new() };
        (pool.sampled_ladders() > 0).then(density)
    }

    fn solved(&self) -> &DensityOfStates {
        self.solved.get_or_init(|| self.pool.density_of_states().expect("it has histograms"))
    }

    pub(crate) fn levels(&self) -> impl Iterator<Item = EnergyLevel> {
        self.solved().levels().map(|mut level| {
            level.is_reliable &= !self.is_partial;
            level
        })
    }

    pub(crate) fn row(&self, label: &Label, (beta, temperature): (f64, f64)) -> ThermoRow {
        let mut averages = self.solved().at(beta);
        averages.doubt = self.is_partial.then_some(Doubt::MissingHistograms).or(averages.doubt);
        let (reliable, reason) = (averages.doubt.is_none(), averages.doubt.map(Doubt::explanation));
        ThermoRow {
            setting: label.setting,
            n: label.n,
            beta,
            temperature,
            averages,
            reliable,
            reason,
        }
    }
}
