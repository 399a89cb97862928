//! Estimates and samples of the variations. `scripts/test-slow` runs the ignored test.

mod common;

use std::collections::HashMap;
use std::convert::Infallible;

use common::{estimate, score};
use queens_core::CountMethod::{Exact, Smc, Tempering};
use queens_core::Piece::{Queen, Semiqueen, Superqueen};
use queens_core::{
    Blocked, CountMethod, CountSetting, Piece, Puzzle, Queens, Quota, SampleMethod, Shape,
    Variation,
};
use queens_driver::{Boards, Control, Goal};

fn board(n: usize, piece: Piece, wrap: bool, queens: Option<usize>) -> Puzzle {
    let mut variation = Variation::default();
    (variation.piece, variation.wrap) = (piece, wrap);
    variation.queens = queens.map_or(Quota::Usual, Quota::Exactly);
    Puzzle::new(Shape::Board, n).with_variation(variation)
}

/// With a pin, and two neighbouring rows that have only a few cells.
fn structured(puzzle: Puzzle) -> Puzzle {
    let n = puzzle.n();
    let closed = (4..n as u32).flat_map(|column| [[1, column], [2, column - 3]]);
    let pins = Queens::new(Shape::Board, n, vec![[n as u32 - 1, 5, 0]]).unwrap();
    puzzle.with_pins(Some(pins.into())).with_blocked(Some(Blocked::new(n, closed).unwrap().into()))
}

fn counted(puzzle: Puzzle) -> (Puzzle, f64) {
    let count = estimate(&CountSetting::of(&puzzle, Exact), Goal::Replicas(1), 0).exact.unwrap();
    (puzzle, count as f64)
}

/// The share of the seeds whose ±1.96 errors cover the truth, and their mean score.
fn calibration(puzzle: &Puzzle, method: CountMethod, count: f64, seeds: u64) -> [f64; 2] {
    let setting = CountSetting::of(puzzle, method);
    let scores =
        (0..seeds).map(|seed| score(&estimate(&setting, Goal::Error(0.05), seed), count.ln()));
    let sums = scores
        .fold([0.0; 2], |[covered, sum], it| [covered + f64::from(it.abs() <= 1.96), sum + it]);
    sums.map(|sum| sum / seeds as f64)
}

/// OEIS A007705, A051223, A099152 and A006717, and exact counts of structured boards. Each kind of
/// population is among them.
fn known() -> Vec<(Puzzle, f64)> {
    vec![
        (board(23, Queen, true, None), 128_850_048.0),
        (board(26, Superqueen, false, None), 286_022_102_245_804.0),
        (board(13, Superqueen, false, None), 1876.0),
        (board(21, Semiqueen, false, None), 11_271_715_349_614_463.0),
        (board(25, Semiqueen, true, None), 41_609_568_918_940_625.0),
        counted(board(9, Queen, false, Some(7))),
        counted(structured(board(15, Superqueen, false, None))),
        counted(structured(board(13, Semiqueen, false, None))),
        counted(structured(board(19, Queen, true, None))),
        counted(structured(board(11, Superqueen, true, Some(7)))),
    ]
}

/// The mean score must be within 4 of its own standard errors of 0. A count that is 5% off must fail.
#[test]
fn smc_has_no_bias_and_agrees_with_tempering() {
    for (puzzle, count) in known() {
        let [_, bias] = calibration(&puzzle, Smc, count, 25);
        assert!(bias.abs() < 0.8, "{bias} for {puzzle:?}");
    }
    assert!(calibration(&known()[1].0, Smc, 1.05 * known()[1].1, 25)[1].abs() > 0.8);
    for puzzle in [
        board(13, Queen, true, None),
        board(16, Superqueen, false, None),
        board(70, Semiqueen, false, None),
        structured(board(20, Queen, false, Some(17))),
    ] {
        let [first, second] = [Smc, Tempering]
            .map(|method| estimate(&CountSetting::of(&puzzle, method), Goal::Error(0.05), 0));
        assert!(first.distance(&second).unwrap().abs() < 4.0, "{first:?} {second:?}");
    }
}

/// From 89 to 99% of 200 seeds, and a mean score within 0.25, which is 3.5 of its standard errors.
#[test]
#[ignore = "slow"]
fn error_bars_cover_the_truth() {
    let by_smc = known().into_iter().chain([(board(31, Queen, true, None), 13_404_947_681_712.0)]);
    let by_tempering = known()
        .into_iter()
        .filter(|(puzzle, _)| !puzzle.variation().wrap && puzzle.pins().is_none());
    for (method, (puzzle, count)) in
        by_smc.map(|it| (Smc, it)).chain(by_tempering.map(|it| (Tempering, it)))
    {
        let [covered, bias] = calibration(&puzzle, method, count, 200);
        println!(
            "{method} {} {:?}: coverage {covered:.3}, mean score {bias:+.3}",
            puzzle.n(),
            puzzle.variation()
        );
        assert!((0.89..=0.99).contains(&covered) && bias.abs() < 0.25);
    }
}

fn collect(boards: &Boards) -> Vec<Vec<u32>> {
    let mut all = Vec::new();
    let keep = |more: &[Vec<u32>]| {
        all.extend_from_slice(more);
        Ok::<(), Infallible>(())
    };
    boards.run(&Control::default(), |columns, buffer| buffer.push(columns.to_vec()), keep).unwrap();
    all
}

/// By how many of its standard deviations χ² passes its mean.
fn chi_square_score(samples: &[Vec<u32>], solutions: &[Vec<u32>]) -> f64 {
    let mut counts: HashMap<_, f64> = solutions.iter().map(|solution| (solution, 0.0)).collect();
    samples.iter().for_each(|sample| *counts.get_mut(sample).expect("a solution") += 1.0);
    let (expected, freedom) =
        (samples.len() as f64 / counts.len() as f64, counts.len() as f64 - 1.0);
    let chi_square: f64 = counts.values().map(|count| (count - expected).powi(2) / expected).sum();
    (chi_square - freedom) / (2.0 * freedom).sqrt()
}

/// Within 4 standard deviations. Samples that favour a tenth of the solutions must fail.
#[test]
fn samples_are_uniform() {
    use SampleMethod::{Chain, Exact, Smc};
    for (puzzle, methods) in [
        (board(11, Queen, true, None), &[Exact, Smc][..]),
        (board(12, Superqueen, false, None), &[Exact, Smc]),
        (board(6, Semiqueen, false, None), &[Exact, Smc, Chain]),
        (structured(board(7, Queen, false, Some(6))), &[Exact, Smc]),
        (board(5, Superqueen, false, Some(3)), &[Exact, Smc, Chain]),
    ] {
        let solutions = collect(&Boards::all_of(puzzle.clone(), false));
        for &method in methods {
            let count = 10 * solutions.len();
            let mut samples = collect(&Boards::sample_of(puzzle.clone(), method, count as u64, 0));
            assert!(chi_square_score(&samples, &solutions).abs() < 4.0, "{method} {puzzle:?}");
            samples.extend(solutions[..count / 100].iter().cycle().take(count / 7).cloned());
            assert!(chi_square_score(&samples, &solutions) > 4.0, "{method} {puzzle:?}");
        }
    }
}
