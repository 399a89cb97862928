//! How long an exact count would take, by stochastic enumeration (Rubinstein, Methodol. Comput.
//! Appl. Probab. 15, 249, 2013).
//!
//! A beam of nodes goes down the tree together, and each level keeps a uniform sample of all their
//! children. Knuth's estimate has a beam of one, which nearly always dies among a few tight rows.

use std::sync::Arc;

use queens_mcmc::Stream;

use super::enumeration::reduced;
use crate::board::{Backtrack, Beam, OpenLines, Packing};
use crate::{Puzzle, Simd};

/// What one core takes for each word of [`Backtrack::node_cost`].
const SECONDS_PER_WORD: f64 = 5e-9;
/// Word-sized rows and the mirror make the empty board this much cheaper than its tree.
const EMPTY_BOARD_GAIN: f64 = 8.0;
const BEAMS: [usize; 2] = [8, 128];
/// With more wide rows than this, there are over 10²⁰ solutions.
const MOST_WIDE_ROWS: usize = 32;
/// A tree that takes more words than this to probe is taken to be endless.
const MOST_WORDS: u64 = 20_000_000;

/// Roughly the seconds that one core needs for the whole tree. Past `enough` it only says "more".
pub(super) fn seconds(puzzle: &Puzzle, enough: f64) -> f64 {
    if puzzle.free() > MOST_WIDE_ROWS && OpenLines::of(puzzle).are_wide() {
        return f64::INFINITY;
    }
    let unit = SECONDS_PER_WORD / if puzzle.is_empty() { EMPTY_BOARD_GAIN } else { 1.0 };
    let (mut stream, root) = (Stream::for_job("probe", 0, 0), Backtrack::new(puzzle));
    let descent = root.node_cost() * (puzzle.free() as u64 + 1);
    let widest = ((MOST_WORDS / descent) as usize).clamp(BEAMS[0], BEAMS[1]);
    // The nodes of the tree that each one in the beam stands for.
    let (mut beam, mut weight, mut seconds, mut words) = (vec![root], 1.0, 0.0, 0);
    while !beam[0].is_full() {
        seconds += weight * (beam.len() as u64 * beam[0].node_cost()) as f64 * unit;
        let mut children = Vec::new();
        for (parent, node) in beam.iter().enumerate() {
            if seconds > enough || words > MOST_WORDS {
                return f64::INFINITY;
            }
            children.extend(node.choices(&mut words).map(|cell| (parent, cell)));
        }
        if children.is_empty() {
            // A sample can die where the tree goes on, and then all that lies below is unseen.
            let unseen = if weight > 1.0 { ln_completions(&beam[0]).exp() } else { 0.0 };
            return seconds + unseen * unit;
        }
        let kept = children.len().min(widest);
        weight *= children.len() as f64 / kept as f64;
        let mut draw = || children.swap_remove(stream.below(children.len()));
        beam = (0..kept).map(|_| draw()).map(|(parent, cell)| beam[parent].with(cell)).collect();
    }
    seconds
}

/// The same for a variation, whose solutions are counted, or visited if `is_list`.
pub(super) fn seconds_to_pack(puzzle: &Puzzle, is_list: bool, enough: f64) -> f64 {
    if puzzle.n() > Packing::max_n(puzzle) {
        return f64::INFINITY;
    }
    let packing = if is_list { Packing::of(puzzle, &[]) } else { reduced(puzzle).0 };
    let (packing, stream) = (Arc::new(packing), Stream::for_job("probe", 0, 0));
    let (mut beam, mut seconds) =
        (Beam::new(packing, BEAMS[1], false, Simd::default(), stream), 0.0);
    let mut read = 0;
    loop {
        if let Some(ln_count) = beam.advance(1) {
            let each = if is_list { 20e-9 + 5e-9 * puzzle.n() as f64 } else { 0.0 };
            return seconds + each * ln_count.min(600.0).exp();
        }
        let Some((nodes, cells)) = beam.next_node() else { continue };
        // A node with few cells is a word, and any other a list.
        seconds += nodes * if cells <= 64 { 15e-9 } else { 3e-9 * cells as f64 };
        read += cells as u64;
        if seconds > enough || read > 10 * MOST_WORDS {
            return f64::INFINITY;
        }
    }
}

/// A rough size of what lies below a node: by Stirling's formula and the chance that no two queens
/// share a diagonal, each row keeps about e⁻² of its cells.
fn ln_completions(node: &Backtrack) -> f64 {
    let rows = node.empty_lines().filter(|line| line.axis == 0);
    rows.map(|row| (node.width(row).max(1) as f64).ln() - 2.0).sum()
}
