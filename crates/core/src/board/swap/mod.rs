//! The swap chain: a step exchanges the columns of two queens.

mod focus;
mod permutation;
mod stored;
mod survey;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use queens_mcmc::{Accept, Draw, Drift, Layout, Pilot, Problem, Segment, Stream, Walked};
use serde::{Deserialize, Serialize};
pub(crate) use stored::StoredBoard;

use self::focus::{Attacked, Focus};
use self::permutation::{Permutation, penalty};
use self::survey::Survey;
use super::Instance;
use crate::engine::Arrangement;
use crate::{Blocked, Queens, Simd};

/// Focused swaps cost more, and pay once there are fewer attacks than this for each queen.
const FOCUSED_BELOW: f64 = 0.2;
/// From this size on, and below this β, a count looks at swaps in bulk. Uniform swaps then need no
/// control variate of their own, and stay the cheaper for longer.
const SURVEYED_FROM: usize = 200;
const SURVEYED_BELOW: f64 = 5.5;
const SURVEYED_FOCUSED_BELOW: f64 = 0.08;
/// The most steps for each queen that are spent on trying a layout.
const TRIAL_STEPS: u64 = 2_000_000;

/// The permutations of a board that hold its pins. A queen on a blocked cell costs as much as one
/// attack, which keeps the states connected and their number known.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "stored::Tagged", into = "stored::Tagged")]
pub(crate) struct SwapBoard {
    queens: Permutation,
    blocked: Option<Arc<Blocked>>,
    /// Present once the board is ready for focused swaps.
    attacked: Option<Box<Attacked>>,
    survey: Option<Box<Survey>>,
}

impl SwapBoard {
    /// Starts from `from`, repaired to a permutation, or else from a uniformly random one.
    pub(crate) fn new(instance: &Instance, from: Option<&Queens>, stream: &mut Stream) -> Self {
        let by_row = instance.permutation(from, stream);
        let mut rows = Vec::with_capacity(instance.n);
        let pinned_rows = instance.pins.iter().map(|pin| pin[0]);
        rows.extend(instance.free_rows().chain(pinned_rows).map(|row| row as u32));
        let columns = rows.iter().map(|&row| by_row[row as usize]).collect();
        let queens = Permutation::new(rows, columns, instance.free(), instance.blocked.as_deref());
        Self {
            queens: queens.expect("a permutation lies on its board"),
            blocked: instance.blocked.clone(),
            attacked: None,
            survey: None,
        }
    }

    /// Makes the room that focused swaps need, so that they do not allocate.
    pub(crate) fn ready_for_focus(self) -> Self {
        Self { attacked: Some(Box::new(Attacked::with_room(self.queens.n()))), ..self }
    }

    /// The same for drifts.
    pub(crate) fn ready_for_drift(self, simd: Simd) -> Self {
        Self { survey: Some(Box::new(Survey::with_room(self.queens.n(), simd))), ..self }
    }

    /// A pilot that goes well past the β at which a board is usually solved.
    pub(crate) fn pilot(&self) -> Pilot {
        let queens = self.queens.movable.max(2);
        Pilot::new(queens, 2.0 * (queens as f64).ln() + 8.0)
    }

    /// The rungs on which to count a board, as [`Self::measuring_layout`]. A large, empty one has
    /// drifts, which serve ln Z but leave the other averages with fewer samples.
    pub(crate) fn counting_layout(
        instance: &Instance,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Layout> {
        if !instance.is_empty() || instance.n < SURVEYED_FROM {
            return Self::measuring_layout(instance, Accept::Metropolis, stream, keep_going);
        }
        let board = Self::new(instance, None, stream);
        let mut pilot = board.pilot();
        (pilot.informed_below, pilot.drift_below) = (SURVEYED_FOCUSED_BELOW, SURVEYED_BELOW);
        pilot.run(board, stream, keep_going)
    }

    /// The rungs on which to measure a board. Returns `None` if `keep_going` said no first.
    pub(crate) fn measuring_layout(
        instance: &Instance,
        accept: Accept,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Layout> {
        let board = Self::new(instance, None, stream);
        let mut pilot = board.pilot();
        pilot.accept = accept;
        if accept == Accept::Metropolis {
            pilot.informed_below = FOCUSED_BELOW;
        }
        let layout = pilot.run(board, stream, keep_going)?;
        // A large, open board has so many solutions that no chain is ever far from one.
        if instance.n > 100 && !instance.is_crowded() {
            return Some(layout);
        }
        let start = |stream: &mut Stream| Self::new(instance, None, stream);
        layout.tried(TRIAL_STEPS * instance.free().max(20) as u64, start, stream, keep_going)
    }
}

impl Problem for SwapBoard {
    /// The column of each queen.
    type State = Vec<u32>;
    /// Two queens.
    type Move = [usize; 2];

    fn state(&self) -> &Vec<u32> {
        &self.queens.columns
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.queens.energy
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
        let ((r1, c1), (r2, c2)) = (self.queens.cell(first), self.queens.cell(second));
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
        self.queens.make(pair, delta);
    }

    /// Swaps that end an attack grow rare as e^(−β), so colder rungs look at more.
    fn drift(&mut self, beta: f64, stream: &mut Stream) -> Drift {
        let survey = self
            .survey
            .get_or_insert_with(|| Survey::with_room(self.queens.n(), Simd::default()).into());
        survey.drift(&self.queens, beta, (0.15 * (0.75 * beta).exp()) as usize, stream)
    }

    /// The informed proposals of a board are focused swaps.
    #[inline]
    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        if self.queens.movable < 2 {
            return segment.idle();
        }
        let Some(focus) = segment.informed(Focus::new) else {
            self.attacked.iter_mut().for_each(|attacked| attacked.is_current = false);
            return match self.blocked {
                None => self.queens.walk(segment, stream),
                Some(_) => segment.run(self, stream),
            };
        };
        let attacked =
            self.attacked.get_or_insert_with(|| Box::new(Attacked::with_room(self.queens.n())));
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
        let mut columns = vec![0; state.len()];
        for (&row, &column) in self.queens.rows.iter().zip(state) {
            columns[row as usize] = column;
        }
        Queens::of_columns(columns)
    }
}
