//! The parts of the energy, as the kernels that take prices keep them.

use serde::{Deserialize, Serialize};

use crate::{Prices, Puzzle, Queens};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Account {
    /// What an attack adds to the energy that is sampled. A search may set it below the attack cost,
    /// so that attacks do not freeze long before prices matter.
    pub(crate) penalty: i64,
    attack_cost: u64,
    /// With the queens on blocked cells.
    attacks: u64,
    price: u64,
}

impl Account {
    pub(crate) fn of(puzzle: &Puzzle, queens: &Queens) -> Self {
        let (score, cost) = (puzzle.score(queens), puzzle.variation().attack_cost);
        let attacks = score.attacking_pairs + score.trespassers;
        Self { penalty: cost.into(), attack_cost: cost.into(), attacks, price: score.price }
    }

    #[inline(always)]
    pub(crate) fn energy(&self) -> u64 {
        self.penalty as u64 * self.attacks + self.price
    }

    #[inline(always)]
    pub(crate) fn objective(&self) -> u64 {
        self.attack_cost * self.attacks + self.price
    }

    /// ΔE, for a change of the attacks and one of the price.
    #[inline(always)]
    pub(crate) fn delta(&self, [attacks, price]: [i64; 2]) -> i64 {
        self.penalty * attacks + price
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, [attacks, price]: [i64; 2]) {
        self.attacks = self.attacks.wrapping_add_signed(attacks);
        self.price = self.price.wrapping_add_signed(price);
    }
}

/// Whether ΔE surely fits the width of a screen, if a move changes at most so many attacks.
pub(crate) fn is_narrow(puzzle: &Puzzle, attacks: usize) -> bool {
    let highest = puzzle.variation().prices.as_deref().map_or(0, Prices::highest);
    attacks as u64 * u64::from(puzzle.variation().attack_cost) + 4 * u64::from(highest) < 1 << 31
}

/// A bound on ΔE in the width that a screen takes. One that is cut off still passes or fails alike.
#[inline(always)]
pub(crate) fn narrowed(delta: i64) -> i32 {
    delta.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}
