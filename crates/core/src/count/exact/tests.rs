use proptest::prelude::*;
use queens_mcmc::Stream;

use super::enumeration::Enumeration;
use super::suits_colours;
use crate::count::{CountMethod, Pool, Replica};
use crate::testing::{puzzle, vector_paths};
use crate::{Puzzle, Simd};

fn count(puzzle: &Puzzle, by_colour: bool, simd: Simd) -> u64 {
    let piece = |piece| Enumeration::new(puzzle, by_colour, [piece, 3], simd).advance(u64::MAX);
    (0..3).flat_map(piece).sum()
}

/// OEIS A000170. From N = 13 on, some lists of placements outgrow a word.
#[test]
fn colours_and_their_symmetries_give_the_known_counts() {
    let counts = [1, 0, 0, 2, 10, 4, 40, 92, 352, 724, 2680, 14_200, 73_712, 365_596];
    for &simd in vector_paths() {
        for (n, solutions) in (1..).zip(counts) {
            assert_eq!(count(&puzzle(n, &[], &[]), true, simd), solutions, "N = {n}, {simd}");
        }
    }
}

proptest! {
    /// The larger boards have many pins, so that their lines' numbers fill four bits.
    #[test]
    fn colours_count_what_the_tree_does(n in 4..=30usize, free in 0..=10usize, share in 0.0..0.4, seed: u64) {
        let (mut stream, mut pins) = (Stream::for_job("", seed, 0), Vec::new());
        // Even columns and then odd ones solve most sizes, and give the rest conflicts to leave out.
        for row in stream.permutation(n).into_iter().skip(free).map(|row| row as usize) {
            let column = if row < n / 2 { 2 * row + 1 } else { 2 * (row - n / 2) };
            let attacks = |pin: &[usize; 2]| pin[0].abs_diff(row) == pin[1].abs_diff(column);
            pins.extend((!pins.iter().any(attacks)).then_some([row, column]));
        }
        let cells = (0..n * n).map(|at| [at / n, at % n]).filter(|cell| !pins.contains(cell));
        let blocked: Vec<_> = cells.filter(|_| stream.unit() < share).map(|it| it.map(|at| at as u32)).collect();
        let puzzle = puzzle(n, &pins, &blocked);
        prop_assert_eq!(count(&puzzle, true, Simd::default()), count(&puzzle, false, Simd::default()));
    }
}

#[test]
fn colours_are_chosen_for_large_open_boards_alone() {
    let band = |n: u32, width| {
        let cells = (0..n * n).map(|at| [at / n, at % n]);
        puzzle(n as usize, &[], &Vec::from_iter(cells.filter(|[r, c]| (2 * r + c) % n >= width)))
    };
    let chosen = [band(14, 14), band(16, 16), band(16, 14), band(24, 4), band(31, 31)];
    assert_eq!(chosen.each_ref().map(suits_colours), [false, true, true, false, false]);
}

#[test]
fn pieces_add_up_past_64_bits() {
    let mut pool = Pool::new(CountMethod::Exact);
    (0..256).for_each(|piece| pool.add(&Replica::piece((1 << 60) + piece), 0.0));
    assert_eq!(pool.estimate().unwrap().exact, Some((1 << 68) + 255 * 128));
}
