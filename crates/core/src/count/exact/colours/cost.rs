//! What a count by colour would take, from the expected lengths of its lists.

use super::MAX_N;
use super::grid::{EVEN, Grid, ODD};
use super::join::LANES;
use super::symmetry::Symmetry;
use crate::Puzzle;

/// What one core takes to list or to file one queen, and to look one up in a vector.
const SECONDS_TO_LIST: f64 = 1.5e-9;
const SECONDS_TO_LOOK_UP: f64 = 0.5e-9;
/// Counting the bits of a vector costs as many look-ups as this, and ending a term as many as that.
const BIT_COUNT: f64 = 5.0;
const TERM: f64 = 60.0;

fn binomial(n: u32, k: u32) -> f64 {
    (0..k).map(|at| (f64::from(n) - f64::from(at)) / f64::from(at + 1)).product()
}

/// The mean number of ways to place so many queens on as many rows and columns of a quarter.
fn placements(grid: &Grid, queens: u32) -> f64 {
    let open: u32 = grid.open.as_flattened().iter().map(|cells| cells.count_ones()).sum();
    let free = grid.rows[EVEN].count_ones() + grid.rows[ODD].count_ones();
    let density = f64::from(open) / f64::from(free * free).max(1.0);
    // Two queens of a quarter of side h share a diagonal with probability about 4/(3h).
    let peace = 1.0 - 4.0 / (3.0 * (grid.n as f64 / 2.0 - 0.5).max(2.0));
    (0..queens).map(|placed| f64::from(placed + 1) * density * peace.powi(placed as i32)).product()
}

/// A rough bound on the bytes of a piece: four quarters at their fullest, with room to build them.
pub(in super::super) fn memory(puzzle: &Puzzle) -> u64 {
    let (grid, side) = (Grid::of(puzzle), puzzle.n().div_ceil(2) as u32);
    let sizes = (0..=side).map(|queens| binomial(side, queens) * placements(&grid, queens));
    (4.0 * 200.0 * sizes.fold(0.0, f64::max)) as u64
}

/// Roughly the seconds that one core needs.
pub(in super::super) fn seconds(puzzle: &Puzzle) -> f64 {
    if puzzle.n() > MAX_N {
        return f64::INFINITY;
    }
    let grid = Grid::of(puzzle);
    let [rows, columns] = [grid.rows, grid.columns].map(|sets| sets.map(u16::count_ones));
    let placements = |queens| placements(&grid, queens);
    let with_even_queens = |even: u32| {
        let odd = grid.odd_queens(even)?;
        let queens = [[even, rows[EVEN] - even], [rows[ODD] - odd, odd]];
        let sets = [binomial(columns[EVEN], even), binomial(columns[ODD], odd)];
        let work =
            |parity: usize, queens: u32| sets[parity] * placements(queens) * f64::from(queens + 2);
        let listing: f64 = queens.iter().map(|it| work(EVEN, it[EVEN]) + work(ODD, it[ODD])).sum();
        let join = |ours: u32, other: u32| {
            (1.5 * placements(ours) / 32.0).ceil()
                * placements(other)
                * (f64::from(other) + BIT_COUNT)
        };
        let joins = join(even, odd) + join(queens[ODD][EVEN], queens[EVEN][ODD]) + TERM;
        let vectors = (sets[EVEN] / LANES as f64).ceil() * sets[ODD];
        // Half of the symmetry spares sets of rows, and the rest sets of columns.
        let [all, by_rows] =
            [1.0, 0.5].map(|power| (Symmetry::of(&grid).order() as f64).powf(power));
        let each = SECONDS_TO_LIST * listing / by_rows + SECONDS_TO_LOOK_UP * vectors * joins / all;
        Some(binomial(rows[EVEN], even) * binomial(rows[ODD], odd) * each)
    };
    (0..=rows[EVEN]).filter_map(with_even_queens).sum()
}
