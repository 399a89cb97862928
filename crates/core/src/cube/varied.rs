//! A cube in any space, with prices, pins, blocked cells or another number of queens.
//!
//! In the `free` space a blocked cell is never offered. In the others it costs as much as one attack,
//! which keeps the states connected and their number known.

use std::sync::Arc;

use queens_mcmc::{Choices, Draw, Problem, Segment, Stream, Walked};
use serde::{Deserialize, Serialize};

use super::field::{Field, Place, place};
use super::lines::{Site, cell_of, site_of};
use super::moves::{Columns, Free, HasCube, Heights, Moves};
use super::space::Space;
use super::state::{Cube, Rules, StoredCube, queens_at};
use crate::account::is_narrow;
use crate::engine::{Arrangement, one_of};
use crate::puzzle::ln_factorial;
use crate::{Puzzle, Queens};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub(crate) enum VariedCube {
    Free(Varied<Free>),
    Heights(Varied<Heights>),
    Columns(Varied<Columns>),
}
one_of!(VariedCube: Free, Heights, Columns);

#[derive(Clone, Debug)]
pub(crate) struct Varied<P> {
    space: P,
    terms: Terms,
}

/// What a puzzle adds to the moves of its space.
#[derive(Clone, Debug)]
struct Terms {
    puzzle: Puzzle,
    /// As [`Account::penalty`](crate::account::Account::penalty).
    penalty: i64,
    /// The sum of [`Terms::cost`] over the queens.
    costs: u64,
    /// The same for any place of a field. A cube has no field without this.
    by_place: Option<Arc<[i32; 1 << Place::BITS]>>,
    choices: Choices,
    /// The moves that displace no pin. Empty without pins, and in the `free` space, where they come last.
    moves: Arc<[[u16; 2]]>,
    ln_states: f64,
}

/// The form in which it is saved. Saved chains must go on, so these names never change.
#[derive(Serialize, Deserialize)]
struct Stored {
    cube: StoredCube,
    puzzle: Puzzle,
    penalty: i64,
}

impl VariedCube {
    /// `sites` lie in the space of `rules`, and hold the pins.
    pub(crate) fn new(puzzle: &Puzzle, rules: Rules, sites: Vec<Site>) -> Self {
        let mut cube = Cube::new(rules, sites);
        cube.vacancies.retain(|&site| !puzzle.is_blocked(cell_of(site)));
        Self::of(cube, puzzle.clone(), puzzle.variation().attack_cost.into())
    }

    fn of(cube: Cube, puzzle: Puzzle, penalty: i64) -> Self {
        match cube.rules.space {
            Space::Free => Self::Free(Varied::new(Free(cube), puzzle, penalty)),
            Space::Heights => Self::Heights(Varied::new(Heights(cube), puzzle, penalty)),
            Space::Columns => Self::Columns(Varied::new(Columns(cube), puzzle, penalty)),
        }
    }

    pub(crate) fn set_penalty(&mut self, penalty: i64) {
        let (Self::Free(Varied { terms, .. })
        | Self::Heights(Varied { terms, .. })
        | Self::Columns(Varied { terms, .. })) = self;
        terms.penalty = penalty;
    }
}

impl Terms {
    #[inline(always)]
    fn cost(&self, site: Site) -> u32 {
        let (cell, attack_cost) = (cell_of(site), self.puzzle.variation().attack_cost);
        self.puzzle.price(cell) + attack_cost * u32::from(self.puzzle.is_blocked(cell))
    }
}

#[expect(private_bounds, reason = "these methods are private too")]
impl<P: Moves> Varied<P> {
    fn new(mut space: P, puzzle: Puzzle, penalty: i64) -> Self {
        let (n, free, choices) = (puzzle.n(), puzzle.free(), space.choices());
        let (by_place, moves) = Default::default();
        let mut terms =
            Terms { puzzle, penalty, costs: 0, by_place, choices, moves, ln_states: 0.0 };
        let (puzzle, cube) = (&terms.puzzle, space.cube());
        let pinned_at = |y| puzzle.pinned_cells().filter(|pin| pin[1] as usize == y).count();
        terms.ln_states = match P::SPACE {
            Space::Free => puzzle.ln_states(),
            Space::Heights => free as f64 * (n as f64).ln(),
            Space::Columns => (0..n).map(|y| ln_factorial(n - pinned_at(y))).sum(),
        };
        terms.costs = cube.sites.iter().map(|&site| u64::from(terms.cost(site))).sum();
        // A move of two queens changes under 1024 attacks while their loads are bytes.
        cube.field.take_if(|_| !is_narrow(puzzle, 1024));
        if cube.field.is_some() {
            let mut by_place = vec![0; 1 << Place::BITS];
            let sites = (0..n * n * n).map(|index| site_of(puzzle.shape().cell(n, index)));
            sites.for_each(|site| by_place[usize::from(place(n, site))] = terms.cost(site) as i32);
            terms.by_place = Arc::<[i32]>::from(by_place).try_into().ok();
        }
        if P::SPACE == Space::Free {
            terms.choices = Choices::Below([free, cube.vacancies.len()]);
        } else if let Some(pins) = puzzle.pins() {
            let all = (0..n * n).flat_map(|queen| (0..n - 1).map(move |other| [queen, other]));
            let is_allowed = |&change: &[usize; 2]| {
                let displaced = &space.sites_moved(change)[..P::DISPLACED];
                displaced.iter().all(|&[from, _]| !pins.contains(cell_of(from)))
            };
            terms.moves = all.filter(is_allowed).map(|it| it.map(|at| at as u16)).collect();
            terms.choices = Choices::Below([terms.moves.len(), 1]);
        }
        Self { space, terms }
    }

