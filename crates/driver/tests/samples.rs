//! Lists and samples. `scripts/test-slow` runs the ignored test.

mod common;

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;

use common::families::{masked, ring};
use common::{EXACT, estimate};
use queens_core::{Blocked, CountMethod, Launcher, Method, Queens, SampleMethod, Setting, Shape};
use queens_driver::{Boards, Control, Goal, Listed};

fn board(n: usize) -> Setting {
    Setting::new(Shape::Board, n, Method::Auto)
}

fn collect(boards: &Boards, threads: usize) -> (Vec<Vec<u32>>, Listed) {
    let (control, mut all) =
        (Control::default().with_threads(threads.try_into().unwrap()), Vec::new());
    let keep = |more: &[Vec<u32>]| {
        all.extend_from_slice(more);
        Ok::<(), Infallible>(())
    };
    let listed =
        boards.run(&control, |columns, buffer| buffer.push(columns.to_vec()), keep).unwrap();
    assert_eq!(listed.boards, all.len() as u64);
    (all, listed)
}

fn sample(setting: &Setting, method: SampleMethod, count: u64) -> Vec<Vec<u32>> {
    collect(&Boards::sample(setting.clone(), method, count, 0), 2).0
}

/// The first solutions of so many searches.
fn first_hits(n: usize, method: Method, count: u64) -> Vec<Vec<u32>> {
    let mut setting = Setting::new(Shape::Board, n, method);
    setting.schedule = format!("constant:{}", (n as f64).ln() + 2.0).parse().unwrap();
    let launcher = Launcher::new(&setting, 0, &|| true).unwrap().unwrap();
    let solve = |chain| {
        let mut search = launcher.start(chain);
        search.advance(u64::MAX);
        search.best().columns().unwrap().to_vec()
    };
    (0..count).map(solve).collect()
}

/// By how many of its standard deviations χ² over all the solutions passes its mean.
fn chi_square_score(samples: &[Vec<u32>], solutions: usize) -> f64 {
    let mut counts = HashMap::<_, f64>::new();
    samples.iter().for_each(|columns| *counts.entry(columns).or_default() += 1.0);
    assert!(
        counts.keys().all(|columns| Queens::from_columns(columns.to_vec()).unwrap().energy() == 0)
    );
    let (expected, freedom) = (samples.len() as f64 / solutions as f64, solutions as f64 - 1.0);
    let chi_square =
        counts.values().map(|count| count * count).sum::<f64>() / expected - samples.len() as f64;
    (chi_square - freedom) / (2.0 * freedom).sqrt()
}

/// With pins and blocked cells the populations are resampled, split or pruned before their endgame.
#[test]
#[cfg_attr(debug_assertions, ignore = "needs a release build")]
fn samples_from_populations_pass_a_chi_square_test() {
    let ring = ring(13, &[[1, 3], [5, 10], [10, 6]]);
    let striped = masked("stripes", 14, |row, column| (row + 2 * column) % 5 < 3);
    for instance in [masked("empty", 10, |_, _| true), ring, striped] {
        let mut setting = board(instance.puzzle.n());
        setting.blocked = instance.puzzle.blocked().cloned();
        let solutions = collect(&Boards::all(setting.clone(), false), 2).0;
        let samples = sample(&setting, SampleMethod::Smc, 4000);
        assert!(samples.iter().all(|sample| solutions.contains(sample)));
        let score = chi_square_score(&samples, solutions.len());
        println!("{}: {} solutions, {score:.1}", instance.name, solutions.len());
        assert!(score.abs() < 3.5, "{}: {score}", instance.name);
    }
}

#[test]
fn samples_pass_a_chi_square_test_and_first_hits_do_not() {
    for n in 8..=10 {
        let (solutions, count) = (EXACT[n - 1] as usize, 15_000);
        let scores = [
            sample(&board(n), SampleMethod::Exact, count),
            sample(&board(n), SampleMethod::Chain, count),
            first_hits(n, Method::Metropolis, count),
            first_hits(n, Method::Auto, count),
        ]
        .map(|samples| chi_square_score(&samples, solutions));
        println!("N = {n}: {scores:.1?}");
        assert_eq!(scores.map(|score| score.abs() < 3.5), [true, true, false, false], "{scores:?}");
    }
}

#[test]
fn a_chain_is_uniform_over_the_few_solutions_of_a_crowded_board() {
    let mut setting = board(12);
    let blocked = (0..144).filter(|at| at * at % 17 < 5).map(|at| [at / 12, at % 12]);
    setting.blocked = Some(Arc::new(Blocked::new(12, blocked).unwrap()));
    let solutions = collect(&Boards::all(setting.clone(), false), 2).0.len();
    let score = chi_square_score(&sample(&setting, SampleMethod::Chain, 3000), solutions);
    println!("{solutions} solutions: {score:.1}");
    assert!((10..600).contains(&solutions) && score.abs() < 3.5, "{solutions}: {score}");
}

