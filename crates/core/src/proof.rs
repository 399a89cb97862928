//! Proofs that an instance has no solution, and their check.
//!
//! Nothing here shares code with the searches, so it can serve as their judge.

use std::collections::HashSet;

use queens_mcmc::{Invalid, require};
use serde::{Deserialize, Serialize};

use crate::Puzzle;

/// Costs for the columns and diagonals that show an instance to have no solution.
///
/// A cell is open unless it is blocked, pinned or attacked by a pin, and costs the sum of its three
/// lines. A solution uses no line twice. So there is none if the cheapest open cells of the rows
/// without a pin cost more than all the lines together, or if such a row has no open cell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Proof {
    /// The side.
    pub n: usize,
    /// The pins, as `[row, column]` from 0.
    #[serde(default)]
    pub pins: Vec<[u32; 2]>,
    /// The blocked cells, likewise.
    #[serde(default)]
    pub blocked: Vec<[u32; 2]>,
    /// The cost of each column.
    pub columns: Vec<u64>,
    /// The cost of each diagonal, by `row + column`.
    pub sums: Vec<u64>,
    /// The cost of each diagonal, by `column − row + n − 1`.
    pub differences: Vec<u64>,
}

impl Proof {
    /// The instance, with every cost at 0.
    pub(crate) fn without_costs(puzzle: &Puzzle) -> Self {
        let n = puzzle.n();
        let [columns, sums, differences] = [n, 2 * n - 1, 2 * n - 1].map(|lines| vec![0; lines]);
        let pins = puzzle.pinned().map(|pin| pin.map(|at| at as u32)).collect();
        let blocked = puzzle.blocked().into_iter().flat_map(|blocked| blocked.cells()).collect();
        Self { n, pins, blocked, columns, sums, differences }
    }

    /// Checks the proof in integers, in one pass over the board.
    ///
    /// # Errors
    /// With the reason why it proves nothing.
    pub fn verify(&self) -> Result<(), Invalid> {
        let n = self.n;
        require!(
            n >= 1 && self.columns.len() == n,
            "it has {} column costs for N = {n}",
            self.columns.len()
        );
        for (name, costs) in [("sums", &self.sums), ("differences", &self.differences)] {
            require!(
                costs.len() == 2 * n - 1,
                "it has {} costs in `{name}`, not {}",
                costs.len(),
                2 * n - 1
            );
        }
        for cell in self.pins.iter().chain(&self.blocked) {
            let is_inside = cell.iter().all(|&at| (at as usize) < n);
            require!(is_inside, "the cell {cell:?} is outside a board of N = {n}");
        }
        let lines_of =
            |row: usize, column: usize| [row, column, row + column, column + n - 1 - row];
        let mut is_pinned = [(); 4].map(|()| vec![false; 2 * n]);
        for &[row, column] in &self.pins {
            let lines = lines_of(row as usize, column as usize);
            is_pinned.iter_mut().zip(lines).for_each(|(is_pinned, line)| is_pinned[line] = true);
        }
        let blocked: HashSet<[u32; 2]> = self.blocked.iter().copied().collect();

        // No list in memory is long enough to overflow these sums.
        let costs = [&self.columns, &self.sums, &self.differences];
        let of_lines: u128 = costs.into_iter().flatten().map(|&cost| u128::from(cost)).sum();
        let open_columns: Vec<usize> = (0..n).filter(|&column| !is_pinned[1][column]).collect();
        let mut of_rows = 0;
        for row in (0..n).filter(|&row| !is_pinned[0][row]) {
            let cost_if_open = |&column: &usize| {
                let lines = lines_of(row, column);
                let is_open = !is_pinned[2][lines[2]]
                    && !is_pinned[3][lines[3]]
                    && !blocked.contains(&[row as u32, column as u32]);
                is_open.then(|| {
                    (0..3).map(|kind| u128::from(costs[kind][lines[kind + 1]])).sum::<u128>()
                })
            };
            let Some(cheapest) = open_columns.iter().filter_map(cost_if_open).min() else {
                return Ok(());
            };
            of_rows += cheapest;
        }
        require!(
            of_rows > of_lines,
            "the cheapest open cells cost {of_rows} in all, which is no more than the lines' {of_lines}"
        );
        Ok(())
    }
}
