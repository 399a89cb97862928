use queens_mcmc::{Problem, Temperature, check_problem};

use super::*;
use crate::cube::{Cube, first_sites};
use crate::engine::Arrangement;
use crate::testing::{distance_from_boltzmann, puzzle, rules_of, sampler};
use crate::{Blocked, Cell, Piece, Prices, Quota, Variation};

fn check(puzzle: &Puzzle, beta: f64, start: impl Fn(&mut Stream) -> Walker) {
    let any = start(&mut Stream::for_job("", 0, 0));
    let recount = |state: &Vec<u32>| puzzle.energy_of(&any.queens_at(state));
    assert_eq!(check_problem(start, recount, beta), Ok(()), "{puzzle:?}");
}

#[test]
fn the_swap_chain_passes_the_check() {
    for puzzle in [puzzle(6, &[], &[]), puzzle(7, &[[2, 0]], &[[0, 1], [4, 4], [5, 2]])] {
        check(&puzzle, 1.0, |stream| Walker::on_board(&puzzle, None, stream));
    }
}

#[test]
fn every_kernel_of_the_cube_passes_the_check() {
    let moves =
        [(Space::Free, 0.0), (Space::Heights, 0.0), (Space::Heights, 0.3), (Space::Columns, 0.3)];
    for ((space, shuffle), (n, torus)) in
        moves.into_iter().flat_map(|it| [(it, (3, false)), (it, (4, true))])
    {
        // On the torus of 3, any two cells share a line. That of 4 has too many free moves.
        let n = if torus && space == Space::Free { 2 } else { n };
        let rules =
            Rules { n, space, torus, shuffle, follow_ordinary: true, simd: Simd::default() };
        check(
            &Puzzle::new(Shape::Cube, n).with_variation(rules_of(Piece::Queen, torus)),
            0.15,
            |stream| {
                let cube = Cube::new(rules, first_sites(n, space, Start::Random, stream));
                Walker::Cube(Box::new(cube.into()))
            },
        );
    }
}

/// With prices from 0 to 2, an attack cost of 2, a pin and a blocked cell.
fn laden(shape: Shape, n: usize, variation: Variation) -> Puzzle {
    let prices = (0..shape.cells(n)).map(|at| (at * at / 3 % 3) as u32).collect();
    let prices = Some(Prices::from_values(shape, n, prices).unwrap().into());
    Puzzle::new(shape, n)
        .with_variation(Variation { prices, attack_cost: 2, ..variation })
        .with_pins(Some(Queens::new(shape, n, vec![[1, 0, 0]]).unwrap().into()))
        .with_blocked(Some(Blocked::of(shape, n, [[0, 1, 0]]).unwrap().into()))
}

fn loose(queens: usize, piece: Piece, wrap: bool) -> Variation {
    Variation { queens: Quota::Exactly(queens), ..rules_of(piece, wrap) }
}

fn start(puzzle: &Puzzle, space: Space, stream: &mut Stream) -> Walker {
    if puzzle.shape() == Shape::Board {
        return Walker::on_board(puzzle, None, stream).with_focus();
    }
    let (n, torus, simd) = (puzzle.n(), puzzle.variation().wrap, Simd::default());
    let rules = Rules { n, space, torus, shuffle: 0.0, follow_ordinary: false, simd };
    let sites = varied_sites(puzzle, space, Start::Random, None, stream);
    Walker::VariedCube(VariedCube::new(puzzle, rules, sites).into())
}

/// Each has at most a few hundred states. A board's space means nothing.
fn small_variations() -> Vec<(Puzzle, Space, f64)> {
    use Piece::{Queen, Semiqueen, Superqueen};
    let board = |n, variation| Puzzle::new(Shape::Board, n).with_variation(variation);
    let boards = [
        (board(5, rules_of(Semiqueen, false)), 1.0),
        (board(5, rules_of(Queen, true)), 0.7),
        (board(5, rules_of(Superqueen, false)), 0.7),
        (laden(Shape::Board, 6, rules_of(Superqueen, true)), 0.3),
        (board(4, loose(3, Queen, false)), 1.5),
        (board(3, loose(5, Semiqueen, false)), 1.0),
        (board(4, loose(2, Superqueen, false)), 1.0),
        (laden(Shape::Board, 5, loose(3, Queen, true)), 0.5),
    ];
    let cubes = [
        (laden(Shape::Cube, 3, loose(3, Queen, false)), Space::Free, 0.5),
        (laden(Shape::Cube, 2, rules_of(Queen, true)), Space::Heights, 0.5),
        (laden(Shape::Cube, 3, Variation::default()), Space::Columns, 0.3),
    ];
    boards.into_iter().map(|(puzzle, beta)| (puzzle, Space::Free, beta)).chain(cubes).collect()
}

