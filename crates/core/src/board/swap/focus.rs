//! Swaps that favour attacked queens, for the cold rungs of a count.
//!
//! On a cold board nearly every uniform swap pairs two peaceful queens and is rejected. Here the
//! first queen is drawn with weight `1 + boost` if it is attacked and 1 if not. The Hastings
//! ratio (Biometrika 57, 97, 1970) then has two factors, each tested by its own coin, which keeps detailed balance:
//!
//! 1. e^(−βΔE) times the ratio of the pair's weights after and before, from a table;
//! 2. the ratio of the total weights before and after, known once the swap is made.

use queens_mcmc::{ControlVariate, Problem, Segment, Stream, Walked, threshold};

use super::permutation::{Permutation, penalty};
use crate::Blocked;
use crate::puzzle::diagonals;

/// The table holds ΔE from −OFFSET. Anything outside it is computed.
const OFFSET: i64 = 8;
const DELTAS: usize = 24;
const PEACEFUL: u32 = u32::MAX;

/// The first factor at one temperature.
#[derive(Clone, Debug)]
pub(crate) struct Focus {
    beta: f64,
    /// The boost is 2 to this power.
    shift: u32,
    /// By ΔE, then by how many of the pair are attacked before and after.
    thresholds: [[[u64; 4]; 4]; DELTAS],
}

impl Focus {
    /// A boost of about e^β is the most at which ending an attack is still always accepted.
    pub(super) fn new(beta: f64) -> Self {
        let shift = (beta * std::f64::consts::LOG2_E).min(20.0) as u32;
        let mut focus = Self { beta, shift, thresholds: [[[0; 4]; 4]; DELTAS] };
        focus.thresholds = std::array::from_fn(|slot| {
            let delta = slot as i64 - OFFSET;
            std::array::from_fn(|before| {
                std::array::from_fn(|after| focus.threshold(delta, before, after))
            })
        });
        focus
    }

    #[cold]
    fn threshold(&self, delta: i64, before: usize, after: usize) -> u64 {
        let weight = |attacked: usize| (2 + (attacked << self.shift)) as f64;
        threshold((-self.beta * delta as f64).exp() * weight(after) / weight(before))
    }
}

/// What a cell adds to the energy by itself. The loops are compiled with and without it.
pub(super) trait Penalty: Fn(usize, usize) -> u32 + Copy {}
impl<F: Fn(usize, usize) -> u32 + Copy> Penalty for F {}

/// The movable queens that are under attack, or on a blocked cell.
#[derive(Clone, Debug, Default)]
pub(super) struct Attacked {
    pub(super) queens: Vec<u32>,
    /// Each queen's place in `queens`.
    places: Vec<u32>,
    /// The XOR of the queens on each diagonal, which names a queen that is alone there.
    owners: [Vec<u32>; 2],
    /// Uniform swaps do not keep any of this up to date.
    pub(super) is_current: bool,
}

impl Attacked {
    pub(super) fn new(n: usize) -> Self {
        let owners = [vec![0; 2 * n], vec![0; 2 * n]];
        Self { queens: Vec::with_capacity(n), places: vec![PEACEFUL; n], owners, is_current: false }
    }

    /// Takes in a whole board. Those of `order` that are attacked come first in `queens`.
    pub(super) fn rebuild(
        &mut self,
        board: &Permutation,
        blocked: Option<&Blocked>,
        order: &[u32],
    ) {
        self.queens.clear();
        self.places.fill(PEACEFUL);
        self.owners.iter_mut().for_each(|owners| owners.fill(0));
        (0..board.n()).for_each(|queen| self.toggle_owner(queen, board.diagonals(queen)));
        let queens = order.iter().map(|&queen| queen as usize).chain(0..board.movable());
        queens.for_each(|queen| {
            self.refresh(board, |row, column| penalty(blocked, row, column), queen)
        });
        self.is_current = true;
    }

    #[inline(always)]
    fn toggle_owner(&mut self, queen: usize, diagonals: [usize; 2]) {
        for (owners, diagonal) in self.owners.iter_mut().zip(diagonals) {
            owners[diagonal] ^= queen as u32;
        }
    }

    #[inline(always)]
    fn refresh(&mut self, board: &Permutation, penalty: impl Penalty, queen: usize) {
        if queen >= board.movable() {
            return;
        }
        let [row, column] = board.cell(queen);
        match (board.load(queen, queen) + penalty(row, column) > 2, self.places[queen]) {
            (true, PEACEFUL) => {
                self.places[queen] = self.queens.len() as u32;
                self.queens.push(queen as u32);
            }
            (false, place) if place != PEACEFUL => {
                let last = self.queens[self.queens.len() - 1];
                self.queens.swap_remove(place as usize);
                self.places[last as usize] = place;
                self.places[queen] = PEACEFUL;
            }
            _ => {}
        }
    }

