//! The three spaces as problems, each with its move.

use std::convert::identity;

use queens_mcmc::{Accept, Choices, Draw, Problem, Segment, Stream, Walked};

use super::field::{Field, PILLAR, Place};
use super::heat_bath::HeatBath;
use super::lines::{Site, at_height, height, unpack};
use super::space::Space;
use super::state::{Cube, queens_at};
use crate::Queens;
use crate::account::narrowed;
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
            self.0.energy()
        }

        #[inline(always)]
        fn objective(&self) -> u64 {
            self.0.ordinary_energy()
        }

        #[inline(always)]
        fn propose(&self, draw: &mut Draw) -> [usize; 2] {
            self.choices().pick(draw)
        }
    };
}

pub(super) trait HasCube {
    fn cube(&mut self) -> &mut Cube;

    fn field(&self) -> Option<&Field>;
}

/// The rest of what the spaces have in common.
macro_rules! holding_a_cube {
    ($($space:ty),+) => {$(
        impl HasCube for $space {
            fn cube(&mut self) -> &mut Cube {
                &mut self.0
            }

            #[inline(always)]
            fn field(&self) -> Option<&Field> {
                self.0.field()
            }
        }

        impl Arrangement for $space {
            fn queens_at(&self, state: &[Site]) -> Queens {
                queens_at(self.0.rules.n, state)
            }
        }
    )+};
}
holding_a_cube!(Free, Heights, Columns);

/// A space, whose moves are named by two whole numbers.
pub(super) trait Moves: HasCube + Problem<State = Vec<Site>, Move = [usize; 2]> {
    const SPACE: Space;
    /// The queens that one move displaces.
    const DISPLACED: usize = if matches!(Self::SPACE, Space::Columns) { 2 } else { 1 };

    fn choices(&self) -> Choices;

    /// Where each displaced queen is, and where it goes. A lone one is given twice.
    fn sites_moved(&self, change: [usize; 2]) -> [[Site; 2]; 2];

    /// The same in a field.
    fn places_moved(&self, field: &Field, change: [usize; 2]) -> [[Place; 2]; 2];

    /// A lower bound on ΔE, from the loads of a field.
    fn least_delta(&self, field: &Field, change: [usize; 2]) -> i32;

    #[inline(always)]
    fn walk_cube(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        let (choices, cube) = (self.choices(), self.cube());
        if cube.rules.n < 2 {
            return segment.idle();
        }
        if cube.rules.shuffle > 0.0 {
            return self.walk_with_shuffles(segment, stream);
        }
        cube.review_field(Self::DISPLACED as u64);
        let walked = match cube.field() {
            Some(_) => segment.run_screened(
                self,
                stream,
                choices,
                identity,
                #[inline(always)]
                |space, change| match space.field() {
                    Some(field) => space.least_delta(field, change),
                    None => i32::MIN,
                },
            ),
            None => segment.run_screened(
                self,
                stream,
                choices,
                identity,
                #[inline(always)]
                |space, change| narrowed(space.delta(change)),
            ),
        };
        self.cube().recent += walked;
        walked
    }

