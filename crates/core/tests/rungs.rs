//! The errors of pooled rungs and of the density of states against exact enumeration,
//! and the doubts that go with them.

mod common;

use std::collections::BTreeMap;

use common::setting;
use queens_core::{
    Doubt, Launcher, Method, PooledRung, Queens, RungPool, Schedule, Setting, Shape, Space,
};
use queens_mcmc::DensityOfStates;
use rayon::prelude::*;

fn tempering(shape: Shape, n: usize, measure: bool, steps: u64) -> Setting {
    setting(shape, n, Method::Tempering, |s| {
        (s.measure, s.max_steps, s.space) = (measure, steps, Space::Heights);
    })
}

fn pooled(setting: &Setting, ladders: u64, seed: u64) -> Vec<PooledRung> {
    pool_of(setting, ladders, seed).rungs()
}

fn pool_of(setting: &Setting, ladders: u64, seed: u64) -> RungPool {
    let launcher = Launcher::new(setting, seed, &|| true).unwrap().unwrap();
    let run = |chain| {
        let mut search = launcher.start(chain);
        search.advance(u64::MAX);
        (chain, search.rungs(), search.samples())
    };
    let mut pool = RungPool::default();
    for (chain, rungs, samples) in (0..ladders).into_par_iter().map(run).collect::<Vec<_>>() {
        pool.add(&rungs);
        pool.add_samples(chain, &samples);
    }
    pool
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
                let gap = (value - self.at(r.rung.beta / warp)[quantity]).abs();
                error.is_some_and(|error| gap <= 1.96 * error)
            };
            trusted().filter(covers).count() as f64 / trusted().count() as f64
        })
    }
}

impl Spectrum {
    /// As [`Spectrum::coverage`], for the reweighted ln Z, mean energy, heat capacity and entropy
    /// at temperatures that are no rungs. The last share is that of the rows that are trusted.
    fn coverage_between(
        &self,
        densities: &[DensityOfStates],
        betas: &[f64],
        warp: f64,
    ) -> [f64; 5] {
        let (mut covered, mut trusted) = ([0.0; 4], 0.0);
        for (density, &beta) in
            densities.iter().flat_map(|it| betas.iter().map(move |beta| (it, beta)))
        {
            let (found, [ln_z, energy, heat]) = (density.at(beta), self.at(beta / warp));
            let gaps = [
                (found.ln_z.unwrap() - ln_z) / found.ln_z_error.unwrap(),
                (found.mean_energy - energy) / found.mean_energy_error.unwrap(),
                (found.heat_capacity - heat) / found.heat_capacity_error.unwrap(),
                (found.entropy.unwrap() - ln_z - beta / warp * energy)
                    / found.entropy_error.unwrap(),
            ];
            let weight = f64::from(found.doubt.is_none());
            trusted += weight;
            covered
                .iter_mut()
                .zip(gaps)
                .for_each(|(sum, gap)| *sum += weight * f64::from(gap.abs() <= 1.96));
        }
        let [ln_z, energy, heat, entropy] = covered.map(|covered| covered / trusted);
        [ln_z, energy, heat, entropy, trusted / (densities.len() * betas.len()) as f64]
    }

    /// The share of the reliable ln g whose 95% interval holds the truth. The lowest energy must
    /// mostly be among them.
    fn coverage_of_levels(&self, densities: &[DensityOfStates]) -> f64 {
        let lowest = densities.iter().filter(|it| it.levels().next().unwrap().is_reliable);
        assert!(lowest.count() * 10 > densities.len() * 9);
        let levels = densities.iter().flat_map(|it| it.levels()).filter(|level| level.is_reliable);
        let scores: Vec<f64> =
            levels.map(|it| (it.ln_g - self.0[&it.energy].ln()) / it.ln_g_error.unwrap()).collect();
        scores.iter().filter(|score| score.abs() <= 1.96).count() as f64 / scores.len() as f64
    }
}

fn hold(shares: &[f64]) -> bool {
    shares.iter().all(|share| (0.92..=0.98).contains(share))
}

/// Over 300 seeds, coverage must be 92 to 98%, nine rungs in ten must be trusted, and a sampler
/// whose β is 3% off must fail. So too at `betas`, and for ln g.
fn assert_calibrated(setting: &Setting, spectrum: &Spectrum, betas: &[f64]) {
    let pools: Vec<_> = (0..300).map(|seed| pool_of(setting, 32, seed)).collect();
    let rungs: Vec<_> = pools.iter().flat_map(RungPool::rungs).collect();
    let trusted = rungs.iter().filter(|r| r.doubt.is_none()).count() as f64 / rungs.len() as f64;
    let (right, wrong) = (spectrum.coverage(&rungs, 1.0), spectrum.coverage(&rungs, 1.03));
    println!("trusted {trusted:.3}, coverage {right:.3?}, of a wrong sampler {wrong:.3?}");
    // Single chains give no ln Z.
    let measured = if rungs[0].rung.ln_z.is_nan() { 1.. } else { 0.. };
    assert!(trusted > 0.9, "{trusted}");
    assert!(hold(&right[measured]), "{right:?}");
    assert!(wrong[..2].iter().all(|&share| share < 0.92), "{wrong:?}");
    if betas.is_empty() {
        return;
    }
    let densities: Vec<_> = pools.iter().map(|pool| pool.density_of_states().unwrap()).collect();
    let [right, wrong] = [1.0, 1.03].map(|warp| spectrum.coverage_between(&densities, betas, warp));
    let of_levels = spectrum.coverage_of_levels(&densities);
    println!("between the rungs {right:.3?}, of a wrong sampler {wrong:.3?}; ln g {of_levels:.3}");
    assert!(hold(&right[..4]) && right[4] > 0.9 && hold(&[of_levels]), "{right:?}, {of_levels}");
    assert!(wrong[..4].iter().all(|&share| share < 0.92), "{wrong:?}");
}

