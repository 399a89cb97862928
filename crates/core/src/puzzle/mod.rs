//! The question: where the pieces stand, along which lines they attack, and what each cell costs.
//!
//! Everything else takes those rules from here. A fast kernel may be written for one kind of
//! puzzle, and says which; [`Puzzle::lines_through`] and [`Puzzle::leaps_from`] serve any.

mod blocked;
mod piece;
mod prices;
mod queens;
mod scatter;
mod score;
mod shape;
mod stored;
mod theorems;
mod variation;

use std::sync::Arc;

pub use blocked::Blocked;
pub use piece::Piece;
pub(crate) use piece::diagonals;
pub use prices::Prices;
pub use queens::Queens;
use queens_mcmc::{Invalid, RungPool, require};
pub use score::Score;
use serde::{Deserialize, Serialize};
pub use shape::{Cell, Shape};
pub use theorems::Refutation;
pub use variation::{Quota, Variation};

use self::piece::intercept;
use crate::bits::Bits;

/// A bound on the entropy of a crystal, as a share of ln Z(0). That of the cube of 11 is 0.04 where
/// it takes over.
const CRYSTAL_SHARE: f64 = 0.1;

/// Energies stay below this, so that they and their differences fit a table's integers.
const ENERGY_LIMIT: u128 = 1 << 62;

/// A board or cube, with its [`Variation`], pins and blocked cells. The energy of some queens is the
/// attack cost times their attacking pairs, plus the costs of their cells.
///
/// ```
/// use queens_core::{Blocked, Puzzle, Queens, Shape};
///
/// let puzzle = Puzzle::new(Shape::Board, 4).with_blocked(Some(Blocked::new(4, [[0, 1]])?.into()));
/// assert_eq!(puzzle.energy_of(&Queens::from_columns(vec![1, 3, 0, 2])?), 1);
/// assert_eq!(puzzle.energy_of(&Queens::from_columns(vec![2, 0, 3, 1])?), 0);
/// # Ok::<(), queens_core::Invalid>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "stored::Stored", into = "stored::Stored")]
pub struct Puzzle {
    shape: Shape,
    n: usize,
    variation: Variation,
    pins: Option<Arc<Queens>>,
    /// Never an empty set that fits, so that a kernel can choose its loop by this.
    blocked: Option<Arc<Blocked>>,
}

impl Puzzle {
    /// N queens on an empty board, or N² in an empty cube.
    pub fn new(shape: Shape, n: usize) -> Self {
        Self { shape, n, variation: Variation::default(), pins: None, blocked: None }
    }

    /// With queens that must stay.
    pub fn with_pins(self, pins: Option<Arc<Queens>>) -> Self {
        Self { pins, ..self }
    }

    /// With cells that must stay empty. Each costs as much as one attack.
    pub fn with_blocked(self, blocked: Option<Arc<Blocked>>) -> Self {
        let fits = |blocked: &Blocked| (blocked.shape(), blocked.n()) == (self.shape, self.n);
        Self { blocked: blocked.filter(|it| !(it.is_empty() && fits(it))), ..self }
    }

    /// With other rules.
    pub fn with_variation(self, variation: Variation) -> Self {
        Self { variation, ..self }
    }

    /// Its rules.
    #[inline(always)]
    pub fn variation(&self) -> &Variation {
        &self.variation
    }

    /// Board or cube.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The side.
    #[inline(always)]
    pub fn n(&self) -> usize {
        self.n
    }

    /// How many queens are to be placed, the pins included. For the most queens, that is a bound.
    #[inline]
    pub fn queens(&self) -> usize {
        match self.variation.queens {
            Quota::Usual => self.shape.queens(self.n),
            Quota::Exactly(queens) => queens,
            Quota::Most => self.most_by_theorem(),
        }
    }

    /// The queens that must stay.
    pub fn pins(&self) -> Option<&Arc<Queens>> {
        self.pins.as_ref()
    }

    /// The cells that must stay empty.
    #[inline(always)]
    pub fn blocked(&self) -> Option<&Arc<Blocked>> {
        self.blocked.as_ref()
    }

