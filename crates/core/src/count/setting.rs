//! What to count, and by which method.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::CountMethod;
use crate::board::Symmetries;
use crate::{Blocked, Puzzle, Queens, Shape, Simd, Variation};

/// One count. Make it with [`CountSetting::new`], then change what you need.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CountSetting {
    /// The side of the board.
    pub n: usize,
    /// How to count.
    pub method: CountMethod,
    /// The rules of the puzzle, which can have no prices or attack cost.
    pub variation: Variation,
    /// Count only the solutions that hold these queens.
    pub pins: Option<Arc<Queens>>,
    /// Count only the solutions that leave these cells empty.
    pub blocked: Option<Arc<Blocked>>,
    /// For `smc`, the particles that a population starts with. `None` falls as N grows, and rises
    /// where trial populations are uneven.
    pub population: Option<usize>,
    /// For `tempering`, the steps of one ladder. `None` grows with N².
    pub ladder_steps: Option<u64>,
    /// The options of `stepping`.
    pub stepping: Stepping,
    /// For `exact`, go ahead however long it would take.
    pub force: bool,
    /// For `exact`, whether to count each colour's queens apart, which is far quicker on a large and
    /// open board. The pieces of the two ways do not mix. `None` takes the one that seems quicker.
    pub by_colour: Option<bool>,
    /// The vector path. It changes no result.
    pub simd: Simd,
}

impl CountSetting {
    /// A count with no pins and default options.
    pub fn new(n: usize, method: CountMethod) -> Self {
        Self {
            n,
            method,
            variation: Variation::default(),
            pins: None,
            blocked: None,
            population: None,
            ladder_steps: None,
            stepping: Stepping::default(),
            force: false,
            by_colour: None,
            simd: Simd::default(),
        }
    }

    /// As [`CountSetting::new`], with the size and the cells of a board's puzzle.
    pub fn of(puzzle: &Puzzle, method: CountMethod) -> Self {
        let (pins, blocked) = (puzzle.pins().cloned(), puzzle.blocked().cloned());
        Self {
            variation: puzzle.variation().clone(),
            pins,
            blocked,
            ..Self::new(puzzle.n(), method)
        }
    }

    /// What is counted.
    pub fn puzzle(&self) -> Puzzle {
        let puzzle = Puzzle::new(Shape::Board, self.n)
            .with_variation(self.variation.clone())
            .with_pins(self.pins.clone())
            .with_blocked(self.blocked.clone());
        // A chain's rungs describe the space that was asked for.
        let walks = matches!(self.method, CountMethod::Tempering | CountMethod::Stepping);
        if walks { puzzle } else { puzzle.for_solutions() }
    }

    /// Given the exact count, how many classes the solutions form under the symmetries of the square
    /// that keep the pins and blocked cells. It takes about the square root of the count's work.
    pub fn distinct(&self, total: u128) -> u128 {
        let puzzle = self.puzzle().for_solutions();
        let is_sound = puzzle.check().is_ok() && !puzzle.is_ruled_out();
        if is_sound { Symmetries::of(&puzzle).classes(&puzzle, total) } else { 0 }
    }

    /// A rough bound on the memory that one replica holds, in bytes.
    pub fn memory(&self) -> u64 {
        (self.method.facts().memory)(self)
    }

    /// Everything that the result depends on, as the key of the random streams.
    pub(super) fn identity(&self) -> String {
        let (options, cells) = ((self.method.facts().identity)(self), self.puzzle().identity());
        format!("count {} {} {options} {cells}", self.n, self.method)
    }
}

/// The options of the `stepping` method.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stepping {
    /// The rise of β from one temperature to the next, δ.
    pub delta: f64,
    /// The samples at each temperature, M: one after each step.
    pub samples: u64,
    /// The last temperature, β*. `None` means 2 ln N + 4, where nearly every state is a solution.
    pub beta_max: Option<f64>,
    /// Whether each temperature starts afresh, from the diagonal after 2N random swaps.
    pub restart: bool,
}

impl Default for Stepping {
    fn default() -> Self {
        Self { delta: 0.001, samples: 1000, beta_max: None, restart: false }
    }
}