/// All the states are found by uniform starts, and are as many as `ln_states` says.
fn states_of(puzzle: &Puzzle, space: Space) -> Vec<(Queens, u64)> {
    let mut stream = Stream::for_job("states", 0, 0);
    let expected = start(puzzle, space, &mut stream).ln_states().exp().round() as usize;
    let starts = (0..25 * expected).map(|_| start(puzzle, space, &mut stream).queens());
    let cells: std::collections::BTreeSet<Vec<Cell>> =
        starts.map(|it| it.cells().collect()).collect();
    assert_eq!(cells.len(), expected, "{puzzle:?}");
    let queens =
        cells.into_iter().map(|cells| Queens::new(puzzle.shape(), puzzle.n(), cells).unwrap());
    queens.map(|queens| (queens.clone(), puzzle.energy_of(&queens))).collect()
}

/// The distance must be below 1.5 times what independent samples give at most, and above that at a β
/// that is a third too low.
#[test]
fn each_variation_visits_its_states_by_their_boltzmann_weights() {
    const SAMPLES: usize = 60_000;
    for (puzzle, space, beta) in small_variations() {
        let states = states_of(&puzzle, space);
        let limit = 1.5 * (states.len() as f64 / SAMPLES as f64 / std::f64::consts::TAU).sqrt();
        let distance = |temperature| {
            let walker = start(&puzzle, space, &mut Stream::for_job("", 0, 0));
            distance_from_boltzmann(&states, beta, SAMPLES, sampler(walker, temperature, 31))
        };
        for temperature in [Temperature::new(Accept::HeatBath, beta), Temperature::informed(beta)] {
            let distance = distance(temperature);
            assert!(distance < limit, "{distance} for {puzzle:?}");
        }
        assert!(distance(Temperature::informed(beta / 1.5)) > limit, "{puzzle:?}");
    }
}

/// A screen whose bound is too high would reject moves that the exact loop makes. The temperatures take
/// each kernel from its hot loop to its cold one, and back.
#[test]
fn screens_reject_no_move_and_energies_equal_a_recount() {
    use Piece::{Queen, Semiqueen, Superqueen};
    let plain = |variation| Puzzle::new(Shape::Board, 30).with_variation(variation);
    for (puzzle, space) in [
        (plain(rules_of(Semiqueen, true)), Space::Free),
        (plain(rules_of(Queen, true)), Space::Free),
        (plain(rules_of(Superqueen, false)), Space::Free),
        (laden(Shape::Board, 14, rules_of(Superqueen, true)), Space::Free),
        (laden(Shape::Cube, 6, loose(30, Queen, true)), Space::Free),
        (laden(Shape::Cube, 6, Variation::default()), Space::Heights),
        (laden(Shape::Cube, 6, Variation::default()), Space::Columns),
    ] {
        let (mut stream, mut moves) = (Stream::for_job("", 0, 0), 0);
        let mut walker = start(&puzzle, space, &mut stream);
        for beta in [0.2, 1.0, 2.5, 0.2, 2.5].into_iter().flat_map(|beta| [beta; 20]) {
            let temperature = Temperature::new(Accept::Metropolis, beta);
            let (mut exact, segment) = (walker.clone(), temperature.segment(500));
            let walked = segment.run_in_bulk(
                &mut exact,
                &mut stream.clone(),
                choices_of(&walker, &puzzle, space),
                |it| it,
            );
            assert_eq!(walker.walk(segment, &mut stream), walked, "{puzzle:?}");
            assert_eq!(
                (walker.state(), walker.energy()),
                (exact.state(), puzzle.energy_of(&walker.queens()))
            );
            moves += walked.accepted;
        }
        assert!(moves > 1000, "{puzzle:?}");
    }
}

fn choices_of(walker: &Walker, puzzle: &Puzzle, space: Space) -> queens_mcmc::Choices {
    let (n, free) = (puzzle.n(), puzzle.free());
    match (walker, space) {
        (Walker::VariedBoard(_), _) => queens_mcmc::Choices::Distinct(free),
        (_, Space::Free) => {
            queens_mcmc::Choices::Below([free, puzzle.unblocked() - puzzle.queens()])
        }
        // The one pin neither moves nor is a partner.
        (_, Space::Heights) => queens_mcmc::Choices::Below([free * (n - 1), 1]),
        _ => queens_mcmc::Choices::Below([(free - 1) * (n - 1), 1]),
    }
}
