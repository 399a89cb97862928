//! The swap chain for any piece, on the torus, and with prices.

use std::convert::identity;

use queens_mcmc::{Draw, Problem, Segment, Stream, Walked};
use serde::{Deserialize, Serialize};

use super::permutation::{Diagonals, Permutation};
use crate::account::{Account, is_narrow};
use crate::board::start::{first_queens, queens_at};
use crate::engine::Arrangement;
use crate::{Puzzle, Queens};

/// The share of the latest steps that moved, above which a screen costs more than it saves.
const HOT_STEPS_PER_MOVE: u64 = 5;
const STEPS_PER_REVIEW: u64 = 256;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub(crate) struct VariedBoard {
    puzzle: Puzzle,
    queens: Permutation,
    diagonals: Diagonals,
    queen_of_row: Vec<u32>,
    /// What each queen adds to the energy off the diagonals: by its price, leaps and a blocked cell.
    /// Empty if the energy has no such part, and the attack cost is 1. It means nothing unless `is_narrow`.
    own_costs: Vec<i32>,
    is_narrow: bool,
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
        let cell = self.queens.cell(queen);
        self.own_costs[queen] = self.account.delta(self.costs_at(cell, cell[0])) as i32;
    }

    /// The queens that are a leap from `cell`, but for those of its own row and of the row `partner`.
    #[inline(always)]
    fn leapers(&self, cell: [usize; 2], partner: usize) -> impl Iterator<Item = usize> {
        self.puzzle.leaps_from(cell).filter_map(
            #[inline(always)]
            move |[row, column]| {
                let queen = self.queen_of_row[row] as usize;
                (self.queens.cell(queen)[1] == column && row != cell[0] && row != partner)
                    .then_some(queen)
            },
        )
    }

    /// The attacks off the diagonals and the price, of a queen on `cell`.
    #[inline(always)]
    fn costs_at(&self, cell: [usize; 2], partner: usize) -> [i64; 2] {
        let at = [cell[0] as u32, cell[1] as u32, 0];
        let leapers = if self.puzzle.variation().piece.leaps() {
            self.count_leapers(cell, partner)
        } else {
            0
        };
        [leapers + i64::from(self.puzzle.is_blocked(at)), self.puzzle.price(at).into()]
    }

    #[inline(never)]
    fn count_leapers(&self, cell: [usize; 2], partner: usize) -> i64 {
        self.leapers(cell, partner).count() as i64
    }

    /// A lower bound on the change of the attacks along diagonals. It is exact unless the two queens
    /// share one, before or after.
    #[inline(always)]
    fn least_on_diagonals(&self, pair: [usize; 2]) -> i32 {
        self.queens.delta(pair) as i32 - 2 * i32::from(!self.diagonals.has_sums)
    }

    /// The change of the attacks and of the price. A leap between the two queens outlasts their swap.
    #[inline(always)]
    fn changes(&self, pair: [usize; 2]) -> [i64; 2] {
        let ([r1, c1], [r2, c2]) = (self.queens.cell(pair[0]), self.queens.cell(pair[1]));
        let period = if self.diagonals.wrap { self.queens.n() } else { 0 };
        let meet = |a: usize, b: usize| i32::from((a == b) | (a.abs_diff(b) == period));
        // Queens that share a sum share a difference after, and the other way round.
        let shared =
            (meet(r1 + c1, r2 + c2) + meet(r1 + c2, r2 + c1)) << u8::from(self.diagonals.has_sums);
        let [mut attacks, mut price] = [(self.least_on_diagonals(pair) + shared).into(), 0];
        if !self.own_costs.is_empty() {
            let before = [self.costs_at([r1, c1], r2), self.costs_at([r2, c2], r1)];
            let after = [self.costs_at([r1, c2], r2), self.costs_at([r2, c1], r1)];
            attacks += after[0][0] + after[1][0] - before[0][0] - before[1][0];
            price = after[0][1] + after[1][1] - before[0][1] - before[1][1];
        }
        [attacks, price]
    }

    /// Swaps the two queens if `is_made`. The torus's loop is compiled by itself, as its steps are the
    /// dearest.
    #[inline(always)]
    fn swap_if(&mut self, is_made: bool, pair: [usize; 2]) {
        match self.diagonals {
            Diagonals { has_sums: true, wrap: true } => {
                self.queens.swap_if(Diagonals { has_sums: true, wrap: true }, is_made, pair, 0);
            }
            other => self.queens.swap_if(other, is_made, pair, 0),
        }
    }

    /// Adds to the own costs of the queens that are a leap from either of two.
    #[inline(never)]
    fn charge_leapers(&mut self, pair: [usize; 2], change: i32) {
        let (mut own_costs, cells) =
            (std::mem::take(&mut self.own_costs), pair.map(|it| self.queens.cell(it)));
        for queen in self.leapers(cells[0], cells[1][0]).chain(self.leapers(cells[1], cells[0][0]))
        {
            own_costs[queen] = own_costs[queen].wrapping_add(change);
        }
        self.own_costs = own_costs;
    }

    /// A lower bound on ΔE, which takes the new cells to have no leap and not to be blocked. Their prices
    /// are far from the cache, and are read only for a move that may be downhill.
    #[inline(always)]
    fn least_delta(&self, pair: [usize; 2]) -> i32 {
        let least = self.account.penalty as i32 * self.least_on_diagonals(pair)
            - self.own_costs[pair[0]]
            - self.own_costs[pair[1]];
        let Some(prices) = &self.puzzle.variation().prices else { return least };
        let ([r1, c1], [r2, c2]) = (self.queens.cell(pair[0]), self.queens.cell(pair[1]));
        let wanted = usize::from(least <= 0).wrapping_neg();
        let (first, second) =
            ((r1 * self.queens.n() + c2) & wanted, (r2 * self.queens.n() + c1) & wanted);
        least + ((prices.at_least(first) + prices.at_least(second)) & wanted as i32)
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
        let (leaps, penalty) = (self.puzzle.variation().piece.leaps(), self.account.penalty as i32);
        if leaps && self.own_costs[pair[0]] | self.own_costs[pair[1]] != 0 {
            self.charge_leapers(pair, -penalty);
        }
        self.swap_if(true, pair);
        self.review_cost(pair[0]);
        self.review_cost(pair[1]);
        if leaps && self.own_costs[pair[0]] | self.own_costs[pair[1]] != 0 {
            self.charge_leapers(pair, penalty);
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
            choices if self.is_hot || !self.is_narrow => {
                segment.run_in_bulk(self, stream, choices, identity)
            }
            choices if self.own_costs.is_empty() => segment.run_screened(
                self,
                stream,
                choices,
                identity,
                #[inline(always)]
                |board, pair| board.least_on_diagonals(pair),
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
        let diagonals = Diagonals { has_sums: variation.piece.has_sums(), wrap: variation.wrap };
        queens.recount_as(diagonals);
        let mut queen_of_row = vec![0; n];
        (0..).zip(queens.rows()).for_each(|(queen, &row)| queen_of_row[row as usize] = queen);
        let account = Account::of(&puzzle, &queens_at(queens.rows(), queens.columns()));
        let has_own =
            variation.has_costs() || variation.piece.leaps() || puzzle.blocked().is_some();
        let (own_costs, recent) = (vec![0; if has_own { n } else { 0 }], Walked::default());
        let (is_narrow, is_hot) = (is_narrow(&puzzle, 4 * n + 40), false);
        let mut board = Self {
            puzzle,
            queens,
            diagonals,
            queen_of_row,
            own_costs,
            is_narrow,
            account,
            recent,
            is_hot,
        };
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
