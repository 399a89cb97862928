//! How far the acceptance coins have pushed the energy from where their odds said it would go.
//!
//! That sum has mean zero whatever the state, and it explains much of the noise in a chain's mean
//! energy. A ladder subtracts it, as a control variate.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use crate::chain::{Gate, Problem};
use crate::stream::{CERTAIN, Draw};

/// In fixed point, so that the sum does not depend on where blocks end.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Luck(i64);

impl Luck {
    const FRACTION_BITS: u32 = 32;

    /// Notes a proposal whose coin must fall below `threshold`.
    #[inline(always)]
    pub(super) fn offer(&mut self, delta: i64, threshold: u64) {
        let probability = threshold.min(CERTAIN) >> (CERTAIN.ilog2() - Self::FRACTION_BITS);
        *self += Self(-delta * probability as i64);
    }

    /// Notes that its coin did.
    #[inline(always)]
    pub(super) fn accept(&mut self, delta: i64) {
        *self += Self(delta << Self::FRACTION_BITS);
    }

    pub(crate) fn energy(self) -> f64 {
        self.0 as f64 / (1u64 << Self::FRACTION_BITS) as f64
    }
}

impl std::ops::AddAssign for Luck {
    #[inline(always)]
    fn add_assign(&mut self, more: Self) {
        self.0 = self.0.wrapping_add(more.0);
    }
}

/// A problem that notes its luck under a gate for one constant β.
pub(super) struct Watched<'a, P> {
    pub(super) problem: P,
    pub(super) gate: &'a Gate,
    pub(super) luck: Cell<Luck>,
}

impl<P: Problem> Problem for Watched<'_, P> {
    type Move = P::Move;

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> P::Move {
        self.problem.propose(draw)
    }

    #[inline(always)]
    fn cost(&self, change: P::Move) -> i64 {
        let (delta, mut luck) =
            (self.problem.cost(change) + self.problem.surcharge(change), self.luck.get());
        luck.offer(delta, self.gate.threshold(delta));
        self.luck.set(luck);
        delta
    }

    #[inline(always)]
    fn make(&mut self, change: P::Move, delta: i64) {
        self.luck.get_mut().accept(delta);
        self.problem.make(change, delta);
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.problem.energy()
    }
}
