//! The swap chain for any piece, on the torus, and with prices.

use std::convert::identity;

use queens_mcmc::{Draw, Problem, Segment, Stream, Walked};
use serde::{Deserialize, Serialize};

use super::permutation::Permutation;
use crate::account::{Account, narrowed};
use crate::board::start::{first_queens, queens_at};
use crate::engine::Arrangement;
use crate::puzzle::diagonals;
use crate::{Puzzle, Queens};

/// The share of the latest steps that moved, above which a screen costs more than it saves.
const HOT_STEPS_PER_MOVE: u64 = 5;
const STEPS_PER_REVIEW: u64 = 256;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub(crate) struct VariedBoard {
    puzzle: Puzzle,
    /// On the torus, diagonals that are N apart are one line, and both have its count. A semiqueen's
    /// sums all have 0.
    queens: Permutation,
    queen_of_row: Vec<u32>,
    /// What each queen adds to the energy off the diagonals: by its price, leaps and a blocked cell.
    /// Empty if the energy has no such part, and the attack cost is 1.
    own_costs: Vec<i64>,
    account: Account,
    /// The steps since `is_hot` was decided, which changes no step.
    recent: Walked,
    is_hot: bool,
}

/// The form in which it is saved. Saved chains must go on, so these names never change.
#[derive(Serialize, Deserialize)]
struct Stored {
    puzzle: Puzzle,
    rows: Vec<u32>,
    columns: Vec<u32>,
    penalty: i64,
}

impl VariedBoard {
    /// Starts from `from`, repaired to a permutation, or else from a uniformly random one.
    pub(crate) fn new(puzzle: &Puzzle, from: Option<&Queens>, stream: &mut Stream) -> Self {
        let ([rows, columns], penalty) =
            (first_queens(puzzle, from, stream), puzzle.variation().attack_cost.into());
        let stored = Stored { puzzle: puzzle.clone(), rows, columns, penalty };
        stored.try_into().expect("a permutation lies on its board")
    }

    pub(crate) fn set_penalty(&mut self, penalty: i64) {
        self.account.penalty = penalty;
        (0..self.own_costs.len()).for_each(|queen| self.review_cost(queen));
    }

    fn review_cost(&mut self, queen: usize) {
        self.own_costs[queen] = self.account.delta(self.costs_at(self.queens.cell(queen), None));
    }

    /// The attacks off the diagonals and the price, of a queen on `cell`. The queen of the row
    /// `partner` is left out.
    #[inline(always)]
    fn costs_at(&self, cell: [usize; 2], partner: Option<usize>) -> [i64; 2] {
        let at = [cell[0] as u32, cell[1] as u32, 0];
        let mut attacks = i64::from(self.puzzle.is_blocked(at));
        for [row, column] in self.puzzle.leaps_from(cell) {
            let is_taken = self.queens.cell(self.queen_of_row[row] as usize)[1] == column;
            attacks += i64::from(is_taken && row != cell[0] && Some(row) != partner);
        }
        [attacks, self.puzzle.price(at).into()]
    }

    /// A lower bound on the change of the attacks along diagonals. It is exact unless the two queens
    /// share one, before or after.
    #[inline(always)]
    fn least_on_diagonals(&self, pair: [usize; 2]) -> i64 {
        self.queens.delta(pair) - 2 * i64::from(!self.puzzle.variation().piece.has_sums())
    }

    /// The change of the attacks and of the price. A leap between the two queens outlasts their swap.
    #[inline(always)]
    fn changes(&self, pair: [usize; 2]) -> [i64; 2] {
        let ([r1, c1], [r2, c2]) = (self.queens.cell(pair[0]), self.queens.cell(pair[1]));
        let period = if self.puzzle.variation().wrap { self.puzzle.n() } else { 0 };
        let meet = |a: usize, b: usize| i64::from((a == b) | (a.abs_diff(b) == period));
        // Queens that share a sum share a difference after, and the other way round.
        let families = 1 + i64::from(self.puzzle.variation().piece.has_sums());
        let shared = families * (meet(r1 + c1, r2 + c2) + meet(r1 + c2, r2 + c1));
        let mut changes = [self.least_on_diagonals(pair) + shared, 0];
        if !self.own_costs.is_empty() {
            for (row, [from, to], partner) in [(r1, [c1, c2], r2), (r2, [c2, c1], r1)] {
                let before = self.costs_at([row, from], Some(partner));
                let after = self.costs_at([row, to], Some(partner));
                changes = [0, 1].map(|part| changes[part] + after[part] - before[part]);
            }
        }
        changes
    }

    #[inline(always)]
    fn count(&mut self, [row, column]: [usize; 2], change: i32) {
        let (n, variation) = (self.puzzle.n(), self.puzzle.variation());
        let changes = [change * i32::from(variation.piece.has_sums()), change];
        let (counts, lines) = (self.queens.counts_mut(), diagonals(n, row, column));
        for family in 0..2 {
            let line = lines[family];
            let count = counts[family][line].wrapping_add_signed(changes[family]);
            counts[family][line] = count;
            if variation.wrap {
                counts[family][line.wrapping_sub(n).min(line + n)] = count;
            }
        }
    }

