//! The variants that only empty boards get, held to 1% of known counts.

use queens_mcmc::Stream;
use rayon::prelude::*;

use super::estimator::{Estimator, Pooling, SetUp};
use super::smc::Smc;
use super::tempering::Tempering;
use super::{CountMethod, CountSetting};
use crate::{Puzzle, Shape, Simd};

/// Counts until the standard error is a third of 1%, and then must be within 1% of the truth.
fn assert_within_one_percent<E: Estimator + Sync>(estimator: &E, wave: u64, truth: f64) {
    let run =
        |number| E::advance(&mut estimator.start(number, Stream::for_job("", 0, number)), u64::MAX);
    let mut pooling = E::Pooling::default();
    let verdict = (0..40).find_map(|waves| {
        let replicas: Vec<_> =
            (waves * wave..(waves + 1) * wave).into_par_iter().flat_map(run).collect();
        replicas.iter().for_each(|replica| pooling.add(replica));
        Some(pooling.verdict()).filter(|verdict| verdict.std_error.unwrap() < 0.01 / 3.0)
    });
    let verdict = verdict.expect("the estimator is far noisier than it should be");
    println!("{verdict:?} against {}", truth.ln());
    assert!(verdict.flaw.is_none() && (verdict.ln_count.unwrap() - truth.ln()).abs() < 0.01);
}

/// The counts are those of Zhang and Ma (2009), whose N = 28 and 29 proved right to 10⁻⁴.
#[test]
#[cfg_attr(
    debug_assertions,
    ignore = "overflow checks undo the vectors; scripts/test runs it without"
)]
fn binned_populations_count_a_hundred_queens() {
    let setting = CountSetting::new(100, CountMethod::Smc);
    let binned = Smc::new(&setting.puzzle(), &setting, true, SetUp::PLAIN).unwrap();
    assert_within_one_percent(&binned, 5000, 2.392e117);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "likewise")]
fn ladders_with_the_zero_variance_control_variate_count_forty_queens() {
    let (puzzle, stream) = (Puzzle::new(Shape::Board, 40), &mut Stream::for_job("pilot", 0, 0));
    let ladders =
        Tempering::new(puzzle, Some(4_000_000), Some(Simd::default()), stream, &|| true).unwrap();
    assert_within_one_percent(&ladders, 32, 8.273e31);
}
