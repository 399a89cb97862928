//! The error bars themselves, over many seeds. `scripts/test-slow` runs the ignored tests.

mod common;

use std::sync::Arc;

use common::{estimate, ln_exact, score, setting};
use queens_core::CountMethod::{Exact, Smc, Tempering};
use queens_core::{CountSetting, Flaw, Method, Queens, Search, Setting, Shape};
use queens_driver::Goal;

const SEEDS: u64 = 200;

fn scores(setting: &CountSetting, goal: Goal) -> Vec<f64> {
    (0..SEEDS).map(|seed| score(&estimate(setting, goal, seed), ln_exact(setting.n))).collect()
}

/// ±1.96 must cover the truth 90 to 99% of the time. The mean score must be within 0.25 of 0,
/// which is 3.5 times its own standard error.
fn is_calibrated(scores: &[f64]) -> bool {
    let covered = scores.iter().filter(|score| score.abs() <= 1.96).count() as f64 / SEEDS as f64;
    let drift = scores.iter().sum::<f64>() / SEEDS as f64;
    println!("coverage {covered:.3}, mean score {drift:+.3}");
    (0.90..=0.99).contains(&covered) && drift.abs() < 0.25
}

#[test]
fn smc_error_bars_cover_the_truth_and_wrong_ones_do_not() {
    for n in [12, 20, 27] {
        let scores = scores(&CountSetting::new(n, Smc), Goal::Error(0.05));
        assert!(is_calibrated(&scores), "N = {n}");
        let distorted =
            |wrong: fn(f64) -> f64| scores.iter().copied().map(wrong).collect::<Vec<_>>();
        assert!(!is_calibrated(&distorted(|score| 1.5 * score)), "error bars that are too short");
        assert!(!is_calibrated(&distorted(|score| 0.5 * score)), "error bars that are too long");
        assert!(!is_calibrated(&distorted(|score| score - 0.5)), "a bias of half an error bar");
    }
}

/// Nearly all of these populations die, and every run takes several waves to reach its error.
#[test]
fn small_and_dead_populations_and_stopping_at_an_error_add_no_bias() {
    for (n, particles) in [(12, 1), (20, 2)] {
        let tiny = setting(n, Smc, |setting| setting.population = Some(particles));
        assert!(estimate(&tiny, Goal::Error(0.08), 0).replicas > 128);
        assert!(is_calibrated(&scores(&tiny, Goal::Error(0.08))), "N = {n}");
    }
}

/// Ladders whose coldest rungs have had no time to find a solution: a wrong sampler.
fn starved(n: usize) -> CountSetting {
    setting(n, Tempering, |setting| setting.ladder_steps = Some(n.pow(2) as u64 * 20))
}

#[test]
fn tempering_error_bars_cover_the_truth_with_short_ladders_and_not_with_starved_ones() {
    let short = setting(12, Tempering, |setting| setting.ladder_steps = Some(100_000));
    assert!(is_calibrated(&scores(&short, Goal::Error(0.05))));
    assert!(!is_calibrated(&scores(&starved(12), Goal::Replicas(32))));
}

#[test]
#[ignore = "slow"]
fn tempering_error_bars_cover_the_truth() {
    for n in [12, 20, 27] {
        let usual = CountSetting::new(n, Tempering);
        assert!(is_calibrated(&scores(&usual, Goal::Error(0.05))), "N = {n}");
        assert!(!is_calibrated(&scores(&starved(n), Goal::Replicas(32))), "N = {n}");
    }
}

