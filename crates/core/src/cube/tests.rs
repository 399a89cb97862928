use std::collections::HashSet;

use proptest::prelude::*;
use proptest::sample::select;
use queens_mcmc::{Accept, Chain, Problem, Stream, Temperature};

use super::*;
use crate::engine::Arrangement;
use crate::testing::{
    assert_walks_as_enumerated, distance_from_boltzmann, pairwise_energy, sampler,
};
use crate::{Cell, Queens, Shape, Simd};

const SPACES: [Space; 3] = [Space::Free, Space::Heights, Space::Columns];
const STARTS: [Start; 5] =
    [Start::Random, Start::Latin, Start::NoisyLatin(0.3), Start::Balanced, Start::Lattice];

fn cube(n: usize, space: Space, start: Start, torus: bool, shuffle: f64, seed: u64) -> CubeProblem {
    let shuffle = if space == Space::Free { 0.0 } else { shuffle };
    let rules = Rules { n, space, torus, shuffle, follow_ordinary: true, simd: Simd::default() };
    let sites = first_sites(n, space, start, &mut Stream::for_job("cube", seed, 0));
    Cube::new(rules, sites).into()
}

/// For each pair, the directions in which walking round the torus leads from one to the other.
fn pairwise_torus_energy(queens: &Queens) -> u64 {
    let (n, cells) = (queens.n() as i64, queens.cells().collect::<Vec<_>>());
    let directions = (14..27).map(|code| [code / 9 - 1, code / 3 % 3 - 1, code % 3 - 1]);
    let meets = |a: Cell, b: Cell, step: [i64; 3]| {
        (1..n).any(|t| (0..3).all(|i| (i64::from(a[i]) + t * step[i] - i64::from(b[i])) % n == 0))
    };
    let pairs = (0..cells.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    pairs
        .map(|(i, j)| {
            directions.clone().filter(|&step| meets(cells[i], cells[j], step)).count() as u64
        })
        .sum()
}

fn lies_in(queens: &Queens, space: Space) -> bool {
    let distinct = |key: fn(Cell) -> Cell| {
        queens.cells().map(key).collect::<HashSet<_>>().len() == queens.n().pow(2)
    };
    queens.is_full()
        && distinct(|cell| cell)
        && (space == Space::Free || distinct(|[x, y, _]| [x, y, 0]))
        && (space != Space::Columns || distinct(|[_, y, z]| [0, y, z]))
}

proptest! {
    #[test]
    fn every_move_keeps_its_space_and_its_energy_equals_a_recount(
        n in 1..7usize,
        space in select(&SPACES),
        start in select(&STARTS),
        rule in select(&[Accept::Metropolis, Accept::HeatBath, Accept::Always, Accept::Greedy]),
        torus: bool,
        shuffle in select(&[0.0, 0.4]),
        seed: u64,
    ) {
        let (mut walker, temperature) = (cube(n, space, start, torus, shuffle, seed), Temperature::new(rule, 0.4));
        let mut stream = Stream::for_job("", seed, 1);
        for _ in 0..20 {
            let queens = walker.queens();
            prop_assert!(lies_in(&queens, space));
            prop_assert_eq!(walker.objective(), pairwise_energy(&queens));
            let sampled = if torus { pairwise_torus_energy(&queens) } else { walker.objective() };
            prop_assert_eq!(walker.energy(), sampled);
            walker.walk(temperature.segment(3), &mut stream);
        }
    }

    /// The schedule takes the field up and gives it up. Hot cubes from N = 20 on may overfill its bytes.
    #[test]
    fn the_field_changes_no_step(
        n in prop_oneof![8 => 2..9usize, 1 => 15..22usize],
        space in select(&SPACES),
        rule in select(Accept::all()),
        torus: bool,
        seed: u64,
    ) {
        let (walker, steps) = (cube(n, space, Start::Random, torus, 0.0, seed), 20 * n as u64 * n as u64);
        let mut by_lines = Cube::from(state::StoredCube::from(walker.clone()));
        by_lines.field = None;
        let schedule = format!("table:0=4,{}=4,{}=0,{}=2", 2 * steps, 3 * steps, 4 * steps).parse().unwrap();
        let [ours, theirs] = [walker, by_lines.into()].map(|walker| {
            let mut chain = Chain::new(walker, rule, schedule, 5 * steps, Stream::for_job("", seed, 1));
            chain.advance(5 * steps);
            (chain.walked(), chain.current().energy(), chain.current().state().clone(), chain.best().state.clone())
        });
        prop_assert_eq!(ours, theirs);
    }

    /// The counters are right whatever ΔE was claimed, so this checks the claim: a greedy step
    /// must lower the energy, and a cold step must never raise it.
    #[test]
    fn the_claimed_cost_of_a_move_is_its_real_cost(n in 2..7usize, space in select(&SPACES), torus: bool, seed: u64) {
        let (mut walker, mut stream) = (cube(n, space, Start::Random, torus, 0.0, seed), Stream::for_job("", seed, 1));
        for _ in 0..100 {
            let before = walker.energy();
            let moved = |rule| {
                let temperature = Temperature::new(rule, 1e6);
                walker.clone().walk(temperature.segment(1), &mut stream.clone()).accepted == 1
            };
            let (falls, does_not_rise) = (moved(Accept::Greedy), moved(Accept::Metropolis));
            walker.walk(Temperature::new(Accept::Always, 0.0).segment(1), &mut stream);
            prop_assert_eq!(falls, walker.energy() < before);
            prop_assert_eq!(does_not_rise, walker.energy() <= before);
        }
    }
}

/// Every arrangement of a small cube that lies in `space`.
fn states(n: u32, space: Space, torus: bool) -> Vec<(Queens, u64)> {
    let choices = if space == Space::Free { n.pow(3) } else { n };
    let arrangement = |code: u32| {
        let cell = |queen: u32| match code / choices.pow(queen) % choices {
            at if space == Space::Free => [at / n / n, at / n % n, at % n],
            z => [queen / n, queen % n, z],
        };
        let cells: Vec<Cell> = (0..n * n).map(cell).collect();
        cells.is_sorted().then(|| Queens::new(Shape::Cube, n as usize, cells).ok())?
    };
    let all =
        (0..choices.pow(n * n)).filter_map(arrangement).filter(|queens| lies_in(queens, space));
    let energy = if torus { pairwise_torus_energy } else { pairwise_energy };
    all.map(|queens| (queens.clone(), energy(&queens))).collect()
}

/// The tolerances are about one and a half times the distance that sampling noise gives. On the
/// ordinary cube of N = 2 all states have the same energy, so there it is the torus that tests β.
#[test]
fn each_move_and_rule_keeps_the_boltzmann_distribution_and_a_wrong_beta_does_not() {
    for (n, space, torus, shuffle, beta, tolerance) in [
        (2, Space::Free, true, 0.0, 0.3, 0.015),
        (2, Space::Heights, true, 0.5, 0.3, 0.01),
        (3, Space::Heights, false, 0.0, 1.2, 0.09),
        (3, Space::Heights, false, 0.5, 1.2, 0.09),
        (3, Space::Columns, false, 0.0, 0.5, 0.025),
        (3, Space::Columns, false, 1.0, 0.5, 0.025),
    ] {
        let states = states(n, space, torus);
        let ln_states = cube(n as usize, space, Start::Random, torus, shuffle, 0).ln_states();
        assert!((ln_states - (states.len() as f64).ln()).abs() < 1e-9);
        let distance = |rule, sampled_beta| {
            let walker = cube(n as usize, space, Start::Random, torus, shuffle, 0);
            distance_from_boltzmann(
                &states,
                beta,
                120_000,
                sampler(walker, Temperature::new(rule, sampled_beta), 15),
            )
        };
        let distances =
            [(Accept::Metropolis, beta), (Accept::HeatBath, beta), (Accept::HeatBath, 0.7 * beta)]
                .map(|(rule, beta)| distance(rule, beta));
        let passes = distances.map(|distance| distance < tolerance);
        assert_eq!(
            passes,
            [true, true, false],
            "N = {n}, {space}, shuffle {shuffle}: {distances:?}"
        );
    }
}

#[test]
fn each_move_and_rule_has_the_enumerated_acceptance_and_energy() {
    for (n, space, torus, displaced) in
        [(2, Space::Free, true, 1), (2, Space::Heights, true, 1), (3, Space::Columns, false, 2)]
    {
        let start = cube(n as usize, space, Start::Random, torus, 0.0, 0);
        assert_walks_as_enumerated(&start, &states(n, space, torus), displaced, 0.5);
    }
}

#[test]
fn a_field_refuses_a_queen_that_could_overflow_a_load() {
    let mut field = field::Field::new(20, false, [400, 0], Simd::default()).unwrap();
    let sites = |start| first_sites(20, Space::Heights, start, &mut Stream::for_job("", 0, 0));
    let flat: Vec<_> =
        sites(Start::Random).into_iter().map(|site| lines::at_height(site, 0)).collect();
    assert!(field.rebuild(&sites(Start::Lattice), &[]) && !field.rebuild(&flat, &[]));
}

#[test]
fn a_lattice_start_is_a_solution_when_the_size_is_coprime_to_210() {
    for n in [11, 13, 23, 121] {
        for space in SPACES {
            let walker = cube(n, space, Start::Lattice, true, 0.0, n as u64);
            assert_eq!((walker.queens().energy(), walker.energy()), (0, 0));
        }
    }
}

#[test]
fn latin_and_balanced_starts_use_each_height_equally() {
    for start in [Start::Latin, Start::Balanced] {
        let queens = cube(9, Space::Heights, start, false, 0.0, 0).queens();
        assert!((0..9).all(|z| queens.cells().filter(|cell| cell[2] == z).count() == 9));
        let on_axes = queens
            .attacks(10_000)
            .into_iter()
            .filter(|[a, b]| (0..3).filter(|&i| a[i] != b[i]).count() == 1);
        assert_eq!(on_axes.count() == 0, start == Start::Latin);
    }
}
