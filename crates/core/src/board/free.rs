//! The `free` space of a board: any number of pieces on distinct cells that are not blocked. A step
//! moves one of them to an empty cell.

use std::hint::select_unpredictable;

use queens_mcmc::{Draw, Informed, Problem, RungPlan, Segment, Stream, Walked, threshold};
use serde::{Deserialize, Serialize};

use crate::account::Account;
use crate::bits::Bits;
use crate::engine::Arrangement;
use crate::puzzle::diagonals;
use crate::{Cell, Puzzle, Queens, Shape};

/// Slides pay from this β times the attack cost on, where few rows and columns are empty.
const SLIDES_FROM: f64 = 1.0;
/// Factors e^(−βΔE) are kept for a ΔE below this.
const TABLED: usize = 16;

/// A cell, as `row << 16 | column`.
type Square = u32;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FreeBoard {
    puzzle: Puzzle,
    /// The pinned queens come last.
    squares: Vec<Square>,
    movable: usize,
    /// Bit `row * n + column`, for each queen.
    occupied: Bits,
    /// The queens on each of the [`FreeBoard::lines`].
    counts: Vec<u32>,
    /// The rows and then the columns, each with its empty ones first; and where each line is in that.
    order: Vec<u32>,
    empty: [usize; 2],
    places: Vec<u32>,
    account: Account,
    /// Whether cold rungs are to have slides.
    has_slides: bool,
}

#[inline(always)]
fn pack([row, column]: [usize; 2]) -> Square {
    (row << 16 | column) as Square
}

#[inline(always)]
fn unpack(square: Square) -> [usize; 2] {
    [square as usize >> 16, square as usize & 0xffff]
}

#[inline(always)]
fn cell([row, column]: [usize; 2]) -> Cell {
    [row as u32, column as u32, 0]
}

impl FreeBoard {
    /// Starts from as much of `from` as fits. The other queens are uniformly random.
    pub(crate) fn new(puzzle: &Puzzle, from: Option<&Queens>, stream: &mut Stream) -> Self {
        let cells = puzzle.scatter(from.into_iter().flat_map(Queens::cells), stream);
        let (n, queens) =
            (puzzle.n(), Queens::of_cells(Shape::Board, puzzle.n(), cells.iter().copied()));
        let mut board = Self {
            puzzle: puzzle.clone(),
            squares: cells.iter().map(|at| pack([at[0] as usize, at[1] as usize])).collect(),
            movable: puzzle.free(),
            occupied: Bits::new(n * n),
            counts: vec![0; 6 * n],
            order: (0..2 * n as u32).collect(),
            empty: [n; 2],
            places: (0..2 * n as u32).collect(),
            account: Account::of(puzzle, &queens),
            has_slides: false,
        };
        queens.rows_and_columns().for_each(|at| board.count(at, 1));
        board
    }

    pub(crate) fn set_penalty(&mut self, penalty: i64) {
        self.account.penalty = penalty;
    }

    /// Blocked cells or many pins can shut a queen in, so that only a free move takes it out.
    pub(crate) fn enable_slides(&mut self) {
        let pins = self.squares.len() - self.movable;
        self.has_slides = self.puzzle.blocked().is_none() && pins < self.puzzle.n();
    }

    /// The row, the column, the difference and the sum.
    #[inline(always)]
    fn lines(&self, [row, column]: [usize; 2]) -> [usize; 4] {
        let n = self.puzzle.n();
        let period = if self.puzzle.variation().wrap { n } else { 0 };
        let ([sum, difference], wrapped) =
            (diagonals(n, row, column), |it: usize| it.min(it.wrapping_sub(period)));
        [row, n + column, 2 * n + wrapped(difference), 4 * n + wrapped(sum)]
    }

    #[inline(always)]
    fn families(&self) -> usize {
        3 + usize::from(self.puzzle.variation().piece.has_sums())
    }

    #[inline(always)]
    fn is_occupied(&self, [row, column]: [usize; 2]) -> bool {
        self.occupied.contains(row * self.puzzle.n() + column)
    }