#[test]
fn a_measured_board_has_errors_that_hold() {
    assert_calibrated(
        &tempering(Shape::Board, 8, true, 40_000),
        &Spectrum::of_board(8),
        &[0.1, 0.55, 1.3, 1.7],
    );
}

#[test]
fn a_cube_has_errors_that_hold_when_measuring_and_when_searching() {
    for measure in [true, false] {
        assert_calibrated(
            &tempering(Shape::Cube, 3, measure, 40_000),
            &Spectrum::of_three_heights(),
            if measure { &[0.07, 0.5, 1.7, 4.1] } else { &[] },
        );
    }
}

fn chain(n: usize, beta: f64, steps: u64) -> Setting {
    setting(Shape::Board, n, Method::Metropolis, |s| {
        (s.measure, s.max_steps, s.schedule) = (true, steps, Schedule::constant(beta));
    })
}

#[test]
fn single_chains_have_errors_that_hold() {
    assert_calibrated(&chain(8, 1.5, 10_000), &Spectrum::of_board(8), &[]);
}

#[test]
#[ignore = "slow"]
fn errors_hold_down_to_a_required_rung_and_in_long_runs() {
    let mut board = tempering(Shape::Board, 8, true, 400_000);
    board.betas = "0.5..6:0.5".parse().unwrap();
    assert_calibrated(&board, &Spectrum::of_board(8), &[0.25, 1.0, 1.75, 3.3, 4.6, 5.9]);
    assert_calibrated(&chain(8, 3.0, 400_000), &Spectrum::of_board(8), &[]);
}

/// At β = 9 a chain of 8 queens stays in one local minimum for thousands of steps.
#[test]
fn single_chains_that_are_stuck_or_short_are_doubted() {
    for seed in 0..20 {
        for stuck in [chain(8, 9.0, 10_000), chain(8, 100.0, 10_000), chain(300, 6.0, 100_000)] {
            assert!(pooled(&stuck, 16, seed)[0].doubt.is_some(), "{stuck:?}");
        }
    }
    assert_eq!(pooled(&chain(8, 1.0, 10_000), 9, 0)[0].doubt, Some(Doubt::FewChains));
}

#[test]
fn every_required_temperature_is_a_rung_and_the_coldest_is_the_last() {
    for (shape, n, list) in [
        (Shape::Board, 8, "T=0.05,0.3,0.31,7"),
        (Shape::Board, 30, "0.4"),
        (Shape::Cube, 3, "0,2,900"),
    ] {
        let mut setting = tempering(shape, n, true, 200_000);
        setting.betas = list.parse().unwrap();
        let required = setting.betas.ascending();
        for seed in 0..3 {
            let betas: Vec<f64> = pooled(&setting, 1, seed).iter().map(|it| it.rung.beta).collect();
            assert!(required.iter().all(|beta| betas.contains(beta)), "{betas:?}");
            assert!(
                betas[0] == 0.0 && betas.last() == required.last() && betas.len() < 50,
                "{betas:?}"
            );
        }
    }
}

#[test]
fn rungs_that_are_too_cold_to_move_leave_the_ground_states_reliable() {
    let mut board = tempering(Shape::Board, 8, true, 600_000);
    board.betas = "30".parse().unwrap();
    let pool = pool_of(&board, 16, 0);
    assert_eq!(pool.rungs().last().unwrap().doubt, Some(Doubt::FewSamples));
    let ground = pool.density_of_states().unwrap().levels().next().unwrap();
    assert!(
        ground.is_reliable && (ground.ln_g - 92f64.ln()).abs() < 4.0 * ground.ln_g_error.unwrap(),
        "{ground:?}"
    );
}

#[test]
fn a_temperature_past_the_rungs_and_a_part_of_the_histograms_are_doubted() {
    let board = tempering(Shape::Board, 8, true, 40_000);
    let mut pool = pool_of(&board, 16, 0);
    let coldest = pool.rungs().last().unwrap().rung.beta;
    let doubt = |pool: &RungPool, beta| pool.density_of_states().unwrap().at(beta).doubt;
    assert_eq!(
        [doubt(&pool, coldest), doubt(&pool, 1.01 * coldest)],
        [None, Some(Doubt::OutsideRungs)]
    );

    let mut another = Launcher::new(&board, 0, &|| true).unwrap().unwrap().start(16);
    another.advance(u64::MAX);
    pool.add(&another.rungs());
    assert_eq!(doubt(&pool, 1.0), Some(Doubt::MissingHistograms));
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
