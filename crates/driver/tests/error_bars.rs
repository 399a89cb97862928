//! The error bars themselves, over many seeds. `scripts/test-slow` runs the ignored tests.

mod common;

use common::{estimate, ln_exact, score, setting};
use queens_core::CountMethod::{Smc, Tempering};
use queens_core::{CountSetting, Flaw};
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

#[test]
fn tempering_error_bars_cover_the_truth_with_short_ladders() {
    let short = setting(12, Tempering, |setting| setting.ladder_steps = Some(100_000));
    assert!(is_calibrated(&scores(&short, Goal::Error(0.05))));
}

#[test]
#[ignore = "slow"]
fn tempering_error_bars_cover_the_truth() {
    for n in [12, 20, 27] {
        assert!(
            is_calibrated(&scores(&CountSetting::new(n, Tempering), Goal::Error(0.05))),
            "N = {n}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn the_spread_over_seeds_matches_the_reported_errors() {
    let estimates: Vec<_> = (0..50)
        .map(|seed| estimate(&CountSetting::new(300, Smc), Goal::Error(0.05), seed))
        .collect();
    let mean = estimates.iter().map(|estimate| estimate.ln_count.unwrap()).sum::<f64>() / 50.0;
    let spread =
        estimates.iter().map(|estimate| (estimate.ln_count.unwrap() - mean).powi(2)).sum::<f64>()
            / 49.0;
    let reported =
        estimates.iter().map(|estimate| estimate.std_error.unwrap().powi(2)).sum::<f64>() / 50.0;
    let ratio = (spread / reported).sqrt();
    println!("spread over reported error: {ratio:.3}");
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
