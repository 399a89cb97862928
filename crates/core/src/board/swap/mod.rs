//! The swap chain: a step exchanges the columns of two queens. This one is for ordinary queens.

mod bulk;
mod cold;
mod focus;
mod permutation;
mod stored;
#[cfg(test)]
mod tests;
mod varied;

use std::convert::identity;
use std::sync::Arc;

use queens_mcmc::{Draw, Drift, Informed, Problem, RungPlan, Segment, Stream, Walked};
use serde::{Deserialize, Serialize};

use self::bulk::BulkDeltas;
use self::cold::ColdTables;
use self::focus::{Attacked, Focus};
use self::permutation::{Permutation, penalty};
pub(crate) use self::varied::VariedBoard;
use super::start::{first_queens, queens_at};
use crate::engine::Arrangement;
use crate::{Blocked, Puzzle, Queens, Simd};

/// Focused swaps cost more, and pay once there are fewer attacks than this for each queen.
const FOCUSED_BELOW: f64 = 0.2;
/// Below this β, ΔE in bulk gives the control variate. Uniform swaps then need none of their own,
/// and stay the cheaper for longer.
const BULK_BELOW_BETA: f64 = 4.5;
const FOCUSED_BELOW_WITH_BULK: f64 = 0.05;

/// The cold tables are taken up at the first of these numbers of queens for each attack, and given up
/// below the second.
const COLD_QUEENS_PER_ATTACK: [u64; 2] = [10, 6];

/// The permutations of a board that hold its pins. A queen on a blocked cell costs as much as one
/// attack, which keeps the states connected and their number known.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "stored::StoredBoard", into = "stored::StoredBoard")]
pub(crate) struct SwapBoard {
    queens: Permutation,
    blocked: Option<Arc<Blocked>>,
    cold: ColdTables,
    /// Present if cold rungs are to have focused swaps.
    attacked: Option<Box<Attacked>>,
    /// Present if warm rungs are to have the zero-variance control variate.
    bulk: Option<Box<BulkDeltas>>,
}

impl SwapBoard {
    /// Starts from `from`, repaired to a permutation, or else from a uniformly random one.
    pub(crate) fn new(puzzle: &Puzzle, from: Option<&Queens>, stream: &mut Stream) -> Self {
        let ([rows, columns], blocked) =
            (first_queens(puzzle, from, stream), puzzle.blocked().cloned());
        let queens = Permutation::new(rows, columns, puzzle.free(), blocked.as_deref());
        let queens = queens.expect("a permutation lies on its board");
        let cold = ColdTables::new(queens.n());
        Self { queens, blocked, cold, attacked: None, bulk: None }
    }

    /// Plans focused swaps for the cold rungs, and allocates for them now.
    pub(crate) fn enable_focus(&mut self) {
        self.attacked = Some(Attacked::new(self.queens.n()).into());
    }

    /// The same for the zero-variance control variate, if the board is empty and has 32 rows.
    pub(crate) fn enable_bulk(&mut self, simd: Simd) {
        let n = self.queens.n();
        let is_empty = self.queens.movable() == n && self.blocked.is_none();
        self.bulk = (is_empty && n >= BulkDeltas::LEAST_N).then(|| BulkDeltas::new(n, simd).into());
    }

    /// Decides whether to use the cold tables, which changes no step. A ladder that has focused swaps
    /// leaves its cold rungs to those.
    #[inline]
    fn review_cold_tables(&mut self) {
        let least = COLD_QUEENS_PER_ATTACK[usize::from(self.cold.are_used)];
        let is_cold = self.energy() * least <= self.queens.movable() as u64;
        match (is_cold && self.attacked.is_none(), self.cold.are_used) {
            (true, false) => self.cold.take_over(&self.queens, self.blocked.as_deref()),
            (false, true) => self.cold.hand_back(&mut self.queens),
            _ => {}
        }
    }

    /// For a board whose cold tables are in use, and is in row order if `ROW_ORDER`.
    #[allow(unsafe_code)]
    #[inline(never)]
    fn walk_cold<const ROW_ORDER: bool>(
        &mut self,
        segment: Segment<'_>,
        stream: &mut Stream,
    ) -> Walked {
        assert!(self.cold.are_used && (!ROW_ORDER || self.queens.is_in_row_order()));
        let choices = self.queens.choices();
        segment.run_screened(
            self,
            stream,
            choices,
            identity,
            #[inline(always)]
            |board, pair| {
                if !board.cold.are_used {
                    return i32::MIN;
                }
                // SAFETY: the row order was checked, and the choices are below the number of queens.
                unsafe { board.cold.least_delta::<ROW_ORDER>(&board.queens, pair) }.into()
            },
        )
    }
}

