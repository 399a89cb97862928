//! The errors of pooled rungs against exact enumeration, and the doubts that go with them.

mod common;

use std::collections::BTreeMap;

use common::setting;
use queens_core::{Doubt, Launcher, Method, PooledRung, Queens, RungPool, Setting, Shape, Space};
use rayon::prelude::*;

fn tempering(shape: Shape, n: usize, measure: bool, steps: u64) -> Setting {
    setting(shape, n, Method::Tempering, |s| {
        (s.measure, s.max_steps, s.space) = (measure, steps, Space::Heights);
    })
}

fn pooled(setting: &Setting, ladders: u64, seed: u64) -> Vec<PooledRung> {
    let launcher = Launcher::new(setting, seed, &|| true).unwrap().unwrap();
    let run = |chain| {
        let mut search = launcher.start(chain);
        search.advance(u64::MAX);
        search.rungs()
    };
    let mut pool = RungPool::default();
    (0..ladders).into_par_iter().map(run).collect::<Vec<_>>().iter().for_each(|r| pool.add(r));
    pool.rungs()
}

/// How many states have each energy.
struct Spectrum(BTreeMap<u64, f64>);

impl Spectrum {
    fn of(states: impl Iterator<Item = Queens>) -> Self {
        let mut spectrum = BTreeMap::new();
        states.for_each(|queens| *spectrum.entry(queens.energy()).or_default() += 1.0);
        Self(spectrum)
    }

    fn of_board(n: usize) -> Self {
        Self::of((0..(1..=n).product()).map(|mut code: usize| {
            let mut columns: Vec<u32> = (0..n as u32).collect();
            for row in 1..n {
                columns.swap(row, code % (row + 1));
                code /= row + 1;
            }
            Queens::from_columns(columns).unwrap()
        }))
    }

    fn of_three_heights() -> Self {
        Self::of((0..3u32.pow(9)).map(|code| {
            let cells = (0..9).map(|at| [at / 3, at % 3, code / 3u32.pow(at) % 3]).collect();
            Queens::new(Shape::Cube, 3, cells).unwrap()
        }))
    }

    /// ln Z, the mean energy and the heat capacity.
    fn at(&self, beta: f64) -> [f64; 3] {
        let [z, first, second] = [0, 1, 2].map(|power| {
            let term = |(&energy, states): (&u64, &f64)| {
                states * (energy as f64).powi(power) * (-beta * energy as f64).exp()
            };
            self.0.iter().map(term).sum::<f64>()
        });
        [z.ln(), first / z, beta * beta * (second / z - (first / z).powi(2))]
    }

    /// The share of the 95% intervals of equilibrated rungs that hold the truth, for each
    /// quantity, if the chains had sampled `warp` times the β that they claim.
    fn coverage(&self, rungs: &[PooledRung], warp: f64) -> [f64; 3] {
        // At β = 0 two of the three are exact.
        let trusted = || rungs.iter().filter(|r| r.doubt.is_none() && r.rung.beta > 0.0);
        [0, 1, 2].map(|quantity| {
            let covers = |r: &&PooledRung| {
                let value = [r.rung.ln_z, r.rung.mean_energy, r.rung.heat_capacity][quantity];
                let error = [r.ln_z_error, r.mean_energy_error, r.heat_capacity_error][quantity];
                (value - self.at(r.rung.beta / warp)[quantity]).abs() <= 1.96 * error.unwrap()
            };
            trusted().filter(covers).count() as f64 / trusted().count() as f64
        })
    }
}

/// Over 300 seeds, coverage must be 92 to 98%, nine rungs in ten must be trusted, and a sampler
/// whose β is 3% off must fail.
fn assert_calibrated(setting: &Setting, spectrum: &Spectrum) {
    let rungs: Vec<_> = (0..300).flat_map(|seed| pooled(setting, 32, seed)).collect();
    let trusted = rungs.iter().filter(|r| r.doubt.is_none()).count() as f64 / rungs.len() as f64;
    let (right, wrong) = (spectrum.coverage(&rungs, 1.0), spectrum.coverage(&rungs, 1.03));
    println!("trusted {trusted:.3}, coverage {right:.3?}, of a wrong sampler {wrong:.3?}");
    assert!(trusted > 0.9, "{trusted}");
    assert!(right.iter().all(|share| (0.92..=0.98).contains(share)), "{right:?}");
    assert!(wrong[..2].iter().all(|&share| share < 0.92), "{wrong:?}");
}

