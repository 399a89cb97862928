//! Slow, plain references for the unit tests.

#[path = "simd/test_paths.rs"]
mod vector_paths;

use std::collections::HashMap;

use queens_mcmc::{Stream, Temperature};
pub(crate) use vector_paths::vector_paths;

use crate::engine::Arrangement;
use crate::{Blocked, Cell, Puzzle, Queens, Shape, Simd};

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
