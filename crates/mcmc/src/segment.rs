//! A run of steps, as a problem's step loop sees it.

use std::any::Any;
use std::cell::Cell;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::acceptance::{Accept, Thresholds};
use crate::control_variate::ControlVariate;
use crate::schedule::Thermostat;
use crate::stream::Stream;

/// A problem's [`Informed::Tables`](crate::Informed::Tables). A layout does not know its problem's
/// type, so neither does this.
#[derive(Clone, Default)]
pub(crate) struct Tables(OnceLock<Arc<dyn Any + Send + Sync + RefUnwindSafe>>);

impl fmt::Debug for Tables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Tables")
    }
}

/// A run of steps under one table of acceptance thresholds.
///
/// Only a problem that overrides [`Problem::walk`](crate::Problem::walk) has to do with it.
#[derive(Clone, Copy)]
pub struct Segment<'a> {
    pub(crate) thresholds: &'a Thresholds,
    pub(crate) thermostat: &'a Thermostat,
    /// Present where informed proposals are wanted.
    pub(crate) tables: Option<&'a Tables>,
    /// Present where a mean energy is measured, which is at a constant β.
    pub(crate) control: Option<&'a Cell<ControlVariate>>,
    pub(crate) first_step: u64,
    pub(crate) steps: u64,
    /// The segment ends early with a move that takes the objective below this.
    pub(crate) stop_below: u64,
}

/// How far a walk has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Walked {
    /// The moves that were proposed.
    pub steps: u64,
    /// Those that were made.
    pub accepted: u64,
}

impl std::ops::AddAssign for Walked {
    #[inline]
    fn add_assign(&mut self, more: Self) {
        self.steps += more.steps;
        self.accepted += more.accepted;
    }
}

impl<'a> Segment<'a> {
    /// Repeats `step`, which is given the step's number and returns the new objective if it moved.
    #[inline(always)]
    pub fn repeat(
        self,
        stream: &mut Stream,
        mut step: impl FnMut(&mut Stream, u64) -> Option<u64>,
    ) -> Walked {
        let mut local = stream.take();
        let (mut number, end, mut accepted) = (self.first_step, self.first_step + self.steps, 0);
        while number < end {
            let moved = step(&mut local, number);
            number += 1;
            if let Some(objective) = moved {
                accepted += 1;
                if objective < self.stop_below {
                    break;
                }
            }
        }
        *stream = local;
        Walked { steps: number - self.first_step, accepted }
    }

    /// The walk of a state that has no move.
    pub fn idle(self) -> Walked {
        Walked { steps: self.steps, accepted: 0 }
    }

    /// Whether step `number` makes a move of this ΔE.
    #[inline(always)]
    pub fn accepts(self, delta: i64, coin: u64, number: u64) -> bool {
        self.thresholds.accepts(delta, coin, || self.beta(number))
    }

    /// The acceptance rule.
    #[inline]
    pub fn rule(self) -> Accept {
        self.thresholds.rule()
    }

    /// β at step `number`.
    #[inline(always)]
    pub fn beta(self, number: u64) -> f64 {
        self.thermostat.beta(number)
    }

    /// β, if it is the same at every step.
    #[inline]
    pub fn constant_beta(self) -> Option<f64> {
        self.thermostat.is_constant().then(|| self.beta(self.first_step))
    }

    /// The tables behind [`Segment::run_informed`], if this segment asks for informed proposals.
    /// `build` is given β, once for each rung.
    #[inline]
    pub fn informed<T>(self, build: impl FnOnce(f64) -> T) -> Option<&'a T>
    where
        T: Any + Send + Sync + RefUnwindSafe,
    {
        let tables: &dyn Any = &**self.tables?.0.get_or_init(|| Arc::new(build(self.beta(1))));
        tables.downcast_ref()
    }

    /// Hands in the control variate of a walk. One that hands in none is noisier, but not biased.
    #[inline]
    pub fn report(self, variate: ControlVariate) {
        if let Some(control) = self.control {
            control.set(control.get().plus(variate));
        }
    }
}