#[test]
fn a_measured_board_has_errors_that_hold() {
    assert_calibrated(&tempering(Shape::Board, 8, true, 40_000), &Spectrum::of_board(8));
}

#[test]
fn a_cube_has_errors_that_hold_when_measuring_and_when_searching() {
    for measure in [true, false] {
        assert_calibrated(
            &tempering(Shape::Cube, 3, measure, 40_000),
            &Spectrum::of_three_heights(),
        );
    }
}

/// Only one search in a thousand lasts long enough to have rungs, and only by missing every
/// solution.
#[test]
fn the_few_searches_of_a_small_board_that_have_rungs_mislead_nobody() {
    let (spectrum, search) = (Spectrum::of_board(8), tempering(Shape::Board, 8, false, 10_000));
    let rungs: Vec<_> = (0..10).flat_map(|seed| pooled(&search, 30_000, seed)).collect();
    let is_wrong = |r: &&PooledRung| {
        let gap = (r.rung.mean_energy - spectrum.at(r.rung.beta)[1]).abs();
        r.mean_energy_error.is_some_and(|error| gap > 4.0 * error)
    };
    assert!(rungs.iter().any(|r| is_wrong(&r)));
    assert!(rungs.iter().filter(is_wrong).all(|r| r.doubt.is_some()), "{rungs:?}");
}

#[test]
fn a_search_of_a_board_trusts_its_warm_rungs_and_not_its_cold_ones() {
    let rungs = pooled(&tempering(Shape::Board, 100, false, 10_000_000), 100, 0);
    let trusted: Vec<_> = rungs.iter().take_while(|r| r.doubt.is_none()).collect();
    assert!((0.5..2.5).contains(&trusted[trusted.len() - 1].rung.beta), "{trusted:?}");
    assert!(rungs[trusted.len()..].iter().all(|r| r.doubt.is_some()));
}

/// The count is that of Zhang and Ma (2009), and Z exceeds it by about e to the mean energy.
#[test]
fn a_measured_board_is_equilibrated_down_to_its_count() {
    let rungs = pooled(&tempering(Shape::Board, 100, true, 2_000_000), 24, 0);
    let coldest = rungs[rungs.len() - 1];
    assert_eq!(coldest.doubt, None);
    assert!((coldest.rung.ln_z - coldest.rung.mean_energy - 270.2746).abs() < 0.15, "{coldest:?}");
}

/// The lattice solutions and their defects have ln Z of about 16 where they take over.
#[test]
fn a_cube_that_crystallises_is_doubted_before_the_crystal_takes_over() {
    let search = setting(Shape::Cube, 11, Method::Tempering, |s| s.max_steps = 3_000_000);
    let rungs = pooled(&search, 12, 0);
    assert!(rungs[0].rung.ln_z > 80.0 && rungs[rungs.len() - 1].rung.ln_z < 25.0, "{rungs:?}");
    for PooledRung { rung, doubt, .. } in rungs {
        assert!(rung.ln_z > 25.0 || doubt == Some(Doubt::HiddenStates), "{rung:?}");
        assert!(rung.ln_z < 80.0 || doubt.is_none(), "{rung:?}: {doubt:?}");
    }
}

#[test]
fn too_few_ladders_and_ladders_without_checks_are_not_trusted() {
    let board = tempering(Shape::Board, 8, true, 40_000);
    let lone = pooled(&board, 1, 0);
    assert!(lone.iter().all(|r| r.ln_z_error.is_none() && r.doubt == Some(Doubt::FewLadders)));
    let mut unchecked = RungPool::default();
    (0..20).for_each(|_| unchecked.add(&lone.iter().map(|r| r.rung).collect::<Vec<_>>()));
    assert!(unchecked.rungs().iter().all(|r| r.doubt == Some(Doubt::Unchecked)));
}
