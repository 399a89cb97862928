//! What to search for, and by which method.

use std::collections::HashSet;
use std::sync::Arc;

use queens_mcmc::{Accept, Betas, Invalid, Schedule, require};

use super::{Method, Profile};
use crate::cube::{Space, Start, sites_of};
use crate::{Blocked, MAX_STEPS, Parameter, Puzzle, Queens, Quota, Shape, Simd, Variation};

/// One search. Make it with [`Setting::new`], then change what you need. A field that the method
/// has no use for is ignored.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// Board or cube.
    pub shape: Shape,
    /// The side.
    pub n: usize,
    /// How to search.
    pub method: Method,
    /// The search ends after this many steps. Schedules with `from` and `to` span them.
    pub max_steps: u64,
    /// For `metropolis`, β at each step.
    pub schedule: Schedule,
    /// For `metropolis` and `tempering`, the acceptance rule.
    pub accept: Accept,
    /// For `tempering`, and `metropolis` at a constant temperature, run all of `max_steps` to
    /// measure, instead of stopping at a solution.
    pub measure: bool,
    /// For `tempering` with `measure`, temperatures that must be rungs. The coldest is the last.
    pub betas: Betas,
    /// How many states of each chain a sweep keeps. It changes no step.
    pub snapshots: u64,
    /// The search ends at this energy or below, and counts as solved.
    pub target: u64,
    /// The rules of the puzzle.
    pub variation: Variation,
    /// Queens that must stay.
    pub pins: Option<Arc<Queens>>,
    /// Cells that must stay empty. A queen on one costs as much as one attack.
    pub blocked: Option<Arc<Blocked>>,
    /// Queens to start from, in place of `start`. A board may be partial or repeat columns.
    pub from: Option<Arc<Queens>>,
    /// The state space of a chain in the cube.
    pub space: Space,
    /// How a cube starts; `auto` takes `Lattice` or `Random`. On a board, `min-conflicts` takes
    /// `Greedy` or `Random`.
    pub start: Start,
    /// The probability that a move in the cube is a shuffle.
    pub shuffle: f64,
    /// Whether the cube's lines wrap round during the search.
    pub torus: bool,
    /// The vector path. It changes no result.
    pub simd: Simd,
}

impl Setting {
    /// A search with default options and a budget that suits the method.
    pub fn new(shape: Shape, n: usize, method: Method) -> Self {
        Self::of(&Puzzle::new(shape, n), method)
    }

    /// As [`Setting::new`], for a whole puzzle.
    pub fn of(puzzle: &Puzzle, method: Method) -> Self {
        let (shape, n) = (puzzle.shape(), puzzle.n());
        let [least, per_queen] = method.searcher().usual_steps(puzzle);
        Self {
            shape,
            n,
            method,
            max_steps: least.max(per_queen * shape.queens(n.min(shape.max_n())) as u64),
            schedule: if shape == Shape::Cube {
                Schedule::geometric(1.0, 5.0)
            } else {
                Schedule::LOG
            },
            accept: Accept::Metropolis,
            measure: false,
            betas: Betas::default(),
            snapshots: 0,
            target: 0,
            variation: puzzle.variation().clone(),
            pins: puzzle.pins().cloned(),
            blocked: puzzle.blocked().cloned(),
            from: None,
            space: Space::Free,
            start: method.searcher().usual_start(),
            shuffle: 0.0,
            torus: false,
            simd: Simd::default(),
        }
    }

    /// What is searched.
    pub fn puzzle(&self) -> Puzzle {
        Puzzle::new(self.shape, self.n)
            .with_variation(self.variation.clone())
            .with_pins(self.pins.clone())
            .with_blocked(self.blocked.clone())
    }

    pub(super) fn with_defaults(&self) -> Self {
        Self::of(&self.puzzle(), self.method)
    }

    /// Whether an option applies to this method and shape.
    pub fn uses(&self, parameter: Parameter) -> bool {
        self.method.searcher().parameters(self).contains(&parameter)
            && !(parameter == Parameter::Start && self.from.is_some())
            && (parameter != Parameter::Betas || self.measure)
    }