/// Most of some solution, as pins that leave it from 1 to 1000 completions, with that number.
fn pin_sets() -> impl Iterator<Item = (CountSetting, u128)> {
    let pin_set = |index: usize| {
        let n = 10 + index * 7 % 41;
        let free = (8 + index % 13).min(n / 2 + 1).max(8);
        let mut search = Search::new(&Setting::new(Shape::Board, n, Method::Exact), index as u64);
        search.as_mut().unwrap().advance(u64::MAX);
        let mut cells: Vec<_> = search.unwrap().best().cells().collect();
        cells.sort_by_key(|cell| (cell[0] as usize + index).pow(3) * 7919 % 1009);
        let pins = Some(Arc::new(Queens::new(Shape::Board, n, cells.split_off(free)).unwrap()));
        let exact = estimate(&setting(n, Exact, |s| s.pins = pins.clone()), Goal::Replicas(1), 0);
        (setting(n, Tempering, |s| s.pins = pins), exact.exact.unwrap())
    };
    (0..).map(pin_set).filter(|(_, completions)| *completions <= 1000)
}

/// No estimate that is called reliable may be `limit` errors off, and three in four must be called so.
/// With 32 ladders the scores follow Student's t, so each limit is passed by chance in under 2% of runs.
fn assert_pin_sets_are_counted(sets: usize, limit: f64) {
    let mut reliable = Vec::new();
    for (setting, completions) in pin_sets().take(sets) {
        let estimate = estimate(&setting, Goal::Error(0.05), 0);
        if estimate.flaw.is_none() {
            reliable.push(score(&estimate, (completions as f64).ln()).abs());
        }
    }
    let worst = reliable.iter().copied().fold(0.0, f64::max);
    println!("{} of {sets} are reliable; the worst is {worst:.1} errors off", reliable.len());
    assert!(worst < limit && 4 * reliable.len() >= 3 * sets);
}

#[test]
fn tempering_counts_few_completions() {
    assert_pin_sets_are_counted(20, 4.0);
}

#[test]
#[ignore = "slow"]
fn tempering_counts_few_completions_of_many_pin_sets() {
    assert_pin_sets_are_counted(200, 4.5);
}

/// With few solutions, many pilots are caught in a local minimum and go on to rungs that are
/// far too cold. Each seed has a pilot of its own.
#[test]
fn no_pilot_biases_the_count_of_a_small_board() {
    let short = setting(6, Tempering, |setting| setting.ladder_steps = Some(50_000));
    assert!(is_calibrated(&scores(&short, Goal::Replicas(32))));
}

#[test]
#[ignore = "slow"]
fn the_spread_over_seeds_matches_the_reported_errors() {
    assert_spread_is_reported(&CountSetting::new(300, Smc));
    assert_spread_is_reported(&CountSetting::new(400, Smc));
    assert_spread_is_reported(&CountSetting::new(200, Tempering));
}

fn assert_spread_is_reported(setting: &CountSetting) {
    let estimates: Vec<_> =
        (0..50).map(|seed| estimate(setting, Goal::Error(0.05), seed)).collect();
    let mean = estimates.iter().map(|estimate| estimate.ln_count.unwrap()).sum::<f64>() / 50.0;
    let spread =
        estimates.iter().map(|estimate| (estimate.ln_count.unwrap() - mean).powi(2)).sum::<f64>()
            / 49.0;
    let reported =
        estimates.iter().map(|estimate| estimate.std_error.unwrap().powi(2)).sum::<f64>() / 50.0;
    let ratio = (spread / reported).sqrt();
    println!("N = {}: mean {mean:.4}, spread over reported error {ratio:.3}", setting.n);
    assert!((ratio - 1.0).abs() < 0.25);
}

#[test]
fn a_starved_run_says_that_it_is_unreliable() {
    let flaw =
        |setting: CountSetting, replicas| estimate(&setting, Goal::Replicas(replicas), 0).flaw;
    assert_eq!(
        flaw(setting(200, Tempering, |s| s.ladder_steps = Some(100_000)), 32),
        Some(Flaw::ShortBurnIn)
    );
    assert_eq!(flaw(setting(200, Smc, |s| s.population = Some(1)), 32), Some(Flaw::Skewed));
    assert_eq!(flaw(CountSetting::new(30, Smc), 3), Some(Flaw::FewReplicas));
    assert_eq!(flaw(CountSetting::new(30, Smc), 32), None);
}
