//! Slow, plain references for the unit tests.

#[path = "simd/test_paths.rs"]
mod vector_paths;

use std::collections::HashMap;

use queens_mcmc::{Accept, Stream, Temperature};
pub(crate) use vector_paths::vector_paths;

use crate::engine::Arrangement;
use crate::{Blocked, Cell, Piece, Puzzle, Queens, Shape, Simd, Variation};

pub(crate) fn rules_of(piece: Piece, wrap: bool) -> Variation {
    Variation { piece, wrap, ..Variation::default() }
}

pub(crate) fn puzzle(n: usize, pins: &[[usize; 2]], blocked: &[[u32; 2]]) -> Puzzle {
    let pins = pins.iter().map(|&[row, column]| [row as u32, column as u32, 0]).collect();
    Puzzle::new(Shape::Board, n)
        .with_pins(Some(Queens::new(Shape::Board, n, pins).unwrap().into()))
        .with_blocked(Some(Blocked::new(n, blocked.iter().copied()).unwrap().into()))
}

/// The attacking pairs, one pair at a time.
pub(crate) fn pairwise_energy(queens: &Queens) -> u64 {
    let cells: Vec<Cell> = queens.cells().collect();
    let attacks = |a: &Cell, b: &Cell| {
        let gaps = [0, 1, 2].map(|axis| a[axis].abs_diff(b[axis]));
        gaps.iter().all(|&gap| gap == 0 || Some(&gap) == gaps.iter().max())
    };
    (0..cells.len())
        .map(|i| cells[..i].iter().filter(|b| attacks(&cells[i], b)).count() as u64)
        .sum()
}

pub(crate) fn permutations(n: u32) -> Vec<Vec<u32>> {
    (0..n).fold(vec![Vec::new()], |shorter, item| {
        let insert = |list: &Vec<u32>, at| [&list[..at], &[item], &list[at..]].concat();
        shorter.iter().flat_map(|list| (0..=list.len()).map(move |at| insert(list, at))).collect()
    })
}

/// The total variation distance between the visits that `next` makes and the Boltzmann
/// distribution over `states`, each given with its energy.
pub(crate) fn distance_from_boltzmann(
    states: &[(Queens, u64)],
    beta: f64,
    samples: usize,
    mut next: impl FnMut() -> Queens,
) -> f64 {
    let mut visits = HashMap::<Vec<Cell>, f64>::new();
    for _ in 0..samples {
        *visits.entry(next().cells().collect()).or_default() += 1.0 / samples as f64;
    }
    let weight = |energy: u64| (-beta * energy as f64).exp();
    let z: f64 = states.iter().map(|state| weight(state.1)).sum();
    let mut distance = 0.0;
    for (queens, energy) in states {
        let visited = visits.remove(&queens.cells().collect::<Vec<_>>()).unwrap_or(0.0);
        distance += (visited - weight(*energy) / z).abs() / 2.0;
    }
    assert!(visits.is_empty(), "the chain left its space");
    distance
}

/// The states of a walker, every `stride` steps.
pub(crate) fn sampler(
    mut walker: impl Arrangement,
    temperature: Temperature,
    stride: u64,
) -> impl FnMut() -> Queens {
    let mut stream = Stream::for_job("sampler", 0, 0);
    move || {
        walker.walk(temperature.segment(stride), &mut stream);
        walker.queens()
    }
}

/// Walks from `start` under each rule, and compares the mean number of moves and the mean last energy
/// with their exact values. Those follow from `states`, between which a move changes `displaced` queens.
/// Each must be within 4.5 standard errors, and at a β that is a fifth too low one must not.
pub(crate) fn assert_walks_as_enumerated<P: Arrangement>(
    start: &P,
    states: &[(Queens, u64)],
    displaced: usize,
    beta: f64,
) {
    const STEPS: u64 = 100;
    const WALKS: u32 = 4000;
    let cells: Vec<Vec<Cell>> = states.iter().map(|state| state.0.cells().collect()).collect();
    let are_neighbours =
        |a: &[Cell], b: &[Cell]| a.iter().filter(|it| !b.contains(it)).count() == displaced;
    let neighbours: Vec<Vec<usize>> = (cells.iter())
        .map(|ours| (0..cells.len()).filter(|&other| are_neighbours(ours, &cells[other])).collect())
        .collect();
    let exact = |rule| {
        let mut shares: Vec<f64> =
            states.iter().map(|it| f64::from(it.0 == start.queens())).collect();
        let mut moves = 0.0;
        for _ in 0..STEPS {
            for (from, (share, neighbours)) in
                shares.clone().into_iter().zip(&neighbours).enumerate()
            {
                for &to in neighbours {
                    let delta = states[to].1 as f64 - states[from].1 as f64;
                    let chance = match rule {
                        Accept::Metropolis => (-beta * delta).exp().min(1.0),
                        Accept::HeatBath => 1.0 / (1.0 + (beta * delta).exp()),
                        Accept::Greedy => f64::from(delta < 0.0),
                        _ => 1.0,
                    };
                    let flow = share * chance / neighbours.len() as f64;
                    (shares[from], shares[to], moves) =
                        (shares[from] - flow, shares[to] + flow, moves + flow);
                }
            }
        }
        [moves, shares.iter().zip(states).map(|(share, state)| share * state.1 as f64).sum()]
    };
    let agrees = |rule, walked_beta| {
        let (temperature, mut stream) =
            (Temperature::new(rule, walked_beta), Stream::for_job("", 0, 0));
        let (exact, mut sums) = (exact(rule), [[0.0; 2]; 2]);
        for _ in 0..WALKS {
            // Between segments, a kernel reviews its bookkeeping.
            let mut walker = start.clone();
            let moves: u64 = (0..10)
                .map(|_| walker.walk(temperature.segment(STEPS / 10), &mut stream).accepted)
                .sum();
            for (at, seen) in [moves, walker.energy()].into_iter().enumerate() {
                let error = seen as f64 - exact[at];
                sums[at] = [sums[at][0] + error, sums[at][1] + error * error];
            }
        }
        // A greedy walk may differ from the usual one so rarely that no spread is seen.
        sums.iter().all(|[errors, squares]| errors.abs() <= 4.5 * squares.sqrt() + 5.0)
    };
    for &rule in Accept::all() {
        assert!(agrees(rule, beta), "{rule}");
        assert_eq!(agrees(rule, 0.8 * beta), !rule.is_thermal(), "{rule}, too hot");
    }
}
