//! Every counting method against known counts and against the others. Each estimate must lie
//! within four of its standard errors. `scripts/test-slow` runs the ignored tests.

mod common;

use std::sync::Arc;

use common::{EXACT, estimate, ln_exact, score, setting};
use queens_core::CountMethod::{Auto, Exact, Smc, Stepping, Tempering};
use queens_core::{CountSetting, Flaw, Queens, Shape};
use queens_driver::{Count, Estimate, Goal};

const TOLERANCE: f64 = 4.0;

fn assert_agrees(estimate: &Estimate, (truth, error): (f64, f64), what: &str) {
    let distance =
        (estimate.ln_count.unwrap() - truth) / estimate.std_error.unwrap().hypot(error).max(1e-9);
    println!(
        "{what}: {:.4} ± {:.4}, {distance:+.1} errors from {truth:.4}",
        estimate.ln_count.unwrap(),
        estimate.std_error.unwrap()
    );
    assert!(distance.abs() < TOLERANCE && estimate.flaw.is_none(), "{what}: {estimate:?}");
}

#[test]
fn enumeration_gives_the_known_counts() {
    for n in 1..=14 {
        assert_eq!(
            estimate(&CountSetting::new(n, Exact), Goal::Error(0.05), 0).exact,
            Some(EXACT[n - 1])
        );
    }
}

#[test]
#[ignore = "slow"]
fn colours_give_the_known_counts_to_twenty() {
    for n in 15..=20 {
        let setting = setting(n, Exact, |s| s.by_colour = Some(true));
        assert_eq!(estimate(&setting, Goal::Error(0.05), 0).exact, Some(EXACT[n - 1]));
    }
}

#[test]
fn the_completions_of_each_cell_of_a_row_add_up_to_the_count() {
    for (n, row) in [(1, 0), (4, 1), (9, 4), (10, 0)] {
        let completions = |column| {
            let pin = Queens::new(Shape::Board, n, vec![[row, column, 0]]).unwrap();
            estimate(&setting(n, Exact, |s| s.pins = Some(Arc::new(pin))), Goal::Error(0.05), 0)
                .exact
                .unwrap()
        };
        assert_eq!((0..n as u32).map(completions).sum::<u128>(), EXACT[n - 1]);
    }
}

#[test]
fn the_estimators_agree_with_the_exact_counts() {
    for n in 1..=27 {
        for (method, error) in [(Smc, 0.01), (Tempering, 0.05)] {
            let estimate = estimate(&CountSetting::new(n, method), Goal::Error(error), 1);
            match EXACT[n - 1] {
                0 => assert_eq!((estimate.ln_count, estimate.exact), (None, Some(0))),
                _ => assert_agrees(&estimate, (ln_exact(n), 0.0), &format!("{method} at {n}")),
            }
            assert!(estimate.std_error.unwrap() <= error);
        }
    }
}

/// N = 100 is from Zhang and Ma (2009); the others are from an independent implementation of smc.
const LARGE: [(usize, (f64, f64)); 5] = [
    (100, (270.2746, 0.002)),
    (200, (675.376, 0.006)),
    (500, (2140.257, 0.008)),
    (1000, (4969.071, 0.006)),
    (10_000, (72_669.75, 0.21)),
];