    /// Single moves, with a shuffle in place of some.
    #[inline(never)]
    fn walk_with_shuffles(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        segment.repeat(stream, |stream, number| {
            if self.cube().wants_shuffle(stream) {
                self.cube().shuffle(segment, stream, number)
            } else {
                segment.step(self, stream, number)
            }
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Free(pub(super) Cube);

impl Moves for Free {
    const SPACE: Space = Space::Free;

    #[inline(always)]
    fn choices(&self) -> Choices {
        Choices::Below([self.0.sites.len(), self.0.vacancies.len()])
    }

    #[inline(always)]
    fn sites_moved(&self, [queen, vacancy]: [usize; 2]) -> [[Site; 2]; 2] {
        [[self.0.sites[queen], self.0.vacancies[vacancy]]; 2]
    }

    #[inline(always)]
    fn places_moved(&self, field: &Field, [queen, vacancy]: [usize; 2]) -> [[Place; 2]; 2] {
        [[field.queens[queen], field.vacancies[vacancy]]; 2]
    }

    #[inline(always)]
    fn least_delta(&self, field: &Field, change: [usize; 2]) -> i32 {
        let [[from, to], _] = self.places_moved(field, change);
        field.rise(from, to) - field.most_shared(from, to)
    }
}

impl Problem for Free {
    /// A queen and a vacancy.
    type Move = [usize; 2];
    as_its_cube!();

    #[inline(always)]
    fn delta(&self, change: [usize; 2]) -> i64 {
        let [[from, to], _] = self.sites_moved(change);
        self.0.delta(from, to, self.0.lines.shared(from, to))
    }

    #[inline(always)]
    fn make(&mut self, [queen, vacancy]: [usize; 2], _: i64) {
        self.0.exchange(queen, vacancy);
    }

    fn ln_states(&self) -> f64 {
        let n = self.0.rules.n;
        ln_factorial(n * n * n) - ln_factorial(n * n * (n - 1)) - ln_factorial(n * n)
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        self.walk_cube(segment, stream)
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

impl Moves for Heights {
    const SPACE: Space = Space::Heights;

    #[inline(always)]
    fn choices(&self) -> Choices {
        Choices::Below([self.0.sites.len(), self.0.rules.n - 1])
    }

    #[inline(always)]
    fn sites_moved(&self, change: [usize; 2]) -> [[Site; 2]; 2] {
        [[self.0.sites[change[0]], self.target(change)]; 2]
    }

    #[inline(always)]
    fn places_moved(&self, field: &Field, [queen, other]: [usize; 2]) -> [[Place; 2]; 2] {
        let from = field.queens[queen];
        let to = from - from % PILLAR as Place + other as Place;
        [[from, to + Place::from(to >= from)]; 2]
    }

    #[inline(always)]
    fn least_delta(&self, field: &Field, change: [usize; 2]) -> i32 {
        let [[from, to], _] = self.places_moved(field, change);
        field.rise(from, to) - 1
    }
}

impl Problem for Heights {
    /// A queen, and which of the other N − 1 heights it goes to.
    type Move = [usize; 2];
    as_its_cube!();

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
            Accept::HeatBath if self.0.rules.n > 1 => {
                self.0.give_up_field();
                self.0.rules.simd.run(HeatBath { cube: &mut self.0, segment, stream })
            }
            _ => self.walk_cube(segment, stream),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Columns(pub(super) Cube);

impl Columns {
    /// The two queens of a move, which have the same y.
    #[inline(always)]
    fn pair(&self, [queen, other]: [usize; 2]) -> [usize; 2] {
        let [x, y, _] = unpack(self.0.sites[queen]);
        [queen, (other + usize::from(other >= x)) * self.0.rules.n + y]
    }

    #[inline(always)]
    fn sites(&self, change: [usize; 2]) -> [Site; 2] {
        self.pair(change).map(|queen| self.0.sites[queen])
    }
}

impl Moves for Columns {
    const SPACE: Space = Space::Columns;

    #[inline(always)]
    fn choices(&self) -> Choices {
        Choices::Below([self.0.sites.len(), self.0.rules.n - 1])
    }

    #[inline(always)]
    fn sites_moved(&self, change: [usize; 2]) -> [[Site; 2]; 2] {
        let [a, b] = self.sites(change);
        [[a, at_height(a, height(b))], [b, at_height(b, height(a))]]
    }

    #[inline(always)]
    fn places_moved(&self, field: &Field, change: [usize; 2]) -> [[Place; 2]; 2] {
        let [first, second] = self.pair(change);
        let (a, b) = (field.queens[first], field.queens[second]);
        let heights = (a ^ b) % PILLAR as Place;
        [[a, a ^ heights], [b, b ^ heights]]
    }

    #[inline(always)]
    fn least_delta(&self, field: &Field, change: [usize; 2]) -> i32 {
        let [first, second] = self.places_moved(field, change);
        field.rise(first[0], first[1]) + field.rise(second[0], second[1]) - 4
    }
}

impl Problem for Columns {
    /// A queen, and which of the other N − 1 with its y it trades heights with.
    type Move = [usize; 2];
    as_its_cube!();

    /// Each new cell shares an axis with both old ones.
    #[inline(always)]
    fn delta(&self, change: [usize; 2]) -> i64 {
        let [first, second] = self.sites_moved(change);
        self.0.delta(first[0], first[1], 2) + self.0.delta(second[0], second[1], 2)
    }

    /// A line between the two queens was counted twice, and its mirror image joins them after.
    #[inline(always)]
    fn surcharge(&self, change: [usize; 2]) -> i64 {
        let [a, b] = self.sites(change);
        2 * self.0.lines.shared(a, b)
    }

    #[inline(always)]
    fn make(&mut self, change: [usize; 2], _: i64) {
        let ([first, second], moved) = (self.pair(change), self.sites_moved(change));
        self.0.relocate(first, moved[0][1]);
        self.0.relocate(second, moved[1][1]);
    }

    fn ln_states(&self) -> f64 {
        self.0.rules.n as f64 * ln_factorial(self.0.rules.n)
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        self.walk_cube(segment, stream)
    }
}