    /// Checks that the size is in range, that the cells belong here, and that no pin is blocked.
    ///
    /// # Errors
    /// With the first reason why not.
    pub fn check(&self) -> Result<(), Invalid> {
        let Self { shape, n, ref pins, ref blocked, ref variation } = *self;
        shape.check_size(n)?;
        let fits = pins.iter().all(|pins| (pins.shape(), pins.n()) == (shape, n));
        require!(fits, "the pins are not those of a {shape} of N = {n}");
        let fits = blocked.iter().all(|blocked| (blocked.shape(), blocked.n()) == (shape, n));
        require!(fits, "the blocked cells are not those of a {shape} of N = {n}");
        let fits = variation.prices.iter().all(|it| (it.shape(), it.n()) == (shape, n));
        require!(fits, "the prices are not those of a {shape} of N = {n}");
        if let Some(pin) = self.pinned_cells().find(|&pin| self.is_blocked(pin)) {
            let pin: Vec<String> = pin[..shape.dimensions()].iter().map(u32::to_string).collect();
            let pin = pin.join(",");
            return Err(Invalid::new(format!(
                "the pin {pin} (counting from 0) is on a blocked cell"
            )));
        }
        if self.is_ordinary() && self.is_permutation() { Ok(()) } else { self.check_variation() }
    }

    fn check_variation(&self) -> Result<(), Invalid> {
        let Self { shape, n, ref variation, .. } = *self;
        let Variation { piece, queens: quota, attack_cost, .. } = *variation;
        require!(
            shape == Shape::Board || piece == Piece::Queen,
            "‹piece={piece}› is for a board; ‹cube› takes only queens"
        );
        require!((1..=Prices::MAX).contains(&attack_cost), "‹attack-cost› must be from 1 to 1e9");
        if quota == Quota::Most {
            let other =
                variation.marks().find(|mark| mark.contains("prices") || mark.contains("cost"));
            let refusal =
                |other| format!("‹queens=most› allows no attack, and cannot go with {other}");
            return other.map_or(Ok(()), |other| Err(Invalid::new(refusal(other))));
        }
        let queens = self.queens();
        if !self.is_permutation() {
            let (open, pins) = (self.unblocked(), self.pinned_cells().count());
            let cells = if self.blocked.is_some() { "cells that are not blocked" } else { "cells" };
            require!(queens >= 1, "‹queens› must be at least 1");
            require!(
                queens <= open,
                "{queens} ‹queens› cannot stand on the {open} {cells} of a {shape} of N = {n}"
            );
            require!(pins <= queens, "there are {pins} ‹pins›, but only {queens} ‹queens›");
        }
        // No queen has more attackers than the others, or than its lines have cells.
        let attackers = (4 * queens.min(13 * n)) as u128;
        let highest = variation.prices.as_deref().map_or(0, Prices::highest);
        let each = attackers * u128::from(attack_cost) + u128::from(highest);
        require!(
            !variation.has_costs() || queens as u128 * each < ENERGY_LIMIT,
            "with ‹attack-cost› {attack_cost}, the energy of {queens} queens could overflow"
        );
        Ok(())
    }

    /// An empty pool for the ladders of this puzzle.
    pub fn rung_pool(&self) -> RungPool {
        let cheapest =
            self.variation.prices.as_ref().and_then(|it| it.values().iter().min().copied());
        let hidden_energy = match self.shape {
            // A board has no crystal far below its liquid, and these have no state of energy 0 either.
            Shape::Board if cheapest.is_some() || self.obstruction().is_some() => u64::MAX,
            _ => u64::from(cheapest.unwrap_or(0)) * self.queens() as u64,
        };
        RungPool::with_hidden_share(CRYSTAL_SHARE).with_hidden_energy(hidden_energy)
    }

    /// The numbers of all lines are below this.
    pub(crate) fn lines(&self) -> usize {
        self.variation.piece.directions(self.shape).len() * self.lines_per_family()
    }

    fn lines_per_family(&self) -> usize {
        (2 * self.n).pow(self.shape.dimensions() as u32 - 1)
    }

