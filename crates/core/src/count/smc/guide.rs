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
    /// The mean-field entropy of μ, which is close to the logarithm of the count.
    #[serde(skip)]
    pub(super) ln_count: f64,
}

/// Keeps the factors finite where pins leave no way to balance a line.
const FACTOR_RANGE: [f64; 2] = [1e-6, 1e6];

impl Guide {
    /// Returns `None` if `keep_going` said no first.
    pub(super) fn new(
        puzzle: &Puzzle,
        most_rounds: usize,
        simd: Simd,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (n, layout) = (puzzle.n(), BitLayout { n: puzzle.n() });
        let mut rows: Vec<usize> = puzzle.free_rows().collect();
        rows.sort_by_key(|&row| (2 * row + 1).abs_diff(n));
        let mut factors = vec![0.0; 64 * layout.words()];
        layout.families().into_iter().for_each(|family| factors[family].fill(0.5));
        if n > 128 {
            let coarse =
                Self::new(&Puzzle::new(Shape::Board, n / 4), most_rounds, simd, keep_going)?;
            coarse.stretch(layout, &mut factors);
        }
        for [row, column] in puzzle.pinned() {
            layout.lines(row, column).into_iter().for_each(|line| factors[line] = 0.0);
        }
        let masses = vec![0.0; factors.len()];
        let (blocked, stage_ends) = (puzzle.blocked().cloned(), Vec::new());
        let guide = Self { layout, rows, factors, masses, blocked, stage_ends, ln_count: 0.0 };
        simd.run(Sinkhorn { guide, rounds: rounds(puzzle, most_rounds), keep_going })
    }

    /// The work of [`Guide::new`].
    pub(super) fn cells_visited(puzzle: &Puzzle, most_rounds: usize) -> usize {
        (3 * rounds(puzzle, most_rounds) + 1) * puzzle.n() * puzzle.free().max(1)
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
        for &first in &self.layout.lines(row, 0)[families] {
            for (mass, share) in masses[first..].iter_mut().zip(&*density) {
                *mass += scale * share;
            }
        }
        total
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

/// Large boards start from a coarse solution, and need few rounds. The largest need none, unless
/// over a thousandth of their cells are closed.
fn rounds(puzzle: &Puzzle, most: usize) -> usize {
    let (n, free) = (puzzle.n(), puzzle.free());
    let closed = (n - free) * n + puzzle.blocked().map_or(0, |blocked| blocked.count());
    match n > 20_000 && 1000 * closed < n * n {
        true => 0,
        false => (10_000_000 / (n * free.max(1))).clamp(3, most),
    }
}

/// Sinkhorn scaling (Sinkhorn and Knopp, Pacific J. Math. 21, 343, 1967), of each family of lines in
/// turn. A column is made to hold mass 1, and a diagonal mass 1 − factor.
struct Sinkhorn<'a> {
    guide: Guide,
    rounds: usize,
    keep_going: &'a dyn Fn() -> bool,
}

impl Vectorised for Sinkhorn<'_> {
    type Output = Option<Guide>;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Option<Guide> {
        let Self { mut guide, rounds, keep_going } = self;
        let (layout, mut masses) = (guide.layout, std::mem::take(&mut guide.masses));
        let (mut density, mut totals) = (vec![0.0; layout.n], vec![0.0; guide.rows.len()]);
        for pass in 0..=3 * rounds {
            let (family, is_last) = (pass % 3, pass == 3 * rounds);
            masses.fill(0.0);
            for (done, (&row, total)) in guide.rows.iter().zip(&mut totals).enumerate() {
                if done % 256 == 0 && !keep_going() {
                    return None;
                }
                let families = if is_last { 0..3 } else { family..family + 1 };
                *total = guide.add_row(row, 1.0, families, &mut masses, &mut density);
            }
            for line in layout.families()[family].clone().filter(|_| !is_last) {
                let (factor, mass) = (guide.factors[line], masses[line]);
                if factor > 0.0 {
                    let held = if family == 0 { mass } else { factor + mass };
                    guide.factors[line] = (factor / held).clamp(FACTOR_RANGE[0], FACTOR_RANGE[1]);
                }
            }
        }
        // S = Σ rows (ln total − 1) − Σ columns ln C − Σ diagonals (ln A + 1 − A).
        let lines = guide.factors.iter().enumerate().filter(|(_, factor)| **factor > 0.0);
        let of_line =
            |(line, it): (usize, &f64)| it.ln() + f64::from(line >= layout.n) * (1.0 - it);
        let ln_count = totals.iter().map(|total| total.ln() - 1.0).sum::<f64>()
            - lines.map(of_line).sum::<f64>();
        Some(Guide { masses, ln_count, ..guide })
    }
}