    /// Swaps the two queens if `is_made`, without a branch on that. Their own costs stay as they were.
    #[inline(always)]
    fn swap_if(&mut self, is_made: bool, [first, second]: [usize; 2]) {
        let ([r1, c1], [r2, c2]) = (self.queens.cell(first), self.queens.cell(second));
        let change = i32::from(is_made);
        self.count([r1, c1], -change);
        self.count([r2, c2], -change);
        self.count([r1, c2], change);
        self.count([r2, c1], change);
        let second = std::hint::select_unpredictable(is_made, second, first);
        self.queens.swap_uncounted([first, second], 0);
    }

    /// A lower bound on ΔE, which takes the new cells to have no leap and not to be blocked.
    #[inline(always)]
    fn least_delta(&self, pair: [usize; 2]) -> i32 {
        let mut price = -self.own_costs[pair[0]] - self.own_costs[pair[1]];
        if let Some(prices) = &self.puzzle.variation().prices {
            let ([r1, c1], [r2, c2]) = (self.queens.cell(pair[0]), self.queens.cell(pair[1]));
            price += prices.at_least(r1, c2) + prices.at_least(r2, c1);
        }
        narrowed(self.account.delta([self.least_on_diagonals(pair), price]))
    }
}

impl Problem for VariedBoard {
    type State = Vec<u32>;
    type Move = [usize; 2];

    fn state(&self) -> &Vec<u32> {
        self.queens.state()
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
        self.queens.ln_states()
    }

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        self.queens.propose(draw)
    }

    #[inline(always)]
    fn delta(&self, pair: [usize; 2]) -> i64 {
        self.account.delta(self.changes(pair))
    }

    #[inline(always)]
    fn make(&mut self, pair: [usize; 2], delta: i64) {
        if self.own_costs.is_empty() {
            self.account.add([delta, 0]);
            return self.swap_if(true, pair);
        }
        self.account.add(self.changes(pair));
        self.swap_if(true, pair);
        for queen in pair {
            self.review_cost(queen);
            let row = self.queens.cell(queen)[0];
            for moved in pair {
                for [row, _] in self.puzzle.leaps_from([row, self.queens.cell(moved)[1]]) {
                    self.review_cost(self.queen_of_row[row] as usize);
                }
            }
        }
    }

    #[inline(always)]
    fn make_if(&mut self, is_accepted: bool, pair: [usize; 2], delta: i64) {
        if self.is_hot && self.own_costs.is_empty() {
            self.account.add([delta * i64::from(is_accepted), 0]);
            self.swap_if(is_accepted, pair);
        } else if is_accepted {
            self.make(pair, delta);
        }
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        if self.recent.steps >= STEPS_PER_REVIEW {
            let Walked { steps, accepted } = std::mem::take(&mut self.recent);
            self.is_hot = accepted * HOT_STEPS_PER_MOVE > steps;
        }
        let walked = match self.queens.choices() {
            _ if self.queens.movable() < 2 => segment.idle(),
            choices if self.is_hot => segment.run_in_bulk(self, stream, choices, identity),
            choices if self.own_costs.is_empty() => segment.run_screened(
                self,
                stream,
                choices,
                identity,
                #[inline(always)]
                |board, pair| board.least_on_diagonals(pair) as i32,
            ),
            choices => segment.run_screened(
                self,
                stream,
                choices,
                identity,
                #[inline(always)]
                |board, pair| board.least_delta(pair),
            ),
        };
        self.recent += walked;
        walked
    }
}

impl Arrangement for VariedBoard {
    fn queens_at(&self, state: &[u32]) -> Queens {
        queens_at(self.queens.rows(), state)
    }
}

impl TryFrom<Stored> for VariedBoard {
    type Error = &'static str;

    fn try_from(Stored { puzzle, rows, columns, penalty }: Stored) -> Result<Self, Self::Error> {
        let (n, variation) = (puzzle.n(), puzzle.variation());
        let queens = Permutation::new(rows, columns, puzzle.free(), None);
        let mut queens = queens.filter(|queens| queens.n() == n).ok_or("not a board")?;
        queens.counts_mut().into_iter().for_each(|counts| counts.fill(0));
        let mut queen_of_row = vec![0; n];
        (0..).zip(queens.rows()).for_each(|(queen, &row)| queen_of_row[row as usize] = queen);
        let account = Account::of(&puzzle, &queens_at(queens.rows(), queens.columns()));
        let has_own =
            variation.has_costs() || variation.piece.leaps() || puzzle.blocked().is_some();
        let (own_costs, recent) = (vec![0; if has_own { n } else { 0 }], Walked::default());
        let mut board =
            Self { puzzle, queens, queen_of_row, own_costs, account, recent, is_hot: false };
        (0..n).for_each(|queen| board.count(board.queens.cell(queen), 1));
        board.set_penalty(penalty);
        Ok(board)
    }
}

impl From<VariedBoard> for Stored {
    fn from(VariedBoard { puzzle, queens, account, .. }: VariedBoard) -> Self {
        let (rows, columns) = (queens.rows().to_vec(), queens.columns().to_vec());
        Self { puzzle, rows, columns, penalty: account.penalty }
    }
}
