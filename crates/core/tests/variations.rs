//! Every variation against brute force, on thousands of small puzzles with the options mixed.

mod common;

use std::collections::BTreeSet;

use common::brute::{arrangements, random_puzzle};
use queens_core::{
    Cell, CountMethod, CountSetting, Counter, Ending, Lister, Listing, Method, Piece, Pool, Puzzle,
    Queens, Quota, Refutation, Search, Setting, Shape, Simd, Space, Start, Variation,
};
use queens_mcmc::Stream;

fn puzzles(count: usize, keep: impl Fn(&Puzzle) -> bool) -> impl Iterator<Item = (Puzzle, Space)> {
    let mut stream = Stream::for_job("puzzles", count as u64, 0);
    let all = std::iter::repeat_with(move || random_puzzle(&mut stream));
    all.filter(move |(puzzle, _)| puzzle.check().is_ok() && keep(puzzle)).take(count)
}

fn is_countable(puzzle: &Puzzle) -> bool {
    let Variation { prices, attack_cost, .. } = puzzle.variation();
    puzzle.shape() == Shape::Board && prices.is_none() && *attack_cost == 1
}

fn finished(setting: &Setting) -> Search {
    let mut search = Search::new(setting, 0).unwrap();
    search.advance(u64::MAX);
    search
}

fn varied(n: usize, piece: Piece, wrap: bool, queens: Quota) -> Puzzle {
    common::varied(Shape::Board, n, (piece, wrap, queens), false)
}

#[test]
fn the_energy_and_the_lowest_energy_equal_brute_force() {
    let mut searched = 0;
    for (puzzle, space) in puzzles(3000, |_| true) {
        let all = arrangements(&puzzle, space, puzzle.queens());
        for (cells, energy) in all.iter().step_by(all.len() / 20 + 1) {
            let queens = Queens::new(puzzle.shape(), puzzle.n(), cells.clone()).unwrap();
            assert_eq!(puzzle.energy_of(&queens), *energy, "{puzzle:?} {cells:?}");
        }
        let Some(lowest) = all.iter().map(|it| it.1).min() else { continue };
        let is_free = puzzle.shape() == Shape::Board || space == Space::Free;
        for method in [Method::Metropolis, Method::Auto].into_iter().take(1 + usize::from(is_free))
        {
            let mut setting = Setting::of(&puzzle, method);
            (setting.space, setting.target, setting.start) = (space, lowest, Start::Random);
            // So few states are all met by a walk that takes every other move.
            setting.schedule = "constant:0".parse().unwrap();
            setting.max_steps = 200 * all.len() as u64 + 3_000_000;
            let search = finished(&setting);
            let best: Vec<Cell> = search.best().cells().collect();
            assert_eq!(search.ending(), Some(Ending::Solved), "{setting:?}");
            assert_eq!(search.reading().best_energy, lowest, "{setting:?}");
            assert!(all.contains(&(best, lowest)), "{setting:?}");
            searched += 1;
        }
    }
    assert!(searched > 5000, "{searched}");
}

fn solutions(puzzle: &Puzzle, queens: usize) -> BTreeSet<Vec<Cell>> {
    let all = arrangements(puzzle, Space::Free, queens).into_iter();
    all.filter(|it| it.1 == 0).map(|it| it.0).collect()
}

fn count(puzzle: &Puzzle, method: CountMethod, replicas: u64) -> (Option<u128>, Option<f64>) {
    let counter = Counter::new(&CountSetting::of(puzzle, method), 0, &|| true).unwrap().unwrap();
    let mut pool = Pool::new(method);
    (0..replicas)
        .for_each(|number| pool.add(&counter.start(number).advance(u64::MAX).unwrap(), 0.0));
    pool.estimate().map(|it| (it.exact, it.ln_count)).unwrap()
}

fn exact(puzzle: &Puzzle) -> u128 {
    count(puzzle, CountMethod::Exact, Counter::PIECES).0.unwrap()
}

