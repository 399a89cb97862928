//! The single move of each space.

use super::heat_bath::HeatBath;
use super::lines::{Site, pack, unpack};
use super::{Cube, Space};
use crate::chain::{Accept, Leg, Problem, Walked};
use crate::stream::{Draw, Stream};

impl Cube {
    pub(crate) fn walk(&mut self, leg: Leg<'_>, stream: &mut Stream) -> Walked {
        match self.rules.space {
            Space::Free => leg.walk(&mut Free(self), stream),
            Space::Heights if leg.gate.rule() == Accept::HeatBath => {
                self.rules.simd.run(HeatBath { cube: self, leg, stream })
            }
            Space::Heights => self.walk_with_shuffles(leg, stream, |cube, stream, number| {
                leg.step(&mut Heights(cube), stream, number)
            }),
            Space::Columns => self.walk_with_shuffles(leg, stream, |cube, stream, number| {
                leg.step(&mut Columns(cube), stream, number)
            }),
        }
    }

    fn walk_with_shuffles(
        &mut self,
        leg: Leg<'_>,
        stream: &mut Stream,
        single: impl Fn(&mut Self, &mut Stream, u64) -> Option<u64>,
    ) -> Walked {
        leg.repeat(stream, |stream, number| {
            if self.wants_shuffle(stream) {
                self.shuffle(leg, stream, number)
            } else {
                single(self, stream, number)
            }
        })
    }

    /// ΔE for a move between two cells with `shared` lines in common.
    #[inline(always)]
    fn cost(&self, from: Site, to: Site, shared: i64) -> i64 {
        (self.lines.load(to) - shared) - (self.lines.load(from) - 13)
    }
}

#[inline(always)]
pub(super) fn at_height(site: Site, z: usize) -> Site {
    let [x, y, _] = unpack(site);
    pack([x, y, z])
}

#[inline(always)]
pub(super) fn height(site: Site) -> usize {
    unpack(site)[2]
}

struct Free<'a>(&'a mut Cube);

impl Problem for Free<'_> {
    /// A queen and a vacancy.
    type Move = [usize; 2];

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        [draw.below(self.0.sites.len()), draw.below(self.0.vacancies.len())]
    }

    #[inline(always)]
    fn cost(&self, [queen, vacancy]: [usize; 2]) -> i64 {
        let (from, to) = (self.0.sites[queen], self.0.vacancies[vacancy]);
        self.0.cost(from, to, self.0.lines.shared(from, to))
    }

    #[inline(always)]
    fn make(&mut self, [queen, vacancy]: [usize; 2], _: i64) {
        let to = std::mem::replace(&mut self.0.vacancies[vacancy], self.0.sites[queen]);
        self.0.relocate(queen, to);
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.0.energy()
    }
}

struct Heights<'a>(&'a mut Cube);

impl Heights<'_> {
    #[inline(always)]
    fn target(&self, [queen, other]: [usize; 2]) -> Site {
        let from = self.0.sites[queen];
        at_height(from, other + usize::from(other >= height(from)))
    }
}

impl Problem for Heights<'_> {
    /// A queen, and which of the other N − 1 heights it goes to.
    type Move = [usize; 2];

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        [draw.below(self.0.sites.len()), draw.below(self.0.rules.n - 1)]
    }

    #[inline(always)]
    fn cost(&self, change: [usize; 2]) -> i64 {
        self.0.cost(self.0.sites[change[0]], self.target(change), 1)
    }

    #[inline(always)]
    fn make(&mut self, change: [usize; 2], _: i64) {
        self.0.relocate(change[0], self.target(change));
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.0.energy()
    }
}

struct Columns<'a>(&'a mut Cube);

impl Problem for Columns<'_> {
    /// Two queens with the same y.
    type Move = [usize; 2];

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        let n = self.0.rules.n;
        let (y, x) = (draw.below(n), draw.below(n));
        [x * n + y, draw.below_except(n, x) * n + y]
    }

    /// Each new cell shares an axis with both old ones.
    #[inline(always)]
    fn cost(&self, queens: [usize; 2]) -> i64 {
        let [a, b] = queens.map(|queen| self.0.sites[queen]);
        self.0.cost(a, at_height(a, height(b)), 2) + self.0.cost(b, at_height(b, height(a)), 2)
    }

    /// A line between the two queens was counted twice, and its mirror image joins them after.
    #[inline(always)]
    fn surcharge(&self, [first, second]: [usize; 2]) -> i64 {
        2 * self.0.lines.shared(self.0.sites[first], self.0.sites[second])
    }

    #[inline(always)]
    fn make(&mut self, [first, second]: [usize; 2], _: i64) {
        let (a, b) = (self.0.sites[first], self.0.sites[second]);
        self.0.relocate(first, at_height(a, height(b)));
        self.0.relocate(second, at_height(b, height(a)));
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.0.energy()
    }
}
