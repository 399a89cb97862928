//! Every solver against brute force and against known step counts.

mod common;

use std::sync::Arc;

use common::{brute_force, pins, setting};
use proptest::collection::vec;
use proptest::prelude::*;
use queens_core::{
    Ending, Launcher, Method, Queens, Search, Setting, Shape, Start, solve_with_queen,
};

const BOARD_METHODS: [Method; 5] =
    [Method::Auto, Method::Metropolis, Method::Tempering, Method::MinConflicts, Method::Exact];

/// Runs a search to its end, and checks any solution that it claims.
fn run(setting: &Setting, seed: u64) -> Search {
    let mut search = Search::new(setting, seed).unwrap();
    if search.advance(u64::MAX) == Some(Ending::Solved) {
        let board = search.best();
        assert!(board.is_full() && board.energy() == 0, "{setting:?}");
        let mut pins = setting.pins.iter().flat_map(|pins| pins.cells());
        assert!(pins.all(|[row, column, _]| board.columns().unwrap()[row as usize] == column));
    }
    search
}

fn assert_agrees_with_brute_force(n: u32, cells: &[[u32; 2]]) {
    let expected = if brute_force(n, cells, 1) > 0 { Ending::Solved } else { Ending::Impossible };
    for method in [Method::Auto, Method::Exact] {
        let setting = setting(Shape::Board, n as usize, method, |s| s.pins = pins(s.n, cells));
        assert_eq!(run(&setting, 0).ending(), Some(expected), "{method}, N = {n}, pins {cells:?}");
    }
}

#[test]
fn every_single_pin_up_to_ten_agrees_with_brute_force() {
    for n in 1..=10 {
        for (row, column) in (0..n * n).map(|at| (at / n, at % n)) {
            assert_agrees_with_brute_force(n, &[[row, column]]);
            let text = solve_with_queen(n as usize, (row as usize, column as usize)).unwrap();
            match brute_force(n, &[[row, column]], 1) {
                0 => assert_eq!(text, ""),
                _ => assert_eq!(
                    text.lines().nth(row as usize).unwrap().find('Q'),
                    Some(column as usize)
                ),
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1000))]

    #[test]
    fn random_pins_agree_with_brute_force(n in 1..=14u32, wanted in vec([0..14u32, 0..14u32], 0..14), peaceful: bool) {
        let mut cells: Vec<[u32; 2]> = Vec::new();
        for cell in wanted.iter().map(|cell| cell.map(|at| at % n)) {
            let longer = [&cells[..], &[cell]].concat();
            if !cells.contains(&cell) && (!peaceful || pins(n as usize, &longer).unwrap().energy() == 0) {
                cells = longer;
            }
        }
        assert_agrees_with_brute_force(n, &cells);
    }

    #[test]
    fn the_linear_energy_equals_the_pairs_that_attack(cube: bool, n in 1..7u32, cells in vec([0..7u32, 0..7u32, 0..7u32], 0..40)) {
        let mut cells: Vec<_> = cells.iter().map(|&[x, y, z]| [x % n, y % n, if cube { z % n } else { 0 }]).collect();
        cells.sort_unstable();
        cells.dedup();
        let attacks = |[a, b]: &[[u32; 3]; 2]| {
            let gaps = [0, 1, 2].map(|axis| a[axis].abs_diff(b[axis]));
            a < b && gaps.iter().all(|gap| *gap == 0 || Some(gap) == gaps.iter().max())
        };
        let pairs: Vec<_> = cells.iter().flat_map(|&a| cells.iter().map(move |&b| [a, b])).filter(attacks).collect();
        let queens = Queens::new(if cube { Shape::Cube } else { Shape::Board }, n as usize, cells).unwrap();
        prop_assert_eq!(queens.energy(), pairs.len() as u64);
        prop_assert_eq!(queens.attacks(1000), pairs.clone());
        let few = queens.attacks(3);
        prop_assert!(few.len() == pairs.len().min(3) && few.iter().all(|pair| pairs.contains(pair)));
    }
}

#[test]
fn every_method_solves_boards_with_and_without_pins() {
    for method in BOARD_METHODS {
        for (n, cells) in
            [(1, &[][..]), (1, &[[0, 0]]), (8, &[]), (30, &[[0, 0], [7, 20]]), (200, &[[199, 5]])]
        {
            let setting = setting(Shape::Board, n, method, |s| {
                (s.pins, s.schedule) = (pins(n, cells), "constant:4".parse().unwrap())
            });
            assert_eq!(run(&setting, 1).ending(), Some(Ending::Solved), "{method}, N = {n}");
        }
    }
}

#[test]
fn only_a_proof_says_impossible() {
    for method in BOARD_METHODS {
        let proves = matches!(method, Method::Auto | Method::Exact);
        let three = setting(Shape::Board, 3, method, |s| s.max_steps = 10_000);
        assert_eq!(
            run(&three, 0).ending(),
            Some(if proves { Ending::Impossible } else { Ending::StepLimit })
        );
        let starved = setting(Shape::Board, 500, method, |s| s.max_steps = 3);
        assert_eq!(run(&starved, 0).ending(), Some(Ending::StepLimit), "{method}");
        let clashing = setting(Shape::Board, 50, method, |s| s.pins = pins(50, &[[1, 1], [9, 9]]));
        assert_eq!(run(&clashing, 0).ending(), Some(Ending::Impossible));
    }
}

