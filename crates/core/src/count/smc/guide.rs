//! The guide: where the queens of a random solution tend to stand, in a mean-field picture.
//!
//! The density is μ(r, c) = R(r) · C(c) · A(r + c) · B(c − r). Each row and column holds mass 1,
//! and each diagonal's factor is the probability that it stays empty.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::leaps::Leaps;
use crate::puzzle::diagonals;
use crate::{Blocked, Piece};

/// Where the lines of a board are, in a particle's bits or in any array with a value for each.
/// Columns come first, then sums, then differences, each family from a multiple of 64.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct BitLayout {
    pub(super) n: usize,
}

impl BitLayout {
    /// The words that hold one row.
    #[inline(always)]
    pub(super) fn row_words(self) -> usize {
        self.n.div_ceil(64)
    }

    #[inline(always)]
    pub(super) fn words(self) -> usize {
        5 * self.row_words()
    }

    /// The two diagonals of column 0 in `row`. Those of column `c` lie `c` further on.
    #[inline(always)]
    pub(super) fn diagonals(self, row: usize) -> [usize; 2] {
        // No cell has the difference 0.
        let [sum, difference] = diagonals(self.n, row, 0);
        [64 * self.row_words() + sum, 192 * self.row_words() + difference - 1]
    }

    #[inline(always)]
    pub(super) fn lines(self, row: usize, column: usize) -> [usize; 3] {
        let [sum, difference] = self.diagonals(row);
        [column, sum + column, difference + column]
    }

    pub(super) fn families(self) -> [std::ops::Range<usize>; 3] {
        let (sums, differences) = (self.diagonals(0)[0], self.diagonals(self.n - 1)[1]);
        [0..self.n, sums..sums + 2 * self.n - 1, differences..differences + 2 * self.n - 1]
    }

    /// For each cell of `row`, the product of the values of its three lines.
    #[inline(always)]
    pub(super) fn products<T>(self, values: &[T], row: usize, out: &mut [T])
    where
        T: Copy + std::ops::Mul<Output = T>,
    {
        let [columns, sums, differences] = self.lines(row, 0).map(|at| &values[at..at + self.n]);
        for (((out, &c), &a), &b) in out.iter_mut().zip(columns).zip(sums).zip(differences) {
            *out = c * a * b;
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Guide {
    pub(super) layout: BitLayout,
    /// The rows to fill: any tight ones, and then centre first, since the edges have the most room.
    pub(super) rows: Vec<usize>,
    /// C, A and B. Lines that a pin takes, and the gaps between families, have 0.
    pub(super) factors: Vec<f64>,
    /// The mass of μ on each line.
    pub(super) masses: Vec<f64>,
    /// Cells at which μ is 0.
    #[serde(default)]
    pub(super) blocked: Option<Arc<Blocked>>,
    /// The rows left after each stage. Without these, a stage fills a quarter of the rows.
    #[serde(default)]
    pub(super) stage_ends: Vec<usize>,
    /// A semiqueen's sums have the factor 1 and no mass, and stay free.
    #[serde(default)]
    pub(super) piece: Piece,
    #[serde(default)]
    pub(super) leaps: Leaps,
    /// The mean-field entropy of μ, which is close to the logarithm of the count.
    #[serde(skip)]
    pub(super) ln_count: f64,
}

impl Guide {
    /// Whether a queen takes its line of this family.
    #[inline(always)]
    pub(super) fn takes(&self, family: usize) -> bool {
        family != 1 || self.piece.has_sums()
    }

    /// The words of a particle: its free lines, and then its slots.
    #[inline(always)]
    pub(super) fn particle_words(&self) -> usize {
        self.layout.words() + self.leaps.slots
    }

    /// Readies it for populations, once its rows are in their order.
    pub(super) fn with_slots(self) -> Self {
        let leaps = self.piece.leaps().then(|| Leaps::new(self.layout.n, &self.rows));
        Self { leaps: leaps.unwrap_or_default(), ..self }
    }

    /// Sets `density` to μ along `row` but for a factor, and returns its sum.
    #[inline(always)]
    pub(super) fn weigh_row(&self, row: usize, density: &mut [f64]) -> f64 {
        self.layout.products(&self.factors, row, density);
        self.blocked.iter().for_each(|blocked| blocked.fill_row(row, density, 0.0));
        // Separate partial sums vectorise, and add in the same order on every machine.
        let (groups, rest) = density.as_chunks::<16>();
        let mut partial = [0.0; 16];
        for group in groups {
            partial = std::array::from_fn(|lane| partial[lane] + group[lane]);
        }
        partial.iter().chain(rest).sum()
    }

    /// Adds `sign` times μ along `row` to the masses of the given families of lines. Returns as
    /// [`Guide::weigh_row`].
    #[inline(always)]
    pub(super) fn add_row(
        &self,
        row: usize,
        sign: f64,
        families: std::ops::Range<usize>,
        masses: &mut [f64],
        density: &mut [f64],
    ) -> f64 {
        let total = self.weigh_row(row, density);
        let scale = if total > 0.0 { sign / total } else { 0.0 };
        for family in families.filter(|&family| self.takes(family)) {
            for (mass, share) in
                masses[self.layout.lines(row, 0)[family]..].iter_mut().zip(&*density)
            {
                *mass += scale * share;
            }
        }
        total
    }
}
