//! The energy of some queens, by a recount that shares nothing with the searches.

use super::{Cell, Puzzle, Queens};

/// The energy of some queens, and its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// A pair counts once for each line that it shares, and once for a knight's move.
    pub attacking_pairs: u64,
    /// The queens on blocked cells. Each costs as much as one attack.
    pub trespassers: u64,
    /// The prices of the queens' cells.
    pub price: u64,
    /// The attack cost times the pairs and trespassers, plus the price.
    pub energy: u64,
}

impl Puzzle {
    /// The energy of `queens`, by a recount that shares nothing with the searches.
    pub fn energy_of(&self, queens: &Queens) -> u64 {
        self.score(queens).energy
    }

    /// As [`Puzzle::energy_of`], with its parts.
    pub fn score(&self, queens: &Queens) -> Score {
        let attacking_pairs = queens.attacking_pairs(self.variation.piece, self.variation.wrap);
        let cells = || queens.cells().filter(|&cell| self.shape.holds(self.n, cell));
        let trespassers = self.trespassers(queens).count() as u64;
        let prices = self.variation.prices.as_ref();
        let price = prices.map_or(0, |it| cells().map(|at| u64::from(it.at(at))).sum());
        let attacks = attacking_pairs + trespassers;
        let energy =
            attacks.saturating_mul(self.variation.attack_cost.into()).saturating_add(price);
        Score { attacking_pairs, trespassers, price, energy }
    }

    /// Those of `queens` that stand on blocked cells, ascending.
    pub fn trespassers<'a>(&'a self, queens: &'a Queens) -> impl Iterator<Item = Cell> + 'a {
        self.blocked.iter().flat_map(move |blocked| {
            queens.cells().filter(move |&at| self.shape.holds(self.n, at) && blocked.holds(at))
        })
    }

    /// Up to `limit` pairs of `queens` that attack each other, ascending.
    pub fn attacks(&self, queens: &Queens, limit: usize) -> Vec<[Cell; 2]> {
        queens.attacks_as(self.variation.piece, self.variation.wrap, limit)
    }
}
