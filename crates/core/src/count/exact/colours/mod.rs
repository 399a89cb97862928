//! Exact counting by colour. Queens on light and dark cells share no diagonal, so
//! Q = Σ W(R, C) · B(R̄, C̄) over the sets of rows R and columns C that the light queens take, where W
//! and B count the ways to place one colour.
//!
//! Even and odd lines cut the board into four *quarters*. The light cells are the even-even and the
//! odd-odd quarter, so W is the number of pairs of their placements that share no diagonal.

mod cost;
mod grid;
mod join;
mod quarter;
mod symmetry;

use serde::{Deserialize, Serialize};

pub(super) use self::cost::{memory, seconds};
use self::grid::{EVEN, Grid, ODD, Set, subsets};
use self::join::{Attacks, LANES};
use self::quarter::Placements;
use self::symmetry::Symmetry;
use crate::Puzzle;
use crate::simd::{Lanes, Simd, Vectorised};

/// A set of lines of one parity has 16 bits, and a piece of N = 31 would outgrow 64.
pub(super) const MAX_N: usize = 30;
/// Sets of rows are dealt to the pieces this many at a time. Neighbours share their even rows, and so
/// half of their placements. Stored counts rely on this number, and on the order of the sets.
const RUN: usize = 8;
/// A unit of work is this many look-ups of a vector, or about 30 µs. Terms differ a millionfold.
const LOOK_UPS_PER_UNIT: u64 = 1 << 16;

/// One piece of a count.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Colours {
    grid: Grid,
    /// The light queens' even and odd rows, for the terms that are still to add. The last is next.
    rows: Vec<[Set; 2]>,
    /// How many of the sets of even columns are done for those.
    done: usize,
    /// The same for the odd columns, under the next vector of even ones.
    #[serde(default)]
    odds_done: usize,
    #[serde(skip)]
    scratch: Option<Box<Scratch>>,
}

#[derive(Clone, Debug, Default)]
struct Scratch {
    /// The rows that the rest is for.
    rows: Option<[Set; 2]>,
    /// By the parity of their rows and of their columns.
    quarters: [[Placements; 2]; 2],
    /// The light queens' even and odd columns that have a term.
    columns: [Vec<Set>; 2],
    attacks: [Attacks; 2],
}

impl Colours {
    pub(super) fn new(puzzle: &Puzzle, piece: u64, pieces: u64) -> Self {
        let grid = Grid::of(puzzle);
        let (symmetry, mut odd_rows) = (Symmetry::of(&grid), vec![Vec::new(); 17]);
        subsets(grid.rows[ODD]).for_each(|set| odd_rows[set.count_ones() as usize].push(set));
        let (mut rows, mut dealt) = (Vec::new(), 0);
        for even in subsets(grid.rows[EVEN]).filter(|&even| symmetry.leads(even)) {
            let Some(size) = grid.odd_queens(even.count_ones()) else { continue };
            for &odd in
                odd_rows[size as usize].iter().filter(|&&odd| symmetry.follows(even, ODD, odd))
            {
                rows.extend((dealt / RUN as u64 % pieces == piece).then_some([even, odd]));
                dealt += 1;
            }
        }
        Self { grid, rows, done: 0, odds_done: 0, scratch: None }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.rows.is_empty()
    }

    /// Does `units` of work, and returns the sum of the terms that it adds.
    pub(super) fn advance(&mut self, simd: Simd, units: u64) -> u64 {
        let (mut scratch, mut solutions) = (self.scratch.take().unwrap_or_default(), 0);
        let mut look_ups = units.saturating_mul(LOOK_UPS_PER_UNIT);
        while let (Some(&rows), 1..) = (self.rows.last(), look_ups) {
            scratch.load(&self.grid, rows);
            let listed: usize = scratch.quarters.as_flattened().iter().map(Placements::len).sum();
            let is_new = self.done + self.odds_done == 0;
            solutions += simd.run(Terms {
                piece: self,
                rows,
                scratch: &mut scratch,
                look_ups: &mut look_ups,
            });
            // Listing a placement takes as long as some twenty look-ups.
            look_ups = look_ups.saturating_sub(if is_new { 20 * listed as u64 + 1000 } else { 0 });
            if self.odds_done >= scratch.columns[ODD].len() {
                (self.done, self.odds_done) = (self.done + LANES, 0);
            }
            if self.done >= scratch.columns[EVEN].len() {
                self.rows.pop();
                (self.done, self.odds_done) = (0, 0);
            }
        }
        self.scratch = Some(scratch);
        solutions
    }
}

