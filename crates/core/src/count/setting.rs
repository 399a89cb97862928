//! What to count, and by which method.

use std::sync::Arc;

use super::Stepping;
use crate::Queens;
use crate::board::{Enumeration, Pins};
use crate::error::{Invalid, require};
use crate::names::named_enum;
use crate::search::check_pins;
use crate::simd::Simd;

/// `auto` counts exactly if that takes one core less than about this many seconds.
const INSTANT: f64 = 0.15;
/// An exact count that would take one core longer than about this is refused unless forced.
const UNREASONABLE: f64 = 6.0 * 3600.0;

named_enum! {
    /// A way to count the solutions of a board.
    #[non_exhaustive]
    pub enum CountMethod as "counting method" {
        /// `exact` where that is instant, else `smc`.
        Auto = "auto",
        /// Enumeration.
        Exact = "exact",
        /// Guided sequential Monte Carlo.
        Smc = "smc",
        /// Parallel tempering of the swap chain.
        Tempering = "tempering",
        /// The classroom estimator.
        Stepping = "stepping",
    }
}

impl CountMethod {
    /// The largest board that the method takes.
    pub fn max_n(self) -> usize {
        match self {
            Self::Auto | Self::Smc => 20_000,
            _ => 10_000,
        }
    }
}

/// One count. Make it with [`CountSetting::new`], then change what you need.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CountSetting {
    /// The side of the board.
    pub n: usize,
    /// How to count.
    pub method: CountMethod,
    /// Count only the solutions that hold these queens.
    pub pins: Option<Arc<Queens>>,
    /// For `smc`, the particles that a population starts with. `None` falls as N grows.
    pub population: Option<usize>,
    /// For `tempering`, the steps of one ladder. `None` grows with N².
    pub ladder_steps: Option<u64>,
    /// The options of `stepping`.
    pub stepping: Stepping,
    /// For `exact`, go ahead however long it would take.
    pub force: bool,
    /// The vector path. It changes no result.
    pub simd: Simd,
}

impl CountSetting {
    /// A count with no pins and default options.
    pub fn new(n: usize, method: CountMethod) -> Self {
        Self {
            n,
            method,
            pins: None,
            population: None,
            ladder_steps: None,
            stepping: Stepping::default(),
            force: false,
            simd: Simd::default(),
        }
    }

    /// Checks the setting, and replaces `auto` by the method that it stands for.
    ///
    /// # Errors
    /// When a value is out of range, or an exact count would take too long and is not forced.
    pub fn resolve(mut self) -> Result<Self, Invalid> {
        let (n, method, most) = (self.n, self.method, self.method.max_n());
        require!(n >= 1, "the size must be at least 1");
        require!(n <= most, "the {method} method counts up to N = {most}, not {n}");
        self.simd.check()?;
        self.check_options()?;
        check_pins(n, self.pins.as_deref())?;
        let Ok(pins) = Pins::new(n, self.pins.as_deref()) else {
            self.method = if method == CountMethod::Auto { CountMethod::Exact } else { method };
            return Ok(self);
        };
        let is_listable = n <= CountMethod::Exact.max_n()
            && (n <= Enumeration::MAX_UNPINNED_N || !pins.cells.is_empty());
        let takes_at_most =
            |limit| is_listable && Enumeration::estimate_seconds(&pins, limit) <= limit;
        match method {
            CountMethod::Auto if takes_at_most(INSTANT) => self.method = CountMethod::Exact,
            CountMethod::Auto => self.method = CountMethod::Smc,
            CountMethod::Exact if is_listable && (self.force || takes_at_most(UNREASONABLE)) => {}
            CountMethod::Exact => {
                let (time, mend) = match is_listable {
                    true => ("many hours or far longer", ", or insist with --force"),
                    false => ("millennia", ""),
                };
                return Err(Invalid(format!(
                    "an exact count of N = {n} would take {time}; \
                     estimate it with --method smc or --method tempering{mend}"
                )));
            }
            _ => {}
        }
        Ok(self)
    }

    fn check_options(&self) -> Result<(), Invalid> {
        // A population grows almost N/32 times, and each particle has 5N bits, in two copies.
        let most = (50_000_000_000 / self.n.pow(2)).min(100_000);
        require!(
            (1..=most).contains(&self.particles()),
            "--population must be from 1 to {most} at N = {}",
            self.n
        );
        require!(self.ladder_steps != Some(0), "--ladder-steps must be at least 1");
        let Stepping { delta, samples, beta_max, .. } = self.stepping;
        require!((1e-9..=1.0).contains(&delta), "--delta must be from 1e-9 to 1, not {delta}");
        require!((1..=1_000_000_000).contains(&samples), "--samples must be from 1 to 1e9");
        require!(
            beta_max.is_none_or(|beta| beta > 0.0 && beta <= 100.0),
            "--beta-max must be above 0 and at most 100"
        );
        Ok(())
    }

    /// By default enough for a spread of about 0.3 in the logarithm. Large boards grow more.
    pub(super) fn particles(&self) -> usize {
        self.population.unwrap_or((50_000 / self.n).clamp(24, 128))
    }

    /// Everything that the result depends on, as the key of the random streams.
    pub(super) fn identity(&self) -> String {
        let Stepping { delta, samples, beta_max, restart } = self.stepping;
        let options = match self.method {
            CountMethod::Smc => self.particles().to_string(),
            CountMethod::Tempering => self.ladder_steps.unwrap_or(0).to_string(),
            CountMethod::Stepping => {
                format!("{delta} {samples} {} {restart}", beta_max.unwrap_or(0.0))
            }
            _ => String::new(),
        };
        let pins = self.pins.as_deref().map_or(0, Queens::fingerprint);
        format!("count {} {} {options} {pins}", self.n, self.method)
    }
}