/// How many combined errors the share of boards with a queen on a cell lies from the ratio of the
/// pinned count to the whole. The cell's images count too, and so do those of its neighbours within
/// `reach`, whose shares are taken to be the same.
fn cell_scores(
    n: usize,
    [row, column]: [u32; 2],
    reach: u32,
    error: f64,
    samples: &[&[Vec<u32>]],
) -> Vec<f64> {
    let count = |pins: Option<Arc<Queens>>| {
        estimate(&common::setting(n, CountMethod::Smc, |s| s.pins = pins), Goal::Error(error), 0)
    };
    let (all, pinned) = (
        count(None),
        count(Queens::new(Shape::Board, n, vec![[row, column, 0]]).ok().map(Arc::new)),
    );
    let share = (pinned.ln_count.unwrap() - all.ln_count.unwrap()).exp();
    let is_near = |[r, c]: [u32; 2]| {
        let [r, c] = [r, c].map(|at| at.min(n as u32 - 1 - at));
        [[r, c], [c, r]]
            .iter()
            .any(|[r, c]| r.abs_diff(row) <= reach && c.abs_diff(column) <= reach)
    };
    let cells = (0..n * n).filter(|at| is_near([(at / n) as u32, (at % n) as u32])).count();
    let score = |boards: &&[Vec<u32>]| {
        let queens = boards.iter().flat_map(|columns| (0..).zip(columns));
        let seen = queens.filter(|&(r, &c)| is_near([r, c])).count() as f64;
        let expected = share * (cells * boards.len()) as f64;
        let count_error = all.std_error.unwrap().hypot(pinned.std_error.unwrap());
        (seen / expected - 1.0) / count_error.hypot(expected.sqrt().recip())
    };
    samples.iter().map(score).collect()
}

#[test]
fn the_share_of_samples_with_a_queen_on_a_cell_agrees_with_pinned_counts() {
    let (drawn, greedy) =
        (sample(&board(40), SampleMethod::Auto, 6000), first_hits(40, Method::Auto, 60_000));
    let scores =
        [[0, 0], [19, 19], [0, 19]].map(|cell| cell_scores(40, cell, 0, 0.007, &[&drawn, &greedy]));
    println!("{scores:.1?}");
    assert!(scores.iter().all(|score| score[0].abs() < 3.5), "{scores:?}");
    assert!(scores.iter().any(|score| score[1].abs() > 3.5), "{scores:?}");
}

#[test]
#[ignore = "slow"]
fn that_share_agrees_on_a_large_board() {
    let (drawn, greedy) =
        (sample(&board(1000), SampleMethod::Auto, 1000), first_hits(1000, Method::Auto, 1000));
    let scores = [[15, 15], [484, 484], [15, 484]]
        .map(|cell| cell_scores(1000, cell, 15, 0.015, &[&drawn, &greedy]));
    println!("{scores:.1?}");
    assert!(scores.iter().all(|score| score[0].abs() < 3.5), "{scores:?}");
    assert!(scores.iter().any(|score| score[1].abs() > 3.5), "{scores:?}");
}

#[test]
fn the_threads_change_neither_a_list_nor_its_order() {
    let sample = |n| Boards::sample(board(n), SampleMethod::Auto, 150, 3);
    for (boards, count) in
        [(Boards::all(board(13), false), 73_712), (sample(13), 150), (sample(30), 150)]
    {
        let (one, three) = (collect(&boards, 1).0, collect(&boards, 3).0);
        assert!(one == three && one.len() == count);
    }
}

#[test]
fn a_board_without_a_solution_says_so() {
    for boards in [Boards::all(board(3), false), Boards::sample(board(3), SampleMethod::Auto, 5, 0)]
    {
        assert!(collect(&boards, 2).1.is_impossible);
    }
    assert!(!collect(&Boards::all(board(1), true), 2).1.is_impossible);
}

#[test]
fn a_time_limit_or_a_failing_sink_ends_a_list_that_would_never_end() {
    let limited = Control::default().with_time_limit(std::time::Duration::from_millis(200));
    for boards in
        [Boards::all(board(30), false), Boards::sample(board(30), SampleMethod::Auto, u64::MAX, 0)]
    {
        let listed = boards.run(&limited, |_, _: &mut Vec<u8>| (), |_| Ok::<(), ()>(())).unwrap();
        assert!(listed.halt.is_some() && !listed.is_impossible);
        assert!(boards.run(&Control::default(), |_, _: &mut Vec<u8>| (), |_| Err(())).is_err());
    }
}