    #[inline(always)]
    fn is_vacant(&self, at: [usize; 2]) -> bool {
        !self.is_occupied(at) && !self.puzzle.is_blocked(cell(at))
    }

    /// Adds a queen to the counters, or takes one away.
    #[inline(always)]
    fn count(&mut self, at: [usize; 2], change: i32) {
        let lines = self.lines(at);
        self.occupied.toggle(at[0] * self.puzzle.n() + at[1]);
        for &line in &lines[..self.families()] {
            self.counts[line] = self.counts[line].wrapping_add_signed(change);
        }
        for (axis, empty) in self.empty.iter_mut().enumerate() {
            let (line, is_filled) = (lines[axis], change > 0);
            if self.counts[line] == u32::from(is_filled) {
                let (edge, place) =
                    (line - at[axis] + *empty - usize::from(is_filled), self.places[line]);
                *empty = empty.wrapping_add_signed(-change as isize);
                self.places.swap(line, self.order[edge] as usize);
                self.order.swap(edge, place as usize);
            }
        }
    }

    /// The queens that are a leap from a cell, but for one on `left`.
    #[inline(never)]
    fn leapers(&self, at: [usize; 2], left: [usize; 2]) -> i64 {
        self.puzzle.leaps_from(at).filter(|&other| other != left && self.is_occupied(other)).count()
            as i64
    }

    /// The change of the attacks and of the price, as a queen moves to an empty cell.
    #[inline(always)]
    fn changes(&self, from: [usize; 2], to: [usize; 2]) -> [i64; 2] {
        let (old, new, mut attacks) = (self.lines(from), self.lines(to), 0);
        for family in 0..4 {
            let rise = i64::from(self.counts[new[family]]) - i64::from(self.counts[old[family]]);
            attacks += rise + i64::from((new[family] != old[family]) & (family < self.families()));
        }
        if self.puzzle.variation().piece.leaps() {
            attacks += self.leapers(to, from) - self.leapers(from, from);
        }
        [attacks, i64::from(self.puzzle.price(cell(to))) - i64::from(self.puzzle.price(cell(from)))]
    }

    #[inline(never)]
    fn relocate(&mut self, queen: usize, to: [usize; 2], changes: [i64; 2]) -> u64 {
        self.count(unpack(self.squares[queen]), -1);
        self.count(to, 1);
        self.squares[queen] = pack(to);
        self.account.add(changes);
        self.objective()
    }

    /// A queen and any cell.
    #[inline(always)]
    fn pick(&self, draw: &mut Draw) -> (usize, [usize; 2]) {
        let n = self.puzzle.n();
        (draw.below(self.movable), [draw.below(n), draw.below(n)])
    }

    /// Moves a queen along its row or column: half of the time to any other line across, and else to
    /// an empty one. A line is so proposed with q = 1/(N − 1), plus 1/m if it is one of m empty ones.
    #[inline(always)]
    fn slide(&mut self, factors: &Factors, stream: &mut Stream) -> Option<u64> {
        let (n, mut draw) = (self.puzzle.n(), stream.draw());
        let (queen, axis, seeks_empty) =
            (draw.below(self.movable), draw.below(2), draw.below(2) == 1);
        let (square, empty, shift) = (self.squares[queen], self.empty[axis], 16 * (1 - axis));
        // Both lines are worked out, since a branch between them would be mispredicted.
        let (old, place) = (
            square as usize >> shift & 0xffff,
            draw.below(select_unpredictable(seeks_empty, empty, n - 1)),
        );
        let listed = self.order[axis * n + place] as usize - axis * n;
        let new = select_unpredictable(seeks_empty, listed, place + usize::from(place >= old));
        let (from, to) = (unpack(square), unpack(square ^ ((old ^ new) << shift) as Square));
        let changes = self.changes(from, to);
        let (empties, fills) = (self.counts[axis * n + old] == 1, self.counts[axis * n + new] == 0);
        let empty_after = empty + usize::from(empties) - usize::from(fills);
        // Each is q · (N − 1), as a fraction.
        let chance =
            |is_empty, lines: usize| select_unpredictable(is_empty, [lines + n - 1, lines], [1; 2]);
        let (forward, back) = (chance(fills, empty), chance(empties, empty_after));
        let odds = factors.at(self.account.delta(changes)) * (back[0] * forward[1]) as i64 as f64;
        let coin = draw.coin() as i64 as f64 * (forward[0] * back[1]) as i64 as f64;
        let is_made =
            (coin < odds * threshold(1.0) as f64) & (fills | !seeks_empty) && self.is_vacant(to);
        is_made.then(|| self.relocate(queen, to, changes))
    }
}