fn list(puzzle: &Puzzle, distinct: bool) -> Vec<Vec<Cell>> {
    let mut listing = Listing::of(puzzle.clone(), distinct, Simd::default()).unwrap();
    let (mut lister, mut boards) = (listing.lister(), Vec::new());
    while !listing.is_finished() {
        for subtree in listing.subtrees(7) {
            lister.for_each(&subtree, |columns| {
                let queens = (0..).zip(columns).filter(|queen| *queen.1 != Lister::EMPTY_ROW);
                boards.push(queens.map(|(row, &column)| [row, column, 0]).collect());
            });
        }
    }
    boards
}

/// The classes under those symmetries of the square that keep every attack, pin and blocked cell.
fn classes(puzzle: &Puzzle, solutions: &BTreeSet<Vec<Cell>>) -> usize {
    let last = puzzle.n() as u32 - 1;
    let image = |bits: u32, cells: &[Cell]| {
        let flip = |at, bit| if bits & bit != 0 { last - at } else { at };
        let turn = |&[r, c, _]: &Cell| if bits & 4 != 0 { [c, r] } else { [r, c] };
        BTreeSet::from_iter(cells.iter().map(turn).map(|[r, c]| [flip(r, 1), flip(c, 2), 0]))
    };
    let pins = Vec::from_iter(puzzle.pins().into_iter().flat_map(|it| it.cells()));
    let blocked = Vec::from_iter(puzzle.blocked().into_iter().flat_map(|it| it.iter()));
    let keeps = |&bits: &u32| {
        (puzzle.variation().piece != Piece::Semiqueen || [0, 3].contains(&(bits & 3)))
            && [&pins, &blocked].iter().all(|cells| image(bits, cells) == image(0, cells))
    };
    let symmetries: Vec<u32> = (0..8).filter(keeps).collect();
    let first = |cells: &Vec<Cell>| symmetries.iter().map(|&bits| image(bits, cells)).min();
    BTreeSet::from_iter(solutions.iter().map(first)).len()
}

#[test]
fn counts_lists_and_verdicts_equal_brute_force() {
    for (puzzle, _) in puzzles(2000, is_countable) {
        let solutions = solutions(&puzzle, puzzle.queens());
        let (total, classes) = (solutions.len(), classes(&puzzle, &solutions));
        assert_eq!(exact(&puzzle), total as u128, "{puzzle:?}");
        let listed = list(&puzzle, false);
        assert_eq!((listed.len(), &BTreeSet::from_iter(listed)), (total, &solutions), "{puzzle:?}");
        let distinct = CountSetting::of(&puzzle, CountMethod::Exact).distinct(total as u128);
        assert_eq!([distinct as usize, list(&puzzle, true).len()], [classes; 2], "{puzzle:?}");
        let estimate = count(&puzzle, CountMethod::Smc, 16).1.map_or(0.0, f64::exp);
        assert!((estimate - total as f64).abs() <= 0.2 * total as f64, "{estimate} for {puzzle:?}");
        for method in
            [Method::Auto, Method::Exact].into_iter().filter(|_| puzzle.queens() <= puzzle.n())
        {
            let search = finished(&Setting::of(&puzzle, method));
            let is_solved = solutions.contains(&search.best().cells().collect::<Vec<_>>());
            let ending = if total > 0 { Ending::Solved } else { Ending::Impossible };
            assert_eq!(
                (search.ending(), is_solved),
                (Some(ending), total > 0),
                "{method} {puzzle:?}"
            );
        }
    }
}

#[test]
fn the_most_queens_equal_brute_force_and_are_proved_on_a_board() {
    let has_no_costs = |puzzle: &Puzzle| {
        let Variation { prices, attack_cost, .. } = puzzle.variation();
        prices.is_none() && *attack_cost == 1 && puzzle.n() <= 4
    };
    for (puzzle, _) in puzzles(300, has_no_costs) {
        let mut variation = puzzle.variation().clone();
        variation.queens = Quota::Most;
        let puzzle = puzzle.with_variation(variation);
        let pins = puzzle.pins().map_or(0, |pins| pins.cells().len());
        let most = (pins..).take_while(|&queens| !solutions(&puzzle, queens).is_empty()).last();
        let mut setting = Setting::of(&puzzle, Method::Auto);
        setting.max_steps = 300_000;
        let search = finished(&setting);
        let Some(most) = most else {
            assert_eq!(search.refutation(), Some(Refutation::Pins), "{puzzle:?}");
            continue;
        };
        assert!(
            solutions(&puzzle, most).contains(&search.best().cells().collect::<Vec<_>>()),
            "{puzzle:?}"
        );
        assert!(
            puzzle.shape() == Shape::Cube || search.ending() == Some(Ending::Solved),
            "{puzzle:?}"
        );
    }
}