    /// Makes a swap, and refreshes every queen whose diagonals it empties or crowds.
    #[inline(never)]
    fn swap(
        &mut self,
        board: &mut Permutation,
        penalty: impl Penalty,
        pair: [usize; 2],
        delta: i64,
    ) {
        let (n, [[r1, c1], [r2, c2]]) = (board.n(), pair.map(|queen| board.cell(queen)));
        let left = [diagonals(n, r1, c1), diagonals(n, r2, c2)];
        let entered = [diagonals(n, r1, c2), diagonals(n, r2, c1)];
        board.make(pair, delta);
        for side in 0..2 {
            self.toggle_owner(pair[side], left[side]);
            self.toggle_owner(pair[side], entered[side]);
        }

        // Gathering them without a branch leaves one loop to mispredict, not eight tests.
        let (mut changed, mut count) = ([0; 16], 2);
        changed[..2].copy_from_slice(&pair);
        for (kind, counts) in board.counts().iter().enumerate() {
            let entered = entered.map(|diagonals| diagonals[kind]);
            let together = entered[0] == entered[1];
            for side in 0..2 {
                changed[count % 16] = self.owners[kind][left[side][kind]] as usize;
                count += usize::from(counts[left[side][kind]] == 1);
                let arrivals = if together { pair[0] ^ pair[1] } else { pair[side] };
                changed[count % 16] = self.owners[kind][entered[side]] as usize ^ arrivals;
                count += usize::from(counts[entered[side]] == 2 + u32::from(together));
            }
        }
        for &queen in &changed[..count] {
            self.refresh(board, penalty, queen);
        }
    }

    #[inline(never)]
    pub(super) fn walk(
        &mut self,
        board: &mut Permutation,
        penalty: impl Penalty,
        focus: &Focus,
        segment: Segment<'_>,
        stream: &mut Stream,
    ) -> Walked {
        let (movable, mut control) = (board.movable(), ControlVariate::default());
        let total_weight = |attacked: &Self| movable + (attacked.queens.len() << focus.shift);
        let walked = segment.repeat(stream, |stream, _| {
            let (mut draw, before) = (stream.draw(), total_weight(self));
            let ticket = draw.below(before);
            let boosted = self.queens.get(ticket.wrapping_sub(movable) >> focus.shift);
            let first = *boosted.unwrap_or(&(ticket as u32)) as usize;
            let second = draw.below_except(movable, first);

            let (pair, [r1, c1], [r2, c2]) =
                ([first, second], board.cell(first), board.cell(second));
            let aligned = u32::from(r1.abs_diff(r2) == c1.abs_diff(c2));
            let load = |a, b| board.load(a, b) + penalty(board.cell(a)[0], board.cell(b)[1]);
            let old = [load(first, first) - 2, load(second, second) - 2];
            let new = [load(first, second) + aligned, load(second, first) + aligned];
            let delta = i64::from(new[0] + new[1]) - i64::from(old[0] + old[1]);
            let [was, will_be] =
                [old, new].map(|loads| usize::from(loads[0] > 0) + usize::from(loads[1] > 0));
            let limit = match focus.thresholds.get((delta + OFFSET) as usize) {
                Some(thresholds) => thresholds[was][will_be],
                None => focus.threshold(delta, was, will_be),
            };
            control.offer(delta, limit);
            if draw.coin() >= limit {
                return None;
            }
            std::hint::cold_path();
            control.accept(delta);
            self.swap(board, penalty, pair, delta);
            if stream.below(total_weight(self)) >= before {
                self.swap(board, penalty, pair, -delta);
                return None;
            }
            Some(board.energy())
        });
        segment.report(control);
        walked
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use queens_mcmc::{Problem, Stream, Temperature};

    use super::super::SwapBoard;
    use crate::{Puzzle, Shape};

    proptest! {
        #[test]
        fn the_attacked_queens_equal_a_recount(n in 2..12usize, beta in 0.0..3.0, seed: u64) {
            let (temperature, mut stream) = (Temperature::informed(beta), Stream::for_job("", seed, 0));
            let mut board = SwapBoard::new(&Puzzle::new(Shape::Board, n), None, &mut stream);
            for _ in 0..100 {
                board.walk(temperature.segment(1), &mut stream);
                let columns = board.state();
                let attack = |a: usize, b: usize| a != b && a.abs_diff(b) == columns[a].abs_diff(columns[b]) as usize;
                let recount = (0..n).filter(|&a| (0..n).any(|b| attack(a, b))).map(|a| a as u32);
                let mut followed = board.attacked.as_ref().unwrap().queens.clone();
                followed.sort_unstable();
                prop_assert_eq!(followed, recount.collect::<Vec<_>>());
            }
        }
    }
}
