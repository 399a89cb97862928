//! The three spaces as problems, each with its move.

use queens_mcmc::{Accept, Draw, Problem, Segment, Stream, Walked};

use super::heat_bath::HeatBath;
use super::lines::{Site, at_height, height};
use super::state::{Cube, queens_at};
use crate::Queens;
use crate::engine::Arrangement;
use crate::puzzle::ln_factorial;

/// What a problem says of its cube, in any space.
macro_rules! as_its_cube {
    () => {
        type State = Vec<Site>;

        fn state(&self) -> &Vec<Site> {
            &self.0.sites
        }

        #[inline(always)]
        fn energy(&self) -> u64 {
            self.0.lines.energy()
        }

        #[inline(always)]
        fn objective(&self) -> u64 {
            self.0.ordinary_energy()
        }
    };
}

/// Single moves, with a shuffle in place of some.
#[inline(never)]
fn walk_with_shuffles<P: Problem>(
    problem: &mut P,
    cube: impl Fn(&mut P) -> &mut Cube,
    segment: Segment<'_>,
    stream: &mut Stream,
) -> Walked {
    segment.repeat(stream, |stream, number| {
        if cube(problem).wants_shuffle(stream) {
            cube(problem).shuffle(segment, stream, number)
        } else {
            segment.step(problem, stream, number)
        }
    })
}

#[derive(Clone, Debug)]
pub(crate) struct Free(pub(super) Cube);

impl Problem for Free {
    /// A queen and a vacancy.
    type Move = [usize; 2];
    as_its_cube!();

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        [draw.below(self.0.sites.len()), draw.below(self.0.vacancies.len())]
    }

    #[inline(always)]
    fn delta(&self, [queen, vacancy]: [usize; 2]) -> i64 {
        let (from, to) = (self.0.sites[queen], self.0.vacancies[vacancy]);
        self.0.delta(from, to, self.0.lines.shared(from, to))
    }

    #[inline(always)]
    fn make(&mut self, [queen, vacancy]: [usize; 2], _: i64) {
        let to = std::mem::replace(&mut self.0.vacancies[vacancy], self.0.sites[queen]);
        self.0.relocate(queen, to);
    }

    fn ln_states(&self) -> f64 {
        let n = self.0.rules.n;
        ln_factorial(n * n * n) - ln_factorial(n * n * (n - 1)) - ln_factorial(n * n)
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        if self.0.rules.n < 2 { segment.idle() } else { segment.run(self, stream) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Heights(pub(super) Cube);

impl Heights {
    #[inline(always)]
    fn target(&self, [queen, other]: [usize; 2]) -> Site {
        let from = self.0.sites[queen];
        at_height(from, other + usize::from(other >= height(from)))
    }
}

impl Problem for Heights {
    /// A queen, and which of the other N − 1 heights it goes to.
    type Move = [usize; 2];
    as_its_cube!();

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        [draw.below(self.0.sites.len()), draw.below(self.0.rules.n - 1)]
    }

    #[inline(always)]
    fn delta(&self, change: [usize; 2]) -> i64 {
        self.0.delta(self.0.sites[change[0]], self.target(change), 1)
    }

    #[inline(always)]
    fn make(&mut self, change: [usize; 2], _: i64) {
        self.0.relocate(change[0], self.target(change));
    }

    fn ln_states(&self) -> f64 {
        let n = self.0.rules.n;
        (n * n) as f64 * (n as f64).ln()
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        match segment.rule() {
            _ if self.0.rules.n < 2 => segment.idle(),
            Accept::HeatBath => {
                self.0.rules.simd.run(HeatBath { cube: &mut self.0, segment, stream })
            }
            _ => walk_with_shuffles(self, |heights| &mut heights.0, segment, stream),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Columns(pub(super) Cube);

impl Problem for Columns {
    /// Two queens with the same y.
    type Move = [usize; 2];
    as_its_cube!();

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        let n = self.0.rules.n;
        let (y, x) = (draw.below(n), draw.below(n));
        [x * n + y, draw.below_except(n, x) * n + y]
    }

    /// Each new cell shares an axis with both old ones.
    #[inline(always)]
    fn delta(&self, queens: [usize; 2]) -> i64 {
        let [a, b] = queens.map(|queen| self.0.sites[queen]);
        self.0.delta(a, at_height(a, height(b)), 2) + self.0.delta(b, at_height(b, height(a)), 2)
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

    fn ln_states(&self) -> f64 {
        self.0.rules.n as f64 * ln_factorial(self.0.rules.n)
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        if self.0.rules.n < 2 {
            return segment.idle();
        }
        walk_with_shuffles(self, |columns| &mut columns.0, segment, stream)
    }
}

impl Arrangement for Free {
    fn queens_at(&self, state: &[Site]) -> Queens {
        queens_at(self.0.rules.n, state)
    }
}

impl Arrangement for Heights {
    fn queens_at(&self, state: &[Site]) -> Queens {
        queens_at(self.0.rules.n, state)
    }
}

impl Arrangement for Columns {
    fn queens_at(&self, state: &[Site]) -> Queens {
        queens_at(self.0.rules.n, state)
    }
}