#[test]
fn a_given_board_is_repaired_and_a_given_solution_is_kept() {
    let solution = run(&Setting::new(Shape::Board, 300, Method::Auto), 0).into_best();
    let diagonal = Queens::from_columns((0..300).collect()).unwrap();
    let one_column = Queens::from_columns(vec![7; 300]).unwrap();
    let partial = Queens::new(Shape::Board, 300, vec![[0, 0, 0], [0, 5, 0]]).unwrap();
    for method in &BOARD_METHODS[..4] {
        let from = |board: &Queens| {
            run(&setting(Shape::Board, 300, *method, |s| s.from = Some(Arc::new(board.clone()))), 0)
        };
        for board in [&diagonal, &one_column, &partial] {
            assert_eq!(from(board).ending(), Some(Ending::Solved), "{method}");
        }
        assert_eq!(
            (from(&solution).steps(), from(&solution).best()),
            (0, solution.clone()),
            "{method}"
        );
    }
}

#[test]
fn large_boards_are_solved_and_completed() {
    assert_eq!(
        run(&Setting::new(Shape::Board, 700_000, Method::Auto), 0).ending(),
        Some(Ending::Solved)
    );
    let solution = run(&Setting::new(Shape::Board, 1000, Method::Metropolis), 0).into_best();
    for kept in [500, 950] {
        let cells = solution.cells().filter(|cell| cell[0] * 377 % 1000 < kept).collect();
        let pins = Arc::new(Queens::new(Shape::Board, 1000, cells).unwrap());
        let setting = setting(Shape::Board, 1000, Method::Auto, |s| {
            (s.pins, s.max_steps) = (Some(pins), 200_000_000)
        });
        assert_eq!(run(&setting, 0).ending(), Some(Ending::Solved), "{kept} pins");
    }
}

/// The references are means of 3000 chains of an independent implementation. The tolerance is
/// four combined standard errors, which a chain at the neighbouring β misses.
#[test]
fn the_mean_steps_to_a_solution_match_the_reference() {
    let agrees = |n, beta: u32, chains: u64, (reference, error): (f64, f64)| {
        let setting = setting(Shape::Board, n, Method::Metropolis, |s| {
            s.schedule = format!("constant:{beta}").parse().unwrap()
        });
        let launcher = Launcher::new(&setting, 0, &|| true).unwrap().unwrap();
        let steps_of = |chain| {
            let mut search = launcher.start(chain);
            assert_eq!(search.advance(u64::MAX), Some(Ending::Solved));
            search.steps() as f64
        };
        let steps: Vec<f64> = (0..chains).map(steps_of).collect();
        let mean = steps.iter().sum::<f64>() / chains as f64;
        let variance = steps.iter().map(|steps| (steps - mean).powi(2)).sum::<f64>()
            / (chains * (chains - 1)) as f64;
        (mean - reference).abs() < 4.0 * (variance + error * error).sqrt()
    };
    assert!(agrees(100, 4, 1000, (49_300.0, 900.0)));
    assert!(agrees(100, 7, 3000, (6940.0, 60.0)));
    assert!(agrees(100, 100, 3000, (6620.0, 60.0)));
    assert!(agrees(1000, 7, 200, (264_800.0, 3000.0)));
    assert!(agrees(1000, 10, 200, (127_000.0, 700.0)));
    assert!(!agrees(1000, 8, 200, (264_800.0, 3000.0)));
}

#[test]
fn the_cube_is_solved_from_a_lattice_and_from_a_random_start() {
    for (n, start, steps) in [
        (1, Start::Lattice, 0),
        (1, Start::Random, 0),
        (29, Start::Lattice, 0),
        (13, Start::Random, 20_000_000),
        (19, Start::Random, 40_000_000),
    ] {
        let search = run(
            &setting(Shape::Cube, n, Method::Auto, |s| (s.start, s.max_steps) = (start, steps)),
            0,
        );
        assert_eq!(
            (search.ending(), search.start()),
            (Some(Ending::Solved), start.to_string()),
            "N = {n}"
        );
    }
}

/// The bounds are the lowest energies in public projects.
#[test]
fn the_default_search_of_the_cube_reaches_the_public_records() {
    for (n, record) in [(2, 6), (3, 13), (5, 32), (12, 23), (14, 27), (15, 54), (16, 84)] {
        let search = run(&setting(Shape::Cube, n, Method::Auto, |s| s.max_steps = 10_000_000), 0);
        assert!(
            search.best().is_full() && search.best().energy() <= record,
            "N = {n}: {:?}",
            search.reading()
        );
    }
}

#[test]
fn a_search_that_runs_out_of_steps_on_a_solution_is_solved() {
    for method in [Method::Auto, Method::Exact] {
        for max_steps in 1..40 {
            let mut setting = Setting::new(Shape::Board, 4, method);
            setting.max_steps = max_steps;
            let mut search = Search::new(&setting, 0).unwrap();
            let is_solved = search.advance(max_steps) == Some(Ending::Solved);
            assert_eq!(is_solved, search.best().energy() == 0, "{method}, {max_steps} steps");
        }
    }
}