    /// The move of the space that a choice stands for.
    #[inline(always)]
    fn change(&self, choice: [usize; 2]) -> [usize; 2] {
        match self.terms.moves.get(choice[0]).filter(|_| P::SPACE != Space::Free) {
            Some(&[queen, other]) => [queen.into(), other.into()],
            None => choice,
        }
    }

    #[inline(always)]
    fn cost_delta(&self, change: [usize; 2]) -> i64 {
        let (moved, mut delta) = (self.space.sites_moved(change), 0);
        for &[from, to] in &moved[..P::DISPLACED] {
            delta += i64::from(self.terms.cost(to)) - i64::from(self.terms.cost(from));
        }
        delta
    }
}

impl<P: Moves> HasCube for Varied<P> {
    fn cube(&mut self) -> &mut Cube {
        self.space.cube()
    }

    #[inline(always)]
    fn field(&self) -> Option<&Field> {
        self.space.field()
    }
}

impl<P: Moves> Moves for Varied<P> {
    const SPACE: Space = P::SPACE;

    #[inline(always)]
    fn choices(&self) -> Choices {
        self.terms.choices
    }

    #[inline(always)]
    fn sites_moved(&self, choice: [usize; 2]) -> [[Site; 2]; 2] {
        self.space.sites_moved(self.change(choice))
    }

    #[inline(always)]
    fn places_moved(&self, field: &Field, choice: [usize; 2]) -> [[Place; 2]; 2] {
        self.space.places_moved(field, self.change(choice))
    }

    #[inline(always)]
    fn least_delta(&self, field: &Field, choice: [usize; 2]) -> i32 {
        let Some(by_place) = &self.terms.by_place else { return i32::MIN };
        let change = self.change(choice);
        let mut delta = self.terms.penalty as i32 * self.space.least_delta(field, change);
        for &[from, to] in &self.space.places_moved(field, change)[..P::DISPLACED] {
            delta += by_place[usize::from(to)] - by_place[usize::from(from)];
        }
        delta
    }
}

impl<P: Moves> Problem for Varied<P> {
    type State = Vec<Site>;
    type Move = [usize; 2];

    fn state(&self) -> &Vec<Site> {
        self.space.state()
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.terms.penalty as u64 * self.space.energy() + self.terms.costs
    }

    #[inline(always)]
    fn objective(&self) -> u64 {
        let attack_cost = u64::from(self.terms.puzzle.variation().attack_cost);
        attack_cost * self.space.objective() + self.terms.costs
    }

    fn ln_states(&self) -> f64 {
        self.terms.ln_states
    }

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        self.choices().pick(draw)
    }

    #[inline(always)]
    fn delta(&self, choice: [usize; 2]) -> i64 {
        let change = self.change(choice);
        self.terms.penalty * self.space.delta(change) + self.cost_delta(change)
    }

    #[inline(always)]
    fn surcharge(&self, choice: [usize; 2]) -> i64 {
        self.terms.penalty * self.space.surcharge(self.change(choice))
    }

    /// The spaces count their attacks themselves, and take no notice of ΔE.
    #[inline(always)]
    fn make(&mut self, choice: [usize; 2], _: i64) {
        let change = self.change(choice);
        self.terms.costs = self.terms.costs.wrapping_add_signed(self.cost_delta(change));
        self.space.make(change, 0);
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        match self.terms.choices {
            Choices::Below([0, _] | [_, 0]) => segment.idle(),
            _ => self.walk_cube(segment, stream),
        }
    }
}

impl<P: Moves> Arrangement for Varied<P> {
    fn queens_at(&self, state: &[Site]) -> Queens {
        queens_at(self.terms.puzzle.n(), state)
    }
}

impl From<Stored> for VariedCube {
    fn from(Stored { cube, puzzle, penalty }: Stored) -> Self {
        Self::of(cube.into(), puzzle, penalty)
    }
}

impl From<VariedCube> for Stored {
    fn from(varied: VariedCube) -> Self {
        let (VariedCube::Free(Varied { space: Free(cube), terms })
        | VariedCube::Heights(Varied { space: Heights(cube), terms })
        | VariedCube::Columns(Varied { space: Columns(cube), terms })) = varied;
        Self { cube: cube.into(), puzzle: terms.puzzle, penalty: terms.penalty }
    }
}