impl Scratch {
    fn load(&mut self, grid: &Grid, rows: [Set; 2]) {
        if self.rows.replace(rows) == Some(rows) {
            return;
        }
        for (parity, quarters) in self.quarters.iter_mut().enumerate() {
            quarters[parity].load(grid, [parity, parity], rows[parity]);
            quarters[1 - parity].load(grid, [parity, 1 - parity], grid.rows[parity] ^ rows[parity]);
        }
        let symmetry = Symmetry::of(grid);
        for (parity, columns) in self.columns.iter_mut().enumerate() {
            let (light, dark) =
                (&self.quarters[parity][parity], &self.quarters[1 - parity][parity]);
            columns.clear();
            columns.extend(light.column_sets().filter(|&set| {
                symmetry.follows_as_columns(rows[EVEN], parity, set)
                    && !dark.on(grid.columns[parity] ^ set).is_empty()
            }));
        }
    }
}

/// Those of one set of rows, with a set of even columns in each lane, while `look_ups` are left.
struct Terms<'a> {
    piece: &'a mut Colours,
    rows: [Set; 2],
    look_ups: &'a mut u64,
    scratch: &'a mut Scratch,
}

impl Vectorised for Terms<'_> {
    type Output = u64;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> u64 {
        let Self { piece, rows, look_ups, scratch } = self;
        let (grid, first) = (&piece.grid, piece.done);
        let Scratch { quarters, columns: [evens, odds], attacks: [light, dark], .. } = scratch;
        let (evens, symmetry) = (&evens[first..evens.len().min(first + LANES)], Symmetry::of(grid));
        let [[even_even, even_odd], [odd_even, odd_odd]] = &*quarters;
        light.load(lanes, even_even, evens.iter().copied(), odd_odd);
        dark.load(lanes, odd_even, evens.iter().map(|set| grid.columns[EVEN] ^ set), even_odd);

        let is_tied = |parity, set| symmetry.is_tied(rows[EVEN], parity, set);
        let are_rows_tied = symmetry.is_own_twin(rows[EVEN]) || is_tied(ODD, rows[ODD]);
        let tied_lanes =
            evens.iter().rev().fold(0, |bits, &even| bits << 1 | u64::from(is_tied(EVEN, even)));
        let mut solutions = 0;
        while let (Some(&odd), 1..) = (odds.get(piece.odds_done), *look_ups) {
            let (lights, darks) = (odd_odd.on(odd), even_odd.on(grid.columns[ODD] ^ odd));
            let (whites, blacks) =
                (light.peaceful_pairs(lanes, lights), dark.peaceful_pairs(lanes, darks));
            *look_ups = look_ups.saturating_sub(light.look_ups(lights) + dark.look_ups(darks));
            piece.odds_done += 1;
            let term = |lane: usize| u64::from(whites.0[lane]) * u64::from(blacks.0[lane]);
            solutions += symmetry.order() * (0..LANES).map(term).sum::<u64>();
            let tied = if are_rows_tied || is_tied(ODD, odd) {
                (1 << evens.len()) - 1
            } else {
                tied_lanes
            };
            for lane in crate::bits::ones(tied) {
                solutions -=
                    term(lane) * (symmetry.order() - symmetry.copies(rows, [evens[lane], odd]));
            }
        }
        solutions
    }
}
