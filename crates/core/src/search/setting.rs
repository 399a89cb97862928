//! What to search for, and by which method.

use std::sync::Arc;

use queens_mcmc::{Accept, Invalid, Schedule, parse_name, require};

use crate::board::{Decision, Given, Instance};
use crate::cube::{Space, Start, sites_of};
use crate::geometry::energy_with;
use crate::geometry::simd::Simd;
use crate::{Blocked, MAX_STEPS, Parameter, Queens, Shape};

/// A way to look for a solution, or for a low energy.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    serde::Serialize,
    serde::Deserialize,
    strum::Display,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The best that this crate knows for the problem.
    Auto,
    /// One Markov chain under a schedule.
    Metropolis,
    /// Parallel tempering.
    Tempering,
    /// Move the most attacked queen to the least attacked cell. Boards only.
    MinConflicts,
    /// Backtracking, which can prove that there is no solution. Boards only.
    Exact,
}

impl std::str::FromStr for Method {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        parse_name("method", text)
    }
}

impl Method {
    /// Every method.
    pub fn all() -> &'static [Self] {
        strum::VariantArray::VARIANTS
    }

    /// The name that users type and tables hold.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The largest side that the method takes, or 0 if it does not work on `shape`.
    pub fn max_n(self, shape: Shape) -> usize {
        match (shape, self) {
            (_, Self::Auto) | (Shape::Cube, Self::Metropolis) => shape.max_n(),
            (Shape::Board, Self::Metropolis) => 100_000,
            (Shape::Board, Self::MinConflicts) => 50_000,
            (Shape::Board, Self::Tempering | Self::Exact) => 10_000,
            (Shape::Cube, Self::Tempering) => 40,
            (Shape::Cube, Self::MinConflicts | Self::Exact) => 0,
        }
    }

    /// Many times what a board usually needs, and a fair attempt at a cube.
    fn usual_steps(self, shape: Shape, n: usize) -> u64 {
        let (least, per_queen) = match (shape, self) {
            (Shape::Board, Self::Auto | Self::Exact) => (100_000_000_000, 1000),
            (Shape::Board, Self::Metropolis) => (10_000_000, 3000),
            (Shape::Board, Self::MinConflicts) => (100_000, 100),
            (Shape::Cube, Self::Metropolis) => (1_000_000, 1000),
            _ => (10_000_000, 30_000),
        };
        least.max(per_queen * shape.queens(n.min(shape.max_n())) as u64)
    }
}