    /// Whether it samples an equilibrium for all its steps.
    pub fn measures(&self) -> bool {
        let is_steady = !self.uses(Parameter::Schedule) || self.schedule.constant_beta().is_some();
        self.measure && self.uses(Parameter::Measure) && self.accept.is_thermal() && is_steady
    }

    /// As [`Puzzle::energy_of`].
    pub fn energy_of(&self, queens: &Queens) -> u64 {
        self.puzzle().energy_of(queens)
    }

    /// What the search makes as low as it can: the energy, and for the most queens, how many more a
    /// theorem would allow.
    #[doc(hidden)]
    pub fn objective_of(&self, queens: &Queens) -> u64 {
        let (puzzle, is_most) = (self.puzzle(), self.variation.queens == Quota::Most);
        let lacking =
            if is_most { puzzle.queens().saturating_sub(queens.cells().len()) } else { 0 };
        puzzle.energy_of(queens) + lacking as u64
    }

    /// Whether the best that it finds is an answer even if it misses the target: in a cube, with prices,
    /// for the most queens, and with more queens than a board has rows.
    pub fn minimises(&self) -> bool {
        let is_crowded = matches!(self.variation.queens, Quota::Exactly(queens) if queens > self.n);
        self.shape == Shape::Cube
            || self.variation.prices.is_some()
            || self.variation.queens == Quota::Most
            || is_crowded
    }

    /// Whether queens that attack each other can be its answer.
    pub(super) fn allows_attacks(&self) -> bool {
        self.variation.queens != Quota::Most && (self.minimises() || self.target > 0)
    }

    /// Checks that the values make sense together.
    ///
    /// # Errors
    /// With the first reason why they do not.
    pub fn check(&self) -> Result<(), Invalid> {
        let (Self { shape, n, method, .. }, puzzle) = (self, self.puzzle());
        puzzle.check()?;
        let most = method.searcher().max_n(&puzzle);
        let most = most.map_err(|why| Invalid::new(format!("the {method} method {why}")))?;
        require!(*n <= most, "the {method} method takes a {shape} up to N = {most}, not {n}");
        require!(self.max_steps <= MAX_STEPS, "‹max-steps› can be at most 1e18");
        if let Some(from) = &self.from {
            require!(
                (from.shape(), from.n()) == (*shape, *n),
                "‹from› gives a {} of N = {}, not a {shape} of N = {n}",
                from.shape(),
                from.n()
            );
        }
        require!(
            self.target == 0 || self.variation.queens != Quota::Most,
            "‹queens=most› allows no attack, and cannot go with ‹target›"
        );
        if self.allows_attacks() && puzzle.is_permutation() {
            let are_apart = |axis: usize| {
                puzzle.pinned().map(|pin| pin[axis]).collect::<HashSet<_>>().len()
                    == puzzle.pinned().count()
            };
            require!(are_apart(0) && are_apart(1), "‹pins› in one row or column need ‹space=free›");
        }
        self.simd.check()?;
        method.searcher().check(self)
    }

    /// A rough bound on the memory that one search holds, in bytes.
    pub fn memory(&self) -> u64 {
        self.method.searcher().memory(self)
    }

    /// What the programs that run it need to know of its method.
    #[doc(hidden)]
    pub fn profile(&self) -> Profile {
        self.method.searcher().profile(self)
    }

    /// Whether another budget would change a chain's steps, and not only their number.
    #[doc(hidden)]
    pub fn is_paced_by_budget(&self) -> bool {
        self.uses(Parameter::Schedule) && self.accept.is_thermal() && self.schedule.spans_budget()
    }

    /// Everything that a trajectory depends on, as the key of the random streams.
    #[doc(hidden)]
    pub fn identity(&self) -> String {
        let (Self { shape, n, method, .. }, cells) = (self, self.puzzle().identity());
        let [steps, states] = method.searcher().identity(self);
        let from = self.from.as_deref().map_or(0, Queens::fingerprint);
        format!("search {shape} {n} {method} {steps} {states} {cells} {from}")
    }

    /// The sites of a cube to start from, which must lie in `space`.
    pub(super) fn given_sites(&self, space: Space) -> Result<Option<Vec<u32>>, Invalid> {
        let cube = self.from.as_deref().filter(|from| from.shape() == Shape::Cube);
        cube.map(|cube| sites_of(cube, space)).transpose()
    }
}
