//! The guide: where the queens of a random solution tend to stand, in a mean-field picture.
//!
//! The density is μ(r, c) = R(r) · C(c) · A(r + c) · B(c − r). Each row and column holds mass 1,
//! and each diagonal's factor is the probability that it stays empty.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::puzzle::diagonals;
use crate::simd::{Lanes, Simd, Vectorised};
use crate::{Blocked, Puzzle, Shape};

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
    /// The rows to fill, centre first: the edges have the most room, so they can wait.
    pub(super) rows: Vec<usize>,
    /// C, A and B. Lines that a pin takes, and the gaps between families, have 0.
    pub(super) factors: Vec<f64>,
    /// The mass of μ on each line.
    pub(super) masses: Vec<f64>,
    /// Cells at which μ is 0.
    #[serde(default)]
    pub(super) blocked: Option<Arc<Blocked>>,
}

/// Keeps the factors finite where pins leave no way to balance a line.
const FACTOR_RANGE: [f64; 2] = [1e-6, 1e6];

impl Guide {
    /// Returns `None` if `keep_going` said no first.
    pub(crate) fn new(puzzle: &Puzzle, simd: Simd, keep_going: &dyn Fn() -> bool) -> Option<Self> {
        let (n, layout) = (puzzle.n(), BitLayout { n: puzzle.n() });
        let mut rows: Vec<usize> = puzzle.free_rows().collect();
        rows.sort_by_key(|&row| (2 * row + 1).abs_diff(n));
        let mut factors = vec![0.0; 64 * layout.words()];
        layout.families().into_iter().for_each(|family| factors[family].fill(0.5));
        if n > 128 {
            let coarse = Self::new(&Puzzle::new(Shape::Board, n / 4), simd, keep_going)?;
            coarse.stretch(layout, &mut factors);
        }
        for [row, column] in puzzle.pinned() {
            layout.lines(row, column).into_iter().for_each(|line| factors[line] = 0.0);
        }
        let masses = vec![0.0; factors.len()];
        simd.run(Sinkhorn {
            guide: Self { layout, rows, factors, masses, blocked: puzzle.blocked().cloned() },
            keep_going,
        })
    }

    /// Interpolates these factors onto a larger board.
    fn stretch(&self, layout: BitLayout, factors: &mut [f64]) {
        for (coarse, fine) in self.layout.families().into_iter().zip(layout.families()) {
            let (coarse, fine) = (&self.factors[coarse], &mut factors[fine]);
            let scale = (coarse.len() - 1) as f64 / (fine.len() - 1) as f64;
            for (at, factor) in fine.iter_mut().enumerate() {
                let position = at as f64 * scale;
                let left = (position as usize).min(coarse.len() - 2);
                *factor =
                    coarse[left] + (position - left as f64) * (coarse[left + 1] - coarse[left]);
            }
        }
    }
}

/// Adds `sign` times the density of `row` to the masses of the given families of lines.
#[inline(always)]
pub(super) fn add_row(
    (layout, factors, blocked): (BitLayout, &[f64], Option<&Blocked>),
    row: usize,
    sign: f64,
    families: std::ops::Range<usize>,
    masses: &mut [f64],
    density: &mut [f64],
) {
    layout.products(factors, row, density);
    blocked.into_iter().for_each(|blocked| blocked.fill_row(row, density, 0.0));
    // Separate partial sums vectorise, and add in the same order on every machine.
    let (groups, rest) = density.as_chunks::<16>();
    let mut partial = [0.0; 16];
    for group in groups {
        partial = std::array::from_fn(|lane| partial[lane] + group[lane]);
    }
    let total: f64 = partial.iter().chain(rest).sum();
    let scale = if total > 0.0 { sign / total } else { 0.0 };
    for &first in &layout.lines(row, 0)[families] {
        for (mass, share) in masses[first..].iter_mut().zip(&*density) {
            *mass += scale * share;
        }
    }
}

/// Sinkhorn scaling (Sinkhorn and Knopp, Pacific J. Math. 21, 343, 1967), of each family of lines in
/// turn. A column is made to hold mass 1, and a diagonal mass 1 − factor.
struct Sinkhorn<'a> {
    guide: Guide,
    keep_going: &'a dyn Fn() -> bool,
}

impl Vectorised for Sinkhorn<'_> {
    type Output = Option<Guide>;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Option<Guide> {
        let Guide { layout, rows, mut factors, mut masses, blocked } = self.guide;
        let mut density = vec![0.0; layout.n];
        // Large boards start from a coarse solution, and need few rounds. The largest need none.
        let is_vast_and_empty = layout.n > 20_000 && rows.len() == layout.n && blocked.is_none();
        let rounds = (10_000_000 / (layout.n * rows.len().max(1))).clamp(3, 60);
        let rounds = if is_vast_and_empty { 0 } else { rounds };
        for family in (0..3).cycle().take(3 * rounds) {
            if !(self.keep_going)() {
                return None;
            }
            masses.fill(0.0);
            for &row in &rows {
                add_row(
                    (layout, &factors, blocked.as_deref()),
                    row,
                    1.0,
                    family..family + 1,
                    &mut masses,
                    &mut density,
                );
            }
            for line in layout.families()[family].clone() {
                let (factor, mass) = (factors[line], masses[line]);
                if factor > 0.0 {
                    let held = if family == 0 { mass } else { factor + mass };
                    factors[line] = (factor / held).clamp(FACTOR_RANGE[0], FACTOR_RANGE[1]);
                }
            }
        }
        masses.fill(0.0);
        for (done, &row) in rows.iter().enumerate() {
            if done % 1024 == 1023 && !(self.keep_going)() {
                return None;
            }
            add_row(
                (layout, &factors, blocked.as_deref()),
                row,
                1.0,
                0..3,
                &mut masses,
                &mut density,
            );
        }
        Some(Guide { layout, rows, factors, masses, blocked })
    }
}
