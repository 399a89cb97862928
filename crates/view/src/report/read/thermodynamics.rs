//! The smooth curves of the settings that have histograms, per queen.

use queens_experiment::{Label, RunFolder, ThermoRow};
use serde::Serialize;

use super::BySetting;
use crate::picture::thinned;

/// The points of one curve.
const POINTS: usize = 120;
/// A curve spans at least this ratio of temperatures.
const NARROWEST: f64 = 2.0;

/// A value and its standard error.
type Estimate = (Option<f64>, Option<f64>);

#[derive(Debug, Default, Serialize)]
pub(super) struct Thermodynamics {
    /// Why there are no points, if there are none.
    lack: Option<&'static str>,
    /// A problem of the user's own has no queens, so it is given whole.
    is_per_queen: bool,
    /// Coldest first. Single chains have only their own temperature.
    points: Vec<ThermoPoint>,
    /// Which has the highest heat capacity, unless that is at an end.
    peak: Option<usize>,
    /// The energy, ln g and its error, where those are reliable.
    density: Vec<(f64, f64, Option<f64>)>,
}

#[derive(Debug, Serialize)]
struct ThermoPoint {
    temperature: f64,
    ln_z: Estimate,
    mean_energy: Estimate,
    heat_capacity: Estimate,
    entropy: Estimate,
    reason: Option<&'static str>,
}

pub(super) fn read(run: &RunFolder, detailed: &[usize]) -> BySetting<Thermodynamics> {
    let of_setting = |&at: &usize| {
        let label = &run.labels()[at];
        let lacking = |lack| Thermodynamics { lack: Some(lack), ..Thermodynamics::default() };
        match run.has_histograms(label) {
            true => Some((at, Thermodynamics::of(run, label))),
            false => run.why_no_histograms(label).map(|lack| (at, lacking(lack))),
        }
    };
    detailed.iter().filter_map(of_setting).collect()
}

/// Coldest first, and evenly in ln β: over the temperatures that were asked for, or else over all but
/// the hottest rungs.
fn betas(run: &RunFolder, label: &Label) -> Vec<f64> {
    let rungs = run.rungs().iter().filter(|row| row.setting == label.setting);
    let rungs: Vec<f64> = rungs.map(|row| row.rung.beta).collect();
    let [.., _, coldest] = rungs[..] else {
        return rungs.into_iter().filter(|&beta| beta > 0.0).collect();
    };
    let asked = label.search().map(|setting| setting.betas.ascending()).unwrap_or_default();
    let asked = asked.into_iter().find(|&beta| beta > 0.0 && beta * NARROWEST <= coldest);
    let hottest = asked.unwrap_or(rungs[rungs.len().div_ceil(10)].min(coldest / NARROWEST));
    let ratio = hottest / coldest;
    (0..POINTS).map(|at| coldest * ratio.powf(at as f64 / (POINTS - 1) as f64)).collect()
}

impl Thermodynamics {
    fn of(run: &RunFolder, label: &Label) -> Self {
        let queens = label.puzzle().map(|puzzle| puzzle.queens().max(1) as f64);
        let share = |value: f64| value / queens.unwrap_or(1.0);
        let estimate =
            |value: Option<f64>, error: Option<f64>| (value.map(share), error.map(share));
        let rows =
            run.thermo_of(label, betas(run, label).into_iter().map(|beta| (beta, 1.0 / beta)));
        let heat = |at: &usize| rows[*at].averages.heat_capacity;
        let highest = (0..rows.len()).max_by(|a, b| heat(a).total_cmp(&heat(b)));
        let point =
            |&ThermoRow { temperature, averages: it, reason, .. }: &ThermoRow| ThermoPoint {
                temperature,
                ln_z: estimate(it.ln_z, it.ln_z_error),
                mean_energy: estimate(Some(it.mean_energy), it.mean_energy_error),
                heat_capacity: estimate(Some(it.heat_capacity), it.heat_capacity_error),
                entropy: estimate(it.entropy, it.entropy_error),
                reason,
            };
        let levels = run.density_of_states(label).into_iter().filter(|level| level.is_reliable);
        let levels =
            levels.map(|it| (share(it.energy as f64), share(it.ln_g), it.ln_g_error.map(share)));
        Self {
            lack: None,
            is_per_queen: queens.is_some(),
            points: rows.iter().map(point).collect(),
            peak: highest.filter(|&at| at > 0 && at + 1 < rows.len()),
            density: thinned(levels.collect(), POINTS),
        }
    }
}
