//! What to count, and by which method.

use std::sync::Arc;

use queens_mcmc::{Invalid, require};

use super::exact;
use super::methods::CountMethod;
use super::options::{Options, Stepping};
use crate::board::{Given, Instance, Symmetries};
use crate::{Blocked, Queens, Simd};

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
    /// Count only the solutions that leave these cells empty.
    pub blocked: Option<Arc<Blocked>>,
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
            blocked: None,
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
        let options = self.options();
        CountMethod::all().iter().try_for_each(|method| (method.facts().check)(&options))?;
        self.given().check()?;
        // Pins that attack each other need no work, whatever the method.
        let instance = self.instance();
        match (method, &instance) {
            (CountMethod::Auto, Some(instance)) if !exact::is_instant(instance) => {
                self.method = CountMethod::Smc;
            }
            (CountMethod::Auto, _) => self.method = CountMethod::Exact,
            (_, Some(instance)) => (method.facts().admit)(instance, &options)?,
            (_, None) => {}
        }
        Ok(self)
    }

    /// Given the exact count, how many classes the solutions form under the symmetries of the square
    /// that keep the pins and blocked cells. It takes about the square root of the count's work.
    pub fn distinct(&self, total: u128) -> u128 {
        let instance = self.given().check().ok().and_then(|()| self.instance());
        instance.map_or(0, |instance| Symmetries::of(&instance).classes(&instance, total))
    }

    /// A rough bound on the memory that one replica holds, in bytes.
    pub fn memory(&self) -> u64 {
        (self.method.facts().memory)(&self.options())
    }

    fn given(&self) -> Given<'_> {
        Given { n: self.n, pins: self.pins.as_deref(), blocked: self.blocked.as_ref() }
    }

    /// `None` if the pins attack each other.
    pub(super) fn instance(&self) -> Option<Instance> {
        self.given().instance().ok()
    }

    pub(super) fn options(&self) -> Options {
        let Self { n, population, ladder_steps, stepping, force, simd, .. } = *self;
        Options { n, population, ladder_steps, stepping, force, simd }
    }

    /// Everything that the result depends on, as the key of the random streams.
    pub(super) fn identity(&self) -> String {
        let options = (self.method.facts().identity)(&self.options());
        let given = self.given().identity();
        format!("count {} {} {options} {given}", self.n, self.method)
    }
}