fn usual_schedule(shape: Shape) -> Schedule {
    match shape {
        Shape::Board => Schedule::LOG,
        Shape::Cube => Schedule::geometric(1.0, 5.0),
    }
}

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
    /// For `tempering`, run all of `max_steps` to measure the rungs, instead of stopping at a
    /// solution.
    pub measure: bool,
    /// Queens of a board that must stay.
    pub pins: Option<Arc<Queens>>,
    /// Cells of a board that must stay empty. A queen on one adds 1 to the energy.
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
        Self {
            shape,
            n,
            method,
            max_steps: method.usual_steps(shape, n),
            schedule: usual_schedule(shape),
            accept: Accept::Metropolis,
            measure: false,
            pins: None,
            blocked: None,
            from: None,
            space: Space::Free,
            start: match method {
                Method::Auto => Start::Lattice,
                Method::MinConflicts => Start::Greedy,
                _ => Start::Random,
            },
            shuffle: 0.0,
            torus: false,
            simd: Simd::default(),
        }
    }

    /// Whether an option applies to this method and shape.
    pub fn uses(&self, parameter: Parameter) -> bool {
        let is_chain = matches!(self.method, Method::Metropolis | Method::Tempering);
        let is_cube = self.shape == Shape::Cube;
        match parameter {
            Parameter::Schedule => self.method == Method::Metropolis,
            Parameter::Accept => is_chain,
            Parameter::Space | Parameter::Shuffle | Parameter::Torus => is_cube && is_chain,
            Parameter::Measure => self.method == Method::Tempering,
            Parameter::Start => {
                (is_cube || self.method == Method::MinConflicts) && self.from.is_none()
            }
            _ => false,
        }
    }

    /// The energy of `queens` by a recount: their attacking pairs, and one more for each that
    /// stands on a blocked cell.
    pub fn energy_of(&self, queens: &Queens) -> u64 {
        energy_with(self.blocked.as_deref(), queens)
    }

    /// Checks that the values make sense together.
    ///
    /// # Errors
    /// With the first reason why they do not.
    pub fn check(&self) -> Result<(), Invalid> {
        let Self { shape, n, method, .. } = *self;
        let most = method.max_n(shape);
        shape.check_size(n)?;
        require!(most > 0, "the {method} method works on the board only, not in the cube");
        require!(n <= most, "the {method} method takes a {shape} up to N = {most}, not {n}");
        require!(self.max_steps <= MAX_STEPS, "‹max-steps› can be at most 1e18");
        require!(
            method != Method::Tempering || self.accept.is_thermal(),
            "tempering needs ‹accept=metropolis› or heat-bath: {} has no temperature",
            self.accept
        );
        if let Some(from) = &self.from {
            require!(method != Method::Exact, "the exact method cannot start ‹from› a board");
            require!(
                (from.shape(), from.n()) == (shape, n),
                "‹from› gives a {} of N = {}, not a {shape} of N = {n}",
                from.shape(),
                from.n()
            );
        }
        self.simd.check()?;
        match shape {
            Shape::Board => self.check_board(),
            Shape::Cube => self.check_cube(),
        }
    }

    pub(crate) fn given(&self) -> Given<'_> {
        Given { n: self.n, pins: self.pins.as_deref(), blocked: self.blocked.as_ref() }
    }

    fn check_board(&self) -> Result<(), Invalid> {
        require!(
            !self.uses(Parameter::Start) || matches!(self.start, Start::Greedy | Start::Random),
            "min-conflicts starts from greedy or random; ‹start={}› is for a cube",
            self.start
        );
        self.given().check()
    }

    fn check_cube(&self) -> Result<(), Invalid> {
        require!(self.pins.is_none(), "pins work on the board only, not in the cube");
        require!(self.blocked.is_none(), "blocked cells work on the board only, not in the cube");
        self.start.check()?;
        require!(self.start != Start::Greedy, "‹start=greedy› is for min-conflicts on a board");
        if !self.uses(Parameter::Space) {
            require!(
                matches!(self.start, Start::Lattice | Start::Random),
                "the auto method starts from lattice or random; ‹start={}› needs ‹method=metropolis›",
                self.start
            );
        } else {
            require!(
                (0.0..=1.0).contains(&self.shuffle),
                "‹shuffle› is a probability, from 0 to 1"
            );
            require!(
                self.shuffle == 0.0 || self.space != Space::Free,
                "‹shuffle› permutes heights, so it needs ‹space=heights› or ‹space=columns›"
            );
        }
        self.from.as_deref().map_or(Ok(()), |from| sites_of(from, self.search_space()).map(drop))
    }

    pub(super) fn search_space(&self) -> Space {
        if self.uses(Parameter::Space) { self.space } else { Space::Free }
    }

    /// A rule without a temperature takes no notice of the schedule that was given.
    pub(super) fn search_schedule(&self) -> Schedule {
        if self.accept.is_thermal() { self.schedule } else { usual_schedule(self.shape) }
    }

    /// A rough bound on the memory that one search holds, in bytes.
    pub fn memory(&self) -> u64 {
        let n = self.n as u64;
        let state = match (self.shape, self.method) {
            (Shape::Board, Method::Auto) => 5 * n + n / 2,
            (Shape::Board, _) => 48 * n,
            (Shape::Cube, _) => 16 * n * n * n + 400 * n * n,
        };
        // The opening of `auto` and `exact` settles an instance that is not crowded.
        let is_hard = |instance: &Instance| instance.is_crowded() && Decision::takes(instance);
        let decides =
            self.shape == Shape::Board && matches!(self.method, Method::Auto | Method::Exact);
        let hard = decides.then(|| self.given().instance().ok().filter(is_hard)).flatten();
        let state = state + hard.map_or(0, |instance| Decision::memory(instance.free()));
        let rungs = 8 + 3 * (self.shape.queens(self.n) as u64).isqrt();
        if self.method == Method::Tempering { rungs * (state + 32_000) } else { state }
    }

    /// Everything that a trajectory depends on, as the key of the random streams.
    pub(super) fn identity(&self) -> String {
        let (Self { shape, n, method, accept, .. }, schedule) = (self, self.search_schedule());
        // A budget only ends a chain, unless it defines the schedule.
        let max_steps = match accept.is_thermal() && schedule.spans_budget() {
            true => self.max_steps,
            false => method.usual_steps(*shape, *n),
        };
        let Self { space, start, shuffle, torus, .. } = self;
        let chain = match (self.uses(Parameter::Accept), self.uses(Parameter::Schedule)) {
            (_, true) => format!("{accept} {schedule} {max_steps}"),
            (true, false) if self.measure => format!("{accept} measure"),
            (true, false) => accept.to_string(),
            (false, false) => String::new(),
        };
        let states = match (shape, self.uses(Parameter::Space)) {
            (Shape::Board, _) if self.uses(Parameter::Start) && *start != Start::Greedy => {
                start.to_string()
            }
            (Shape::Board, _) => String::new(),
            (Shape::Cube, false) => start.to_string(),
            (Shape::Cube, true) => format!("{space} {start} {shuffle} {torus}"),
        };
        let (given, from) =
            (self.given().identity(), self.from.as_deref().map_or(0, Queens::fingerprint));
        format!("search {shape} {n} {method} {chain} {states} {given} {from}")
    }
}