impl Problem for FreeBoard {
    type State = Vec<Square>;
    /// A queen, and the square that it goes to.
    type Move = [usize; 2];

    fn state(&self) -> &Vec<Square> {
        &self.squares
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.account.energy()
    }

    #[inline(always)]
    fn objective(&self) -> u64 {
        self.account.objective()
    }

    fn ln_states(&self) -> f64 {
        self.puzzle.ln_states()
    }

    /// One draw cannot try again, so here a queen that finds its cell taken stays.
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        let (queen, to) = self.pick(draw);
        [queen, if self.is_vacant(to) { pack(to) } else { self.squares[queen] } as usize]
    }

    fn delta(&self, [queen, to]: [usize; 2]) -> i64 {
        self.account.delta(self.changes(unpack(self.squares[queen]), unpack(to as Square)))
    }

    fn make(&mut self, [queen, to]: [usize; 2], _: i64) {
        let (from, to) = (unpack(self.squares[queen]), unpack(to as Square));
        self.relocate(queen, to, self.changes(from, to));
    }

    fn plan_rung(&self, beta: f64, _: f64) -> RungPlan {
        let mut plan = RungPlan::default();
        plan.informed = self.has_slides && beta * self.account.penalty as f64 >= SLIDES_FROM;
        plan
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        if self.movable == 0 || self.squares.len() == self.puzzle.unblocked() {
            return segment.idle();
        }
        if self.has_slides
            && let Some(walked) = segment.run_informed(self, stream)
        {
            return walked;
        }
        segment.repeat(
            stream,
            #[inline(always)]
            |stream, number| {
                let (queen, to, coin) = loop {
                    let mut draw = stream.draw();
                    let (queen, to) = self.pick(&mut draw);
                    if self.is_vacant(to) {
                        break (queen, to, draw.coin());
                    }
                };
                let changes = self.changes(unpack(self.squares[queen]), to);
                let is_made = segment.accepts(self.account.delta(changes), coin, number);
                is_made.then(|| self.relocate(queen, to, changes))
            },
        )
    }
}

/// The Boltzmann factors at one β.
pub(crate) struct Factors {
    beta: f64,
    /// From ΔE = −[`TABLED`] on.
    tabled: [f64; 2 * TABLED],
}

impl Factors {
    #[inline(always)]
    fn at(&self, delta: i64) -> f64 {
        match self.tabled.get((delta + TABLED as i64) as usize) {
            Some(&factor) => factor,
            None => (-self.beta * delta as f64).exp(),
        }
    }
}

/// Slides.
impl Informed for FreeBoard {
    type Tables = Factors;

    fn tables(beta: f64) -> Factors {
        let factor = |slot: usize| (beta * (TABLED as f64 - slot as f64)).exp();
        Factors { beta, tabled: std::array::from_fn(factor) }
    }

    fn walk_informed(
        &mut self,
        factors: &Factors,
        segment: Segment<'_>,
        stream: &mut Stream,
    ) -> Walked {
        segment.repeat(
            stream,
            #[inline(always)]
            |stream, _| self.slide(factors, stream),
        )
    }
}

impl Arrangement for FreeBoard {
    fn queens_at(&self, state: &[Square]) -> Queens {
        Queens::of_cells(Shape::Board, self.puzzle.n(), state.iter().map(|&at| cell(unpack(at))))
    }
}
