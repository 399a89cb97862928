//! A schedule at work: β for each step of one chain.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::curve::{Curve, FirstTemperature, MAX_BETA};
use super::interned::Knot;
use super::table;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Thermostat {
    law: Law,
    /// The step at which the law's own time is 0. Holding the temperature moves it on.
    origin: u64,
    reheat: Option<Reheat>,
}

/// Within a stretch every law is monotone, so its values at the ends bound it.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Law {
    Constant(f64),
    Exponential { ln_start: f64, ln_rate: f64 },
    Linear { start: f64, slope: f64 },
    Log { scale: f64 },
    Power(f64),
    Table(Arc<[Knot]>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Reheat {
    patience: u64,
    restart: Law,
    phase_low: u64,
    phase_low_step: u64,
}

impl Thermostat {
    pub(crate) fn constant(beta: f64) -> Self {
        Self { law: Law::Constant(beta), origin: 0, reheat: None }
    }

    /// `mean_uphill` is called only for `t0=auto`.
    pub(crate) fn new(
        curve: Curve,
        max_steps: u64,
        energy: u64,
        mean_uphill: impl FnOnce() -> f64,
    ) -> Self {
        let resolve = |t0| match t0 {
            FirstTemperature::Fixed(t0) => t0,
            FirstTemperature::Auto { tau } => -mean_uphill() / f64::ln(tau),
        };
        let cooling =
            |ln_t0: f64, alpha: f64| Law::Exponential { ln_start: -ln_t0, ln_rate: -alpha.ln() };
        let span = max_steps.saturating_sub(1).max(1) as f64;
        let (mut origin, mut reheat) = (0, None);
        let law = match curve {
            Curve::Constant(beta) => Law::Constant(beta),
            Curve::Geometric { beta0, rate } => {
                Law::Exponential { ln_start: beta0.ln(), ln_rate: rate.ln() }
            }
            Curve::Cooling { t0, alpha } => cooling(resolve(t0).ln(), alpha),
            Curve::GeometricSpan { from, to } => {
                origin = 1;
                Law::Exponential { ln_start: from.ln(), ln_rate: (to.ln() - from.ln()) / span }
            }
            Curve::Linear { beta0, scale } => {
                Law::Linear { start: beta0, slope: (beta0 / scale).min(MAX_BETA) }
            }
            Curve::LinearSpan { from, to } => {
                origin = 1;
                Law::Linear { start: from, slope: (to - from) / span }
            }
            Curve::Log { scale } => Law::Log { scale },
            Curve::Power(exponent) => Law::Power(exponent),
            Curve::Table(table) => Law::Table(table.knots()),
            Curve::Exp => Law::Exponential { ln_start: 0.0, ln_rate: 1.0 },
            Curve::Reheat { t0, alpha, patience, gamma } => {
                let ln_t0 = resolve(t0).ln();
                let restart = cooling(ln_t0 + gamma.ln(), alpha);
                reheat = Some(Reheat { patience, restart, phase_low: energy, phase_low_step: 0 });
                origin = 1;
                cooling(ln_t0, alpha)
            }
        };
        Self { law, origin, reheat }
    }

    /// β at `step`, which counts from 1, if no hold or reheat comes first.
    #[inline(never)]
    pub(crate) fn beta(&self, step: u64) -> f64 {
        let time = step.saturating_sub(self.origin) as f64;
        let beta = match self.law {
            Law::Constant(beta) => beta,
            Law::Exponential { ln_start, ln_rate } => (ln_start + ln_rate * time).exp(),
            Law::Linear { start, slope } => start + slope * time,
            Law::Log { scale } => scale * time.ln(),
            Law::Power(exponent) => time.powf(exponent),
            Law::Table(ref knots) => table::beta(knots, step),
        };
        beta.clamp(0.0, MAX_BETA)
    }

    #[inline]
    pub(crate) fn is_constant(&self) -> bool {
        matches!(self.law, Law::Constant(_))
    }

    /// The last step of a stretch from `step` over which β changes little and never jumps.
    pub(crate) fn stretch_end(&self, step: u64) -> u64 {
        if self.is_constant() {
            return u64::MAX;
        }
        let end = step.saturating_add((step / 2).clamp(64, 4096));
        if let Law::Table(knots) = &self.law {
            return knots
                .get(table::next_knot(knots, step))
                .map_or(u64::MAX, |knot| end.min(knot.0));
        }
        self.reheat.as_ref().map_or(end, |reheat| end.min(reheat.due()))
    }

    /// [`Self::observe`] must see any step that takes the energy below this.
    pub(crate) fn watched_energy(&self) -> u64 {
        self.reheat.as_ref().map_or(0, |reheat| reheat.phase_low)
    }

    /// Takes note of the energy after `step`. It must also see the end of each stretch.
    pub(crate) fn observe(&mut self, step: u64, energy: u64) {
        let Some(reheat) = &mut self.reheat else { return };
        if energy < reheat.phase_low {
            self.origin += 1;
        } else if step >= reheat.due() {
            (self.law, self.origin) = (reheat.restart.clone(), step + 1);
        } else {
            return;
        }
        (reheat.phase_low, reheat.phase_low_step) = (energy, step);
    }
}

impl Reheat {
    fn due(&self) -> u64 {
        self.phase_low_step.saturating_add(self.patience)
    }
}