/// OEIS A007705, A051223, A099152, A006717 and A348129. These trees are larger than one word.
#[test]
fn exact_counts_and_lists_equal_the_published_ones() {
    use Piece::{Queen, Semiqueen, Superqueen};
    for (n, piece, wrap, queens, solutions) in [
        (13, Queen, true, Quota::Usual, 4524),
        (17, Queen, true, Quota::Usual, 140_692),
        (12, Superqueen, false, Quota::Usual, 156),
        (13, Superqueen, false, Quota::Exactly(13), 1876),
        (11, Semiqueen, false, Quota::Usual, 596_483),
        (11, Semiqueen, true, Quota::Usual, 37_851),
        (8, Queen, false, Quota::Exactly(5), 46_736),
        (8, Queen, false, Quota::Exactly(6), 22_708),
        (8, Queen, false, Quota::Exactly(7), 3192),
    ] {
        let puzzle = varied(n, piece, wrap, queens);
        assert_eq!(exact(&puzzle), solutions, "{puzzle:?}");
        assert!(
            solutions > 50_000
                || BTreeSet::from_iter(list(&puzzle, false)).len() as u128 == solutions
        );
    }
}

/// Each bound is met, so no theorem rules out too much; brute force above shows the same of small boards.
#[test]
fn a_theorem_ends_a_search_at_once_and_is_tight() {
    for (n, piece, theorem, most) in [
        (10, Piece::Queen, Refutation::Polya, 9),
        (15, Piece::Queen, Refutation::Polya, 13),
        (16, Piece::Queen, Refutation::Polya, 14),
        (12, Piece::Semiqueen, Refutation::Euler, 11),
    ] {
        let search = |queens| finished(&Setting::of(&varied(n, piece, true, queens), Method::Auto));
        assert_eq!(
            (search(Quota::Usual).refutation(), search(Quota::Usual).steps()),
            (Some(theorem), 0)
        );
        assert_eq!(search(Quota::Exactly(most + 1)).ending(), Some(Ending::Impossible));
        assert_eq!(search(Quota::Exactly(most)).ending(), Some(Ending::Solved));
        assert_eq!(search(Quota::Most).best().cells().len(), most);
    }
}

#[test]
fn only_a_lattice_is_labelled_so() {
    let origin = |pins: &[[u32; 2]], start| {
        let puzzle = varied(23, Piece::Queen, true, Quota::Usual).with_pins(common::pins(23, pins));
        let mut setting = Setting::of(&puzzle, Method::Auto);
        setting.start = start;
        let search = finished(&setting);
        assert_eq!((search.ending(), puzzle.energy_of(&search.best())), (Some(Ending::Solved), 0));
        search.start() == "lattice"
    };
    assert!(origin(&[[3, 5]], Start::Lattice));
    assert!(!origin(&[[3, 5]], Start::Random));
    assert!(!origin(&[[3, 5], [4, 9], [20, 1]], Start::Lattice));
}

#[test]
fn large_boards_of_other_pieces_are_solved() {
    for piece in [Piece::Semiqueen, Piece::Superqueen] {
        let puzzle =
            varied(100_000, piece, false, Quota::Usual).with_pins(common::pins(100_000, &[[7, 7]]));
        let search = finished(&Setting::of(&puzzle, Method::Auto));
        assert_eq!((puzzle.energy_of(&search.best()), search.best().columns().unwrap()[7]), (0, 7));
    }
}
