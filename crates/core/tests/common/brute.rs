//! Small random puzzles with every option mixed, and their arrangements by brute force.

use queens_core::{Blocked, Cell, Piece, Prices, Puzzle, Queens, Quota, Shape, Space, Variation};
use queens_mcmc::Stream;

pub(crate) fn cells_of(shape: Shape, n: usize) -> Vec<Cell> {
    let (n, depth) = (n as u32, if shape == Shape::Cube { n as u32 } else { 1 });
    (0..n * n * depth).map(|at| [at / depth / n, at / depth % n, at % depth]).collect()
}

/// With the space that its chains are to use in a cube. It may fail its checks.
pub(crate) fn random_puzzle(stream: &mut Stream) -> (Puzzle, Space) {
    let mut one_in = |odds| stream.below(odds) == 0;
    let [is_cube, wrap, is_loose, has_prices, has_cost, has_pins, has_blocked] =
        [4, 3, 2, 4, 5, 3, 3].map(&mut one_in);
    let shape = if is_cube { Shape::Cube } else { Shape::Board };
    let n = 1 + stream.below(if is_cube {
        3
    } else if is_loose {
        6
    } else {
        7
    });
    let mut cells = cells_of(shape, n);
    let mut variation = Variation::default();
    variation.wrap = wrap;
    variation.piece = if is_cube { Piece::Queen } else { Piece::all()[stream.below(3)] };
    if is_loose {
        variation.queens = Quota::Exactly(1 + stream.below(if cells.len() > 16 { 4 } else { 7 }));
    }
    if has_prices {
        let highest = [3, 10, 1000, 1_000_000_000][stream.below(4)];
        let prices = cells.iter().map(|&cell| (cell, stream.below(highest) as u32));
        variation.prices = Some(Prices::new(shape, n, prices).unwrap().into());
    }
    if has_cost {
        variation.attack_cost = [2, 7, 5000, 1_000_000_000][stream.below(4)];
    }
    stream.shuffle(&mut cells);
    let pins =
        cells.split_off(cells.len() - if has_pins { 1 + stream.below(2).min(n - 1) } else { 0 });
    cells.truncate(if has_blocked { stream.below(cells.len() / 3 + 1) } else { 0 });
    let puzzle = Puzzle::new(shape, n)
        .with_variation(variation)
        .with_pins(has_pins.then(|| Queens::new(shape, n, pins).unwrap().into()))
        .with_blocked(Some(Blocked::of(shape, n, cells).unwrap().into()));
    // Nine queens on any of 27 cells are too many to list.
    let spaces = if is_loose { &Space::all()[..1] } else { &Space::all()[usize::from(n == 3)..] };
    (puzzle, spaces[stream.below(spaces.len())])
}

/// How often two distinct cells attack each other, by walking from one in each direction.
fn attacks(puzzle: &Puzzle, from: Cell, to: Cell) -> u64 {
    let (n, variation) = (puzzle.n() as i64, puzzle.variation());
    let leads_there = |step: [i64; 3]| {
        let gaps = [0, 1, 2].map(|axis| i64::from(from[axis]) + step[axis] - i64::from(to[axis]));
        gaps.iter().all(|&gap| gap == 0 || (variation.wrap && gap % n == 0))
    };
    let steps = (0..27).map(|code| [code / 9 - 1, code / 3 % 3 - 1, code % 3 - 1]);
    let lines = steps.filter(|&step| {
        step > [0; 3]
            && (puzzle.shape() == Shape::Cube || step[2] == 0)
            && (variation.piece != Piece::Semiqueen || step != [1, -1, 0])
            && (1 - n..n).any(|far| leads_there(step.map(|it| it * far)))
    });
    let mut leaps = (0..25).map(|code| [code / 5 - 2, code % 5 - 2, 0_i64]);
    let is_leap = variation.piece == Piece::Superqueen
        && leaps.any(|step| (step[0] * step[1]).abs() == 2 && leads_there(step));
    lines.count() as u64 + u64::from(is_leap)
}

/// Every arrangement of `queens` in a space, with its energy. In a `free` space, none
/// stands on a blocked cell.
pub(crate) fn arrangements(puzzle: &Puzzle, space: Space, queens: usize) -> Vec<(Vec<Cell>, u64)> {
    let (variation, cells) = (puzzle.variation(), cells_of(puzzle.shape(), puzzle.n()));
    let is_blocked = |cell: Cell| puzzle.blocked().is_some_and(|it| it.iter().any(|at| at == cell));
    let is_pinned = |cell: Cell| puzzle.pins().is_some_and(|it| it.cells().any(|at| at == cell));
    let is_swapped = puzzle.shape() == Shape::Board && variation.queens == Quota::Usual;
    let is_free = !is_swapped && (puzzle.shape() == Shape::Board || space == Space::Free);
    let excludes = |a: Cell, b: Cell| match space {
        _ if is_free => false,
        _ if is_swapped => a[0] == b[0] || a[1] == b[1],
        Space::Heights => a[..2] == b[..2],
        _ => a[..2] == b[..2] || a[1..] == b[1..],
    };
    let cost = u64::from(variation.attack_cost);
    let mut partial = vec![(Vec::<usize>::new(), 0)];
    for (at, &cell) in cells.iter().enumerate() {
        let pairs: Vec<u64> =
            cells[..at].iter().map(|&other| attacks(puzzle, cell, other)).collect();
        let price = variation.prices.as_ref().map_or(0, |prices| prices.values()[at]);
        let (own, is_open) =
            (u64::from(price) + cost * u64::from(is_blocked(cell)), !(is_free && is_blocked(cell)));
        let fits = |held: &[usize]| {
            held.len() < queens && !held.iter().any(|&it| excludes(cells[it], cell))
        };
        let with_it = partial.iter().filter(|it| is_open && fits(&it.0)).map(|(held, energy)| {
            (
                [held, &[at][..]].concat(),
                energy + own + cost * held.iter().map(|&it| pairs[it]).sum::<u64>(),
            )
        });
        let with_it: Vec<_> = with_it.collect();
        // Each row or pillar that has been passed must have its queen.
        let owed = if is_free { 0 } else { (at + 1) / puzzle.n() };
        partial.retain(|it| !is_pinned(cell) && it.0.len() >= owed);
        partial.extend(with_it.into_iter().filter(|it| it.0.len() >= owed));
    }
    let whole = partial.into_iter().filter(|it| it.0.len() == queens);
    whole.map(|(held, energy)| (held.into_iter().map(|at| cells[at]).collect(), energy)).collect()
}
