//! Splitting a count on its tight lines.
//!
//! Each way to fill them gives a pinned board with a guide of its own. A population takes one of
//! these parts at random, and divides its estimate by the chance of that, so it stays unbiased.

use std::sync::Arc;

use queens_mcmc::Stream;

use super::guide::Guide;
use super::stages::arrange;
use crate::board::{OpenLines, Way};
use crate::count::estimator::SetUp;
use crate::{Puzzle, Simd};

/// The guides of all the parts may visit about this many cells, unless the parts are few.
const MOST_CELLS: usize = 200_000_000;
const MOST_PARTS: [usize; 2] = [16, 256];
/// With fewer cells in a usual line, the mean field cannot tell the sizes of the parts.
const LEAST_USUAL_WIDTH: usize = 12;
/// The most rounds of scaling. On a structured board, more would only starve the cells that the mean
/// field misjudges.
const WIDE_ROUNDS: usize = 60;
const STRUCTURED_ROUNDS: usize = 20;
/// This share of the populations is spread evenly, in case the mean field misjudges a part.
const EVEN_SHARE: f64 = 0.1;

#[derive(Debug)]
pub(super) struct Part {
    pub(super) way: Way,
    pub(super) guide: Arc<Guide>,
    pub(super) chance: f64,
}

/// At least one.
#[derive(Debug)]
pub(super) struct Parts(pub(super) Vec<Part>);

impl Parts {
    /// Returns `None` if `keep_going` said no first.
    pub(super) fn of(puzzle: &Puzzle, simd: Simd, set_up: SetUp<'_>) -> Option<Self> {
        let puzzle = &puzzle.clone().with_leaps_blocked();
        let lines = OpenLines::of(puzzle);
        let rounds = if lines.are_wide() { WIDE_ROUNDS } else { STRUCTURED_ROUNDS };
        let most =
            (MOST_CELLS / Guide::cells_visited(puzzle, rounds)).clamp(MOST_PARTS[0], MOST_PARTS[1]);
        let is_split = lines.usual_width() >= LEAST_USUAL_WIDTH;
        let mut parts = Vec::new();
        for way in if is_split { lines.ways(most) } else { vec![Way::new()] } {
            let pinned = puzzle.with_more_pins(&way);
            if puzzle.variation().piece.leaps() && pinned.conflicting_pins().is_some() {
                continue;
            }
            let pinned = pinned.with_leaps_blocked();
            let of_part = (!way.is_empty()).then(|| OpenLines::of(&pinned));
            let lines = of_part.as_ref().unwrap_or(&lines);
            if let Some(pruned) = lines.pruned(&pinned) {
                let guide = Guide::new(&pruned, rounds, simd, set_up)?;
                let guide =
                    if lines.are_wide() { guide } else { arrange(guide, set_up.keep_going)? };
                parts.push(Part { way, guide: guide.with_slots().into(), chance: 1.0 });
            }
        }
        if parts.is_empty() {
            // There is no solution, and every population will die.
            let guide = Guide::new(puzzle, rounds, simd, set_up)?.with_slots().into();
            parts.push(Part { way: Way::new(), guide, chance: 1.0 });
        }
        let largest = parts.iter().map(|part| part.guide.ln_count).fold(f64::MIN, f64::max);
        let size = |part: &Part| (part.guide.ln_count - largest).exp().max(f64::MIN_POSITIVE);
        let (total, count) = (parts.iter().map(size).sum::<f64>(), parts.len() as f64);
        for part in parts.iter_mut().filter(|_| count > 1.0) {
            part.chance = (1.0 - EVEN_SHARE) * size(part) / total + EVEN_SHARE / count;
        }
        Some(Self(parts))
    }

    /// Whether the instance has narrow or crowded lines.
    pub(super) fn are_structured(&self) -> bool {
        self.0.iter().any(|part| !(part.way.is_empty() && part.guide.stage_ends.is_empty()))
    }

    pub(super) fn pick(&self, stream: &mut Stream) -> &Part {
        let [others @ .., last] = &self.0[..] else { unreachable!("there is a part") };
        let mut left = if others.is_empty() { 0.0 } else { stream.unit() };
        let is_picked = |part: &&Part| {
            left -= part.chance;
            left < 0.0
        };
        others.iter().find(is_picked).unwrap_or(last)
    }
}
