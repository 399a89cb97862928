//! Making a guide, by Sinkhorn scaling (Sinkhorn and Knopp, Pacific J. Math. 21, 343, 1967).

use super::guide::{BitLayout, Guide};
use crate::count::estimator::SetUp;
use crate::{Puzzle, Shape, Simd};

/// Keeps the factors finite where pins leave no way to balance a line.
const FACTOR_RANGE: [f64; 2] = [1e-6, 1e6];

impl Guide {
    /// Returns `None` if `keep_going` said no first.
    pub(super) fn new(
        puzzle: &Puzzle,
        most_rounds: usize,
        simd: Simd,
        set_up: SetUp<'_>,
    ) -> Option<Self> {
        let (n, layout) = (puzzle.n(), BitLayout { n: puzzle.n() });
        let mut rows: Vec<usize> = puzzle.free_rows().collect();
        rows.sort_by_key(|&row| (2 * row + 1).abs_diff(n));
        let mut factors = vec![0.0; 64 * layout.words()];
        layout.families().into_iter().for_each(|family| factors[family].fill(0.5));
        if n > 128 {
            let coarse =
                Puzzle::new(Shape::Board, n / 4).with_variation(puzzle.variation().clone());
            let coarse = Self::new(&coarse, most_rounds, simd, set_up)?;
            coarse.stretch(layout, &mut factors);
        }
        for [row, column] in puzzle.pinned() {
            layout.lines(row, column).into_iter().for_each(|line| factors[line] = 0.0);
        }
        let piece = puzzle.variation().piece;
        if !piece.has_sums() {
            factors[layout.families()[1].clone()].fill(1.0);
        }
        let (masses, blocked) = (vec![0.0; factors.len()], puzzle.blocked().cloned());
        let (stage_ends, leaps) = Default::default();
        let guide = Self {
            layout,
            rows,
            factors,
            masses,
            blocked,
            stage_ends,
            piece,
            leaps,
            ln_count: 0.0,
        };
        guide.scaled(rounds(puzzle, most_rounds), simd, set_up)
    }

    /// Scales each family of lines in turn. A column is made to hold mass 1, and a diagonal mass
    /// 1 − factor.
    fn scaled(mut self, rounds: usize, simd: Simd, set_up: SetUp<'_>) -> Option<Self> {
        let (layout, mut masses) = (self.layout, std::mem::take(&mut self.masses));
        for family in (0..3).cycle().take(3 * rounds) {
            self.add_rows(0..self.rows.len(), family..family + 1, &mut masses, (simd, set_up))?;
            for line in layout.families()[family].clone() {
                let (factor, mass) = (self.factors[line], std::mem::take(&mut masses[line]));
                if factor > 0.0 {
                    let held = if family == 0 { mass } else { factor + mass };
                    self.factors[line] = (factor / held).clamp(FACTOR_RANGE[0], FACTOR_RANGE[1]);
                }
            }
        }
        let totals = self.add_rows(0..self.rows.len(), 0..3, &mut masses, (simd, set_up))?;
        // S = Σ rows (ln total − 1) − Σ columns ln C − Σ diagonals (ln A + 1 − A).
        let lines = self.factors.iter().enumerate().filter(|(_, factor)| **factor > 0.0);
        let of_line =
            |(line, it): (usize, &f64)| it.ln() + f64::from(line >= layout.n) * (1.0 - it);
        let ln_count = totals.iter().map(|total| total.ln() - 1.0).sum::<f64>()
            - lines.map(of_line).sum::<f64>();
        Some(Self { masses, ln_count, ..self })
    }

    /// The work of [`Guide::new`].
    pub(super) fn cells_visited(puzzle: &Puzzle, most_rounds: usize) -> usize {
        (3 * rounds(puzzle, most_rounds) + 1) * puzzle.n() * puzzle.free().max(1)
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
