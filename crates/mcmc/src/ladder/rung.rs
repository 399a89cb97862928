//! What one ladder measured at one temperature.

use serde::{Deserialize, Serialize};

use super::trips::RoundTrips;

/// Averages at one temperature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rung {
    /// The inverse temperature.
    pub beta: f64,
    /// The logarithm of the sum of e^(−βE) over all states.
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

/// What a ladder can tell of one rung's equilibrium. A pool judges them over all its ladders.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Checks {
    /// The steps that were discarded, in correlation times of the rung.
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
