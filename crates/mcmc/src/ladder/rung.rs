//! What one ladder measured at one temperature, and what many did.

use serde::{Deserialize, Serialize};

use super::doubt::Doubt;
use super::trips::RoundTrips;

/// Past this relative error, a variance rests on too few events for its own error to hold.
pub(super) const WIDEST_RELATIVE_ERROR: f64 = 0.2;

/// Averages at one temperature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rung {
    /// The inverse temperature.
    pub beta: f64,
    /// The logarithm of the sum of e^(−βE) over all states. It is NaN for a single chain.
    pub ln_z: f64,
    /// The mean of E.
    pub mean_energy: f64,
    /// β² times the variance of E.
    pub heat_capacity: f64,
    /// The share of the steps that moved.
    pub accept_rate: f64,
    /// The share of the exchanges with the next colder rung that were accepted.
    pub swap_rate: Option<f64>,
    /// `None` for a mean over ladders, and for a ladder that did not count them.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trips: Option<RoundTrips>,
    #[serde(default)]
    pub(super) checks: Option<Checks>,
}

/// The averages at one temperature, over all the ladders.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PooledRung {
    /// The means.
    pub rung: Rung,
    /// How many ladders they come from.
    pub ladders: u64,
    /// The standard error of ln Z. Like the other errors, it is `None` for a single ladder.
    pub ln_z_error: Option<f64>,
    /// The standard error of the mean energy.
    pub mean_energy_error: Option<f64>,
    /// The standard error of the heat capacity.
    pub heat_capacity_error: Option<f64>,
    /// The mean number of round trips from the coldest rung that reached this one.
    pub round_trips: Option<f64>,
    /// The integrated autocorrelation time of the energy, τ = ½ + Σ ρ(t) over t ≥ 1, in this rung's
    /// own steps and with its exchanges. The mean of n steps has a variance of 2τ/n times that of E.
    /// `None` without [samples](crate::RungPool::add_samples), or if they cannot tell.
    pub correlation_time: Option<f64>,
    /// Its standard error.
    pub correlation_time_error: Option<f64>,
    /// As [`RungSamples::proposal`](crate::RungSamples::proposal).
    pub proposal: Option<&'static str>,
    /// Why the rung cannot be called equilibrated, if it cannot.
    pub doubt: Option<Doubt>,
}

/// What a ladder can tell of one rung's equilibrium. A pool judges them over all its ladders.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Checks {
    /// The steps that were discarded, in correlation times of the rung; for a single chain, in sweeps.
    pub(super) burn_in: f64,
    /// The split-half differences: the later half of the samples less the earlier, scaled as if
    /// they were equally long.
    #[serde(rename = "energy_drift")]
    pub(super) energy_split: Option<f64>,
    #[serde(rename = "ln_z_drift")]
    pub(super) ln_z_split: Option<f64>,
    /// The jackknife's estimate of the bias that a finite run leaves in ln Z.
    pub(super) ln_z_bias: Option<f64>,
    /// The lowest energy that any rung sampled, and the same in the earlier half.
    pub(super) lowest_energy: f64,
    pub(super) early_lowest_energy: f64,
    /// Whether reaching 0 would have ended the run.
    pub(super) is_search: bool,
}

impl Rung {
    /// The names of [`Rung::diagnostics`].
    #[doc(hidden)]
    pub const DIAGNOSTICS: [&str; 7] = [
        "burn_in",
        "energy_drift",
        "ln_z_drift",
        "ln_z_bias",
        "lowest_energy",
        "early_lowest_energy",
        "searching",
    ];

    /// What a [`RungPool`](crate::RungPool) needs besides the fields, as columns to store.
    #[doc(hidden)]
    pub fn diagnostics(&self) -> [Option<f64>; 7] {
        self.checks.map_or([None; 7], |checks| {
            [
                Some(checks.burn_in),
                checks.energy_split,
                checks.ln_z_split,
                checks.ln_z_bias,
                Some(checks.lowest_energy),
                Some(checks.early_lowest_energy),
                Some(f64::from(checks.is_search)),
            ]
        })
    }

    /// This rung, with the [`Rung::diagnostics`] that were stored for it.
    #[doc(hidden)]
    pub fn with_diagnostics(self, columns: [Option<f64>; 7]) -> Self {
        let [burn_in, energy_split, ln_z_split, ln_z_bias, lowest, early_lowest, search] = columns;
        let checks = || {
            Some(Checks {
                burn_in: burn_in?,
                energy_split,
                ln_z_split,
                ln_z_bias,
                lowest_energy: lowest?,
                early_lowest_energy: early_lowest?,
                is_search: search? != 0.0,
            })
        };
        Self { checks: checks(), ..self }
    }
}