    /// The number of the line through `cell` in each family.
    pub(crate) fn lines_through(&self, cell: [usize; 3]) -> impl Iterator<Item = usize> + use<> {
        let (n, wraps, dimensions) = (self.n, self.variation.wrap, self.shape.dimensions());
        self.variation.piece.directions(self.shape).iter().enumerate().map(
            move |(family, direction)| {
                let lead = direction.iter().position(|&step| step != 0).unwrap_or(0);
                (0..dimensions).filter(|&axis| axis != lead).fold(family, |line, axis| {
                    let intercept = intercept(n, direction[axis], cell[lead], cell[axis]);
                    line * 2 * n + if wraps { intercept % n } else { intercept }
                })
            },
        )
    }

    /// The other cells of a board that a piece reaches from `cell` without a line, each once.
    #[inline(always)]
    pub(crate) fn leaps_from(&self, cell: [usize; 2]) -> impl Iterator<Item = [usize; 2]> + use<> {
        self.variation.piece.leaps_from(self.n, self.variation.wrap, cell)
    }

    /// Visits the [`Shape::index`] of each cell that a piece attacks from `cell`, once for each line or
    /// leap.
    pub(crate) fn for_each_attacked(&self, cell: Cell, mut visit: impl FnMut(usize)) {
        let (shape, n) = (self.shape, self.n as i64);
        for &direction in self.variation.piece.directions(shape) {
            if self.variation.wrap {
                let at = |far: i64| {
                    [0, 1, 2].map(|axis| (i64::from(cell[axis]) + far * direction[axis] + n) % n)
                };
                (1..n).for_each(|far| visit(shape.index(self.n, at(far).map(|it| it as u32))));
                continue;
            }
            for direction in [direction, direction.map(|step| -step)] {
                let room = |axis: usize| {
                    [cell[axis].into(), n, n - 1 - i64::from(cell[axis])]
                        [(direction[axis] + 1) as usize]
                };
                let stride = direction[..shape.dimensions()]
                    .iter()
                    .fold(0, |stride, step| stride * n + step);
                let (first, reach) =
                    (shape.index(self.n, cell) as i64, room(0).min(room(1)).min(room(2)));
                (1..=reach).for_each(|far| visit((first + far * stride) as usize));
            }
        }
        self.leaps_from([cell[0] as usize, cell[1] as usize])
            .for_each(|[row, it]| visit(row * self.n + it));
    }

    #[inline(always)]
    pub(crate) fn is_blocked(&self, cell: Cell) -> bool {
        self.blocked.as_ref().is_some_and(|blocked| blocked.holds(cell))
    }

    /// How many cells are not blocked.
    pub(crate) fn unblocked(&self) -> usize {
        self.shape.cells(self.n) - self.blocked.as_deref().map_or(0, Blocked::count)
    }

    #[inline(always)]
    pub(crate) fn price(&self, cell: Cell) -> u32 {
        match &self.variation.prices {
            Some(prices) => prices.at(cell),
            None => 0,
        }
    }

    /// Whether this is a board with one queen in each row and column.
    pub(crate) fn is_permutation(&self) -> bool {
        self.shape == Shape::Board && self.variation.queens == Quota::Usual
    }

    /// One with the same solutions and quicker kernels, if no other states matter: N queens with no
    /// attack stand in a permutation.
    pub(crate) fn for_solutions(&self) -> Self {
        let is_full = self.variation.queens == Quota::Exactly(self.shape.queens(self.n));
        let queens = if is_full && self.variation.prices.is_none() {
            Quota::Usual
        } else {
            self.variation.queens
        };
        self.clone().with_variation(Variation { queens, ..self.variation.clone() })
    }

    /// The logarithm of the number of its arrangements, in the `free` space of a cube.
    pub(crate) fn ln_states(&self) -> f64 {
        match self.is_permutation() {
            true => ln_factorial(self.free()),
            false => ln_choices(
                self.unblocked().saturating_sub(self.pinned_cells().count()),
                self.free(),
            ),
        }
    }

    /// Whether the rules are the default ones, which most of the fast kernels need.
    pub(crate) fn is_ordinary(&self) -> bool {
        self.variation == Variation::default()
    }

    /// For a method that takes only those. The error completes "the method …".
    pub(crate) fn require_ordinary(&self) -> Result<(), String> {
        self.variation.marks().next().map_or(Ok(()), |mark| Err(format!("does not take {mark}")))
    }