/// The unit tests of `queens-core` hold the variants that these sizes get to 1%.
#[test]
fn the_estimators_agree_with_larger_references() {
    for (method, sizes, error) in [(Smc, &LARGE[..4], 0.03), (Tempering, &LARGE[..2], 0.06)] {
        for &(n, reference) in sizes {
            assert_agrees(
                &estimate(&CountSetting::new(n, method), Goal::Error(error), 2),
                reference,
                &format!("{method} at {n}"),
            );
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_estimators_agree_with_the_references_closely() {
    for (method, n, error) in [
        (Smc, 0, 0.003),
        (Smc, 3, 0.015),
        (Smc, 4, 0.1),
        (Tempering, 0, 0.01),
        (Tempering, 2, 0.05),
        (Tempering, 3, 0.1),
    ] {
        let (n, reference) = LARGE[n];
        assert_agrees(
            &estimate(&CountSetting::new(n, method), Goal::Error(error), 3),
            reference,
            &format!("{method} at {n}"),
        );
    }
}

#[test]
fn the_methods_agree_on_completions_and_on_sizes_in_no_table() {
    for (n, cells, exact) in [
        (8, vec![[4, 1, 0], [3, 3, 0]], Some(2)),
        (13, vec![[0, 0, 0], [6, 5, 0]], None),
        (47, vec![[0, 0, 0], [20, 30, 0], [46, 1, 0]], None),
        (63, vec![], None),
    ] {
        let pins = Some(Arc::new(Queens::new(Shape::Board, n, cells).unwrap()));
        let count = |method, error| {
            estimate(&setting(n, method, |s| s.pins = pins.clone()), Goal::Error(error), 4)
        };
        let reference = count(Auto, 0.01);
        assert_eq!(reference.exact.is_some(), n < 20);
        assert!(exact.is_none() || reference.exact == exact);
        for method in [Smc, Tempering] {
            let truth = (reference.ln_count.unwrap(), reference.std_error.unwrap());
            assert_agrees(&count(method, 0.03), truth, &format!("{method} at {n}"));
        }
    }
}

/// A ladder then has one rung, where every swap is accepted and flips the parity.
#[test]
fn tempering_counts_the_completions_of_two_free_rows() {
    let pins = Arc::new(Queens::new(Shape::Board, 4, vec![[0, 1, 0], [1, 3, 0]]).unwrap());
    let nearly_full = setting(4, Tempering, |s| s.pins = Some(pins.clone()));
    for seed in 0..4 {
        assert_agrees(
            &estimate(&nearly_full, Goal::Error(0.05), seed),
            (0.0, 1e-3),
            "two free rows",
        );
    }
}

#[test]
fn stepping_is_right_when_given_time_and_says_when_it_is_not() {
    let patient = CountSetting::new(20, Stepping);
    assert_agrees(
        &estimate(&patient, Goal::Replicas(16), 0),
        (ln_exact(20), 0.0),
        "stepping at 20",
    );

    let warm = estimate(
        &setting(20, Stepping, |s| s.stepping.beta_max = Some(1.0)),
        Goal::Replicas(16),
        0,
    );
    assert!(warm.flaw == Some(Flaw::TooWarm) && score(&warm, ln_exact(20)) > TOLERANCE);
}

/// At this δ the weights of one temperature span more than a float can hold.
#[test]
fn stepping_in_huge_leaps_gives_a_number_and_says_why_it_is_wrong() {
    let hasty = setting(3000, Stepping, |s| (s.stepping.delta, s.stepping.samples) = (1.0, 20_000));
    let estimate = estimate(&hasty, Goal::Replicas(2), 0);
    assert!(estimate.ln_count.is_some() && estimate.flaw == Some(Flaw::LargeDelta), "{estimate:?}");
}

/// The settings of Michel, Liossatos and Renault (2022), whose program gives these values once
/// its generator can reach every pair of rows. They are single runs, so the tolerance is three
/// times the spread of one, as measured here. A chain that is not restarted must fail it.
#[test]
fn stepping_with_restarts_reproduces_the_classroom_values() {
    const TRIALS: u64 = 12;
    for (n, beta_max, expected) in
        [(100, 2.647, 276.2), (400, 1.740, 1690.7), (1000, 1.692, 4997.1)]
    {
        let run = |restart| {
            let classroom = setting(n, Stepping, |s| {
                (s.stepping.restart, s.stepping.beta_max) = (restart, Some(beta_max))
            });
            estimate(&classroom, Goal::Replicas(TRIALS), 0)
        };
        let (restarted, continued) = (run(true), run(false));
        let spread = restarted.std_error.unwrap() * (TRIALS as f64).sqrt();
        let spreads = |estimate: &Estimate| (estimate.ln_count.unwrap() - expected).abs() / spread;
        assert!(spreads(&restarted) < 3.0 && spreads(&continued) > 3.0, "N = {n}: {restarted:?}");
        assert_eq!(restarted.flaw, Some(Flaw::Restarts));
    }
}

#[test]
fn an_enumeration_of_days_is_refused_unless_forced() {
    let check = |n, force| {
        Count::new(vec![setting(n, Exact, |s| s.force = force)], Goal::Error(0.05)).map(drop)
    };
    assert!(check(22, false).is_ok() && check(25, true).is_ok());
    for (n, force) in [(24, false), (100, true)] {
        assert!(check(n, force).unwrap_err().to_string().contains("‹method=smc›"));
    }
}