impl Problem for SwapBoard {
    /// The column of each queen.
    type State = Vec<u32>;
    /// Two queens.
    type Move = [usize; 2];

    fn state(&self) -> &Vec<u32> {
        self.queens.state()
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.queens.energy()
    }

    fn ln_states(&self) -> f64 {
        self.queens.ln_states()
    }

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        self.queens.propose(draw)
    }

    #[inline(always)]
    fn delta(&self, [first, second]: [usize; 2]) -> i64 {
        if self.cold.are_used {
            return self.cold.delta(&self.queens, self.blocked.as_deref(), [first, second]);
        }
        let ([r1, c1], [r2, c2]) = (self.queens.cell(first), self.queens.cell(second));
        let penalty = |row, column| i64::from(penalty(self.blocked.as_deref(), row, column));
        self.queens.delta([first, second]) + penalty(r1, c2) + penalty(r2, c1)
            - penalty(r1, c1)
            - penalty(r2, c2)
    }

    #[inline(always)]
    fn surcharge(&self, pair: [usize; 2]) -> i64 {
        self.queens.surcharge(pair)
    }

    #[inline(always)]
    fn make(&mut self, pair: [usize; 2], delta: i64) {
        if self.cold.are_used {
            self.cold.swap(&mut self.queens, self.blocked.as_deref(), pair, delta);
        } else {
            self.queens.make(pair, delta);
        }
    }

    fn plan_rung(&self, beta: f64, energy: f64) -> RungPlan {
        let focused_below =
            if self.bulk.is_some() { FOCUSED_BELOW_WITH_BULK } else { FOCUSED_BELOW };
        let attacks_per_queen = energy / self.queens.movable().max(2) as f64;
        let mut plan = RungPlan::default();
        plan.informed = self.attacked.is_some() && attacks_per_queen < focused_below;
        plan.zero_variance = self.bulk.is_some() && beta < BULK_BELOW_BETA;
        plan
    }

    /// Swaps that end an attack grow rare as e^(−β), so colder rungs evaluate more.
    fn drift(&mut self, beta: f64, stream: &mut Stream) -> Drift {
        self.cold.hand_back(&mut self.queens);
        let n = self.queens.n();
        let bulk = self.bulk.get_or_insert_with(|| BulkDeltas::new(n, Simd::default()).into());
        bulk.control_variate(&self.queens, beta, (0.12 * (0.75 * beta).exp()) as usize, stream)
    }

    #[inline]
    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        if self.queens.movable() < 2 {
            return segment.idle();
        }
        if let Some(walked) = segment.run_informed(self, stream) {
            return walked;
        }
        self.attacked.iter_mut().for_each(|attacked| attacked.is_current = false);
        self.review_cold_tables();
        let choices = self.queens.choices();
        match self.blocked {
            _ if self.cold.are_used && self.queens.is_in_row_order() => {
                self.walk_cold::<true>(segment, stream)
            }
            _ if self.cold.are_used => self.walk_cold::<false>(segment, stream),
            None => self.queens.walk(segment, stream),
            Some(_) => segment.run_in_bulk(self, stream, choices, identity),
        }
    }
}

/// Focused swaps.
impl Informed for SwapBoard {
    type Tables = Focus;

    fn tables(beta: f64) -> Focus {
        Focus::new(beta)
    }

    #[inline]
    fn walk_informed(
        &mut self,
        focus: &Focus,
        segment: Segment<'_>,
        stream: &mut Stream,
    ) -> Walked {
        self.cold.hand_back(&mut self.queens);
        let attacked = self.attacked.get_or_insert_with(|| Attacked::new(self.queens.n()).into());
        if !attacked.is_current {
            attacked.rebuild(&self.queens, self.blocked.as_deref(), &[]);
        }
        match self.blocked.as_deref() {
            None => attacked.walk(&mut self.queens, |_, _| 0, focus, segment, stream),
            blocked => {
                let penalty = |row, column| penalty(blocked, row, column);
                attacked.walk(&mut self.queens, penalty, focus, segment, stream)
            }
        }
    }
}

impl Arrangement for SwapBoard {
    fn queens_at(&self, state: &[u32]) -> Queens {
        queens_at(self.queens.rows(), state)
    }
}