    /// Likewise, for one that takes any board whose energy is a number of attacks.
    pub(crate) fn require_countable(&self) -> Result<(), String> {
        if self.shape == Shape::Cube {
            return Err("works on the board only, not in the cube".to_owned());
        }
        let queens =
            Some(self.variation.queens).filter(|&it| it == Quota::Most).unwrap_or_default();
        let others =
            Variation { piece: Piece::Queen, wrap: false, queens, ..self.variation.clone() };
        Self::new(self.shape, self.n).with_variation(others).require_ordinary()
    }

    /// Likewise, for one that takes only an ordinary board.
    pub(crate) fn require_ordinary_board(&self) -> Result<(), String> {
        self.require_countable().and_then(|()| self.require_ordinary())
    }

    /// Whether no cell is pinned or blocked.
    pub(crate) fn is_empty(&self) -> bool {
        self.pinned_cells().next().is_none() && self.blocked.is_none()
    }

    /// With these cells of a board pinned too. They must be on it, and not yet pinned.
    pub(crate) fn with_more_pins(&self, cells: &[[usize; 2]]) -> Self {
        if cells.is_empty() {
            return self.clone();
        }
        let cells = self.pinned().chain(cells.iter().copied());
        let cells = cells.map(|[row, column]| [row as u32, column as u32, 0]).collect();
        let pins = Queens::new(self.shape, self.n, cells).expect("the cells are new, and inside");
        self.clone().with_pins(Some(pins.into()))
    }

    /// With the cells of a board blocked that a pin reaches by a leap.
    pub(crate) fn with_leaps_blocked(self) -> Self {
        let mut leaps = self.pinned().flat_map(|pin| self.leaps_from(pin)).peekable();
        if leaps.peek().is_none() {
            drop(leaps);
            return self;
        }
        let cells = self
            .blocked
            .iter()
            .flat_map(|it| it.cells())
            .chain(leaps.map(|it| it.map(|at| at as u32)));
        let blocked = Blocked::new(self.n, cells).expect("leaps end on the board");
        self.with_blocked(Some(blocked.into()))
    }

    /// The pins, if some of them attack each other.
    pub(crate) fn conflicting_pins(&self) -> Option<&Queens> {
        self.pins.as_deref().filter(|pins| self.score(pins).attacking_pairs > 0)
    }

    /// The pins, ascending.
    pub(crate) fn pinned_cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.pins.iter().flat_map(|pins| pins.cells())
    }

    /// Those of a board.
    pub(crate) fn pinned(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        self.pins.iter().flat_map(|pins| pins.rows_and_columns())
    }

    /// How many queens are not pinned.
    #[inline]
    pub(crate) fn free(&self) -> usize {
        self.queens().saturating_sub(self.pins.as_ref().map_or(0, |pins| pins.cells().len()))
    }

    pub(crate) fn pinned_rows(&self) -> Bits {
        let mut rows = Bits::new(self.n);
        self.pinned().for_each(|[row, _]| rows.toggle(row));
        rows
    }

    pub(crate) fn free_rows(&self) -> impl Iterator<Item = usize> + use<> {
        let pinned = self.pinned_rows();
        (0..self.n).filter(move |&row| !pinned.contains(row))
    }

    /// The cells and the rules, as part of the key of the random streams.
    pub(crate) fn identity(&self) -> String {
        let mut parts = vec![self.pins.as_deref().map_or(0, Queens::fingerprint).to_string()];
        parts.extend(self.blocked.iter().map(|it| format!("blocked {}", it.fingerprint())));
        if !self.is_ordinary() {
            let Variation { piece, wrap, queens, ref prices, attack_cost } = self.variation;
            let prices = prices.as_deref().map_or(0, Prices::fingerprint);
            parts.push(format!("{piece} {wrap} {queens} {prices} {attack_cost}"));
        }
        parts.join(" ")
    }
}

pub(crate) fn ln_factorial(n: usize) -> f64 {
    (2..=n).map(|factor| (factor as f64).ln()).sum()
}

/// The logarithm of the ways to choose `some` of `all`.
fn ln_choices(all: usize, some: usize) -> f64 {
    (0..some.min(all.saturating_sub(some)))
        .map(|taken| ((all - taken) as f64 / (taken + 1) as f64).ln())
        .sum()
}

pub(crate) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
