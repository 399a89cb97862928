//! Pins and blocked cells in every method, against brute force.

#[path = "../src/simd/test_paths.rs"]
mod vector_paths;

use std::collections::BTreeSet;
use std::sync::Arc;

use queens_core::{
    Blocked, CountMethod, CountSetting, Counter, Ending, Listing, Method, Pool, Proof, Queens,
    Refutation, Search, Setting, Shape, Simd,
};
use queens_mcmc::Stream;
use rayon::prelude::*;

fn instance(n: usize, pins: &[[u32; 2]], blocked: &[[u32; 2]], method: Method) -> Setting {
    let mut setting = Setting::new(Shape::Board, n, method);
    let pins: Vec<_> = pins.iter().map(|&[row, column]| [row, column, 0]).collect();
    setting.pins =
        (!pins.is_empty()).then(|| Arc::new(Queens::new(Shape::Board, n, pins).unwrap()));
    setting.blocked = Some(Arc::new(Blocked::new(n, blocked.iter().copied()).unwrap()));
    setting
}

fn cells(n: usize) -> impl Iterator<Item = [u32; 2]> {
    (0..n * n).map(move |at| [(at / n) as u32, (at % n) as u32])
}

fn blocked_at_random(n: usize, share: f64, stream: &mut Stream) -> Vec<[u32; 2]> {
    cells(n).filter(|_| stream.unit() < share).collect()
}

fn images(n: usize, [row, column]: [u32; 2]) -> [[u32; 2]; 8] {
    let (up, left) = (n as u32 - 1 - row, n as u32 - 1 - column);
    [
        [row, column],
        [up, left],
        [column, up],
        [left, row],
        [row, left],
        [up, column],
        [column, row],
        [left, up],
    ]
}

fn brute_force(n: usize, pins: &[[u32; 2]], blocked: &[[u32; 2]]) -> BTreeSet<Vec<u32>> {
    (0..n as u32).fold(BTreeSet::from([Vec::new()]), |boards, row| {
        let longer = |board: Vec<u32>| {
            let fits = |&column: &u32| {
                (0..).zip(&board).all(|(r, &c)| c != column && row - r != c.abs_diff(column))
                    && pins.iter().all(|pin| pin[0] != row || pin[1] == column)
                    && !blocked.contains(&[row, column])
            };
            (0..n as u32)
                .filter(fits)
                .map(|column| [&board[..], &[column]].concat())
                .collect::<Vec<_>>()
        };
        boards.into_iter().flat_map(longer).collect()
    })
}

fn listed(setting: &Setting, distinct: bool) -> Vec<Vec<u32>> {
    let (mut listing, mut boards) = (Listing::new(setting, distinct).unwrap(), Vec::new());
    let mut lister = listing.lister();
    while !listing.is_finished() {
        for subtree in listing.subtrees(5) {
            lister.for_each(&subtree, |columns| boards.push(columns.to_vec()));
        }
    }
    boards
}

fn counting(setting: &Setting, method: CountMethod) -> CountSetting {
    let mut count = CountSetting::new(setting.n, method);
    (count.pins, count.blocked) = (setting.pins.clone(), setting.blocked.clone());
    count
}

fn estimate(setting: &CountSetting, replicas: u64, seed: u64) -> queens_core::Estimate {
    let (counter, mut pool) =
        (Counter::new(setting, seed, &|| true).unwrap().unwrap(), Pool::new(setting.method));
    for number in 0..setting.method.pieces().unwrap_or(replicas) {
        pool.add(&counter.start(number).advance(u64::MAX).unwrap(), 0.0);
    }
    pool.estimate().unwrap()
}

fn finished(setting: &Setting, seed: u64) -> Search {
    let mut search = Search::new(setting, seed).unwrap();
    search.advance(u64::MAX);
    assert_eq!(search.reading().best_energy, setting.energy_of(&search.best()));
    search
}

#[test]
fn the_status_count_and_list_of_random_instances_equal_brute_force() {
    let proofs: usize = (0..3000)
        .into_par_iter()
        .map(|seed| {
            let mut stream = Stream::for_job("instance", seed, 0);
            let (n, share, symmetry) =
                (1 + stream.below(10), 0.6 * stream.unit(), 1 << stream.below(4));
            let symmetric = |cells: Vec<[u32; 2]>| -> Vec<[u32; 2]> {
                let all =
                    cells.into_iter().flat_map(|cell| images(n, cell).into_iter().take(symmetry));
                all.collect::<BTreeSet<_>>().into_iter().collect()
            };
            let blocked = symmetric(blocked_at_random(n, share / symmetry as f64, &mut stream));
            let mut pins =
                symmetric(blocked_at_random(n, 0.8 / (n * n * symmetry) as f64, &mut stream));
            pins.retain(|pin| !blocked.contains(pin));
            let solutions = brute_force(n, &pins, &blocked);

            let setting = instance(n, &pins, &blocked, Method::Auto);
            let list = listed(&setting, false);
            assert_eq!(
                (list.len(), &BTreeSet::from_iter(list)),
                (solutions.len(), &solutions),
                "{seed}"
            );
            let count = counting(&setting, CountMethod::Exact);
            assert_eq!(estimate(&count, 0, 0).exact, Some(solutions.len() as u128), "{seed}");

            let keeps = |at: &usize| {
                [&pins, &blocked]
                    .iter()
                    .all(|set| set.iter().all(|&cell| set.contains(&images(n, cell)[*at])))
            };
            let class = |board: &Vec<u32>| {
                let image = |at| {
                    (0..).zip(board).map(|(r, &c)| images(n, [r, c])[at]).collect::<BTreeSet<_>>()
                };
                (0..8).filter(keeps).map(image).min()
            };
            let (classes, distinct) =
                (BTreeSet::from_iter(solutions.iter().map(class)), listed(&setting, true));
            assert_eq!(
                (distinct.len(), &distinct.iter().map(class).collect()),
                (classes.len(), &classes),
                "{seed}"
            );
            assert_eq!(count.distinct(solutions.len() as u128), classes.len() as u128, "{seed}");

            let mut proofs = 0;
            for method in [Method::Auto, Method::Exact] {
                let search = finished(&instance(n, &pins, &blocked, method), seed);
                let is_solution =
                    search.best().columns().is_some_and(|board| solutions.contains(board));
                let expected =
                    if solutions.is_empty() { Ending::Impossible } else { Ending::Solved };
                assert_eq!(
                    (search.ending(), is_solution),
                    (Some(expected), !solutions.is_empty()),
                    "{seed}"
                );
                if let Some(proof) = search.proof() {
                    assert_eq!(
                        (proof.verify(), search.refutation()),
                        (Ok(()), Some(Refutation::Costs))
                    );
                    proofs += 1;
                }
            }
            proofs
        })
        .sum();
    assert!(proofs > 500, "{proofs}");
}

/// These are past what the opening settles, so line costs, words and dives all take part.
#[test]
fn hard_instances_are_decided_as_a_plain_count_decides_them_on_every_vector_path() {
    let impossible = (0..120).into_par_iter().filter(|&seed| {
        let (mut stream, n) = (Stream::for_job("hard", seed, 0), 26 + seed as usize % 10);
        let mut setting = instance(
            n,
            &[],
            &blocked_at_random(n, 1.0 - 7.3 / n as f64, &mut stream),
            Method::Auto,
        );
        let (search, listing) =
            (finished(&setting, 0), &mut Listing::new(&setting, false).unwrap());
        let (mut lister, mut solutions) = (listing.lister(), 0);
        while !listing.is_finished() && solutions == 0 {
            listing
                .subtrees(1)
                .iter()
                .for_each(|subtree| lister.for_each(subtree, |_| solutions += 1));
        }
        assert_eq!(
            search.ending(),
            Some(if solutions > 0 { Ending::Solved } else { Ending::Impossible })
        );
        for &simd in vector_paths::vector_paths() {
            setting.simd = simd;
            let again = finished(&setting, 0);
            assert_eq!((again.steps(), again.best()), (search.steps(), search.best()));
        }
        solutions == 0
    });
    assert!((20..100).contains(&impossible.count()));
}

/// The solution 1, 3, 5, …, 0, 2, 4, … of side `side`, from `corner` on.
fn crowded(n: usize, side: u32, corner: u32) -> Setting {
    let columns = (1..side).step_by(2).chain((0..side).step_by(2));
    let pins: Vec<_> =
        (0..).zip(columns).map(|(row, column)| [corner + row, corner + column]).collect();
    instance(n, &pins, &[], Method::Auto)
}

#[test]
fn pins_that_crowd_the_diagonals_are_refuted_by_costs_or_completed() {
    for (n, side, corner) in [(200, 70, 0), (200, 52, 74), (1000, 400, 0), (1000, 300, 350)] {
        assert_eq!(finished(&crowded(n, side, corner), 0).proof().unwrap().verify(), Ok(()));
    }
    assert_eq!(finished(&crowded(200, 58, 0), 0).ending(), Some(Ending::Solved));
}

#[test]
fn a_budget_that_ends_the_search_for_a_proof_keeps_the_refutation() {
    let mut setting = instance(6, &[[0, 0]], &[], Method::Exact);
    setting.max_steps = 1000;
    let search = finished(&setting, 0);
    assert_eq!(
        (search.ending(), search.refutation()),
        (Some(Ending::Impossible), Some(Refutation::Search))
    );
}

#[test]
fn a_count_and_a_list_see_that_crowded_pins_have_no_solution() {
    let setting = crowded(200, 70, 0);
    assert_eq!(estimate(&counting(&setting, CountMethod::Smc), 1, 0).exact, Some(0));
    let mut listing = Listing::new(&setting, false).unwrap();
    assert!(
        listing.decide(&|tasks, run| (0..tasks).for_each(run), &|| true) && listing.is_finished()
    );
}

#[test]
fn a_damaged_or_false_proof_is_rejected() {
    let proof = finished(&crowded(200, 70, 0), 0).proof().unwrap();
    let damages: [fn(&mut Proof); 7] = [
        |proof| proof.pins.truncate(40),
        |proof| proof.columns.truncate(199),
        |proof| proof.n = 0,
        |proof| proof.pins.push([200, 0]),
        |proof| proof.differences.fill(0),
        // In 64 bits, these two would add nothing to the lines' sum.
        |proof| proof.sums[..2].fill(1 << 63),
        |proof| {
            [&mut proof.columns, &mut proof.sums].into_iter().for_each(|costs| costs.fill(u64::MAX))
        },
    ];
    for (number, damage) in damages.into_iter().enumerate() {
        let mut damaged = proof.clone();
        damage(&mut damaged);
        assert!(damaged.verify().is_err(), "damage {number}");
    }
}

#[test]
fn every_method_solves_a_board_with_blocked_cells() {
    for (n, share) in [(30, 0.4), (200, 0.01)] {
        let mut blocked = blocked_at_random(n, share, &mut Stream::for_job("", 0, 0));
        blocked.retain(|cell| *cell != [3, 4]);
        for &method in Method::all() {
            let setting = instance(n, &[[3, 4]], &blocked, method);
            let queens = finished(&setting, 0).best();
            assert!(queens.energy() == 0 && queens.columns().unwrap()[3] == 4, "{method}");
            assert!(
                queens.cells().all(|[row, column, _]| !blocked.contains(&[row, column])),
                "{method}"
            );
        }
    }
}

/// Over 100 seeds, ±1.96 errors must cover 88% or more, and hardly ever the count of a board with
/// a few more cells blocked.
#[test]
fn the_estimators_cover_the_exact_count_with_blocked_cells() {
    let blocked = blocked_at_random(16, 0.25, &mut Stream::for_job("", 1, 0));
    let setting = instance(16, &[], &blocked, Method::Auto);
    let stricter = instance(
        16,
        &[],
        &[&blocked[..], &Vec::from_iter(cells(16).step_by(37))].concat(),
        Method::Auto,
    );
    let [truth, other] = [&setting, &stricter]
        .map(|s| estimate(&counting(s, CountMethod::Exact), 0, 0).ln_count.unwrap());
    for method in [CountMethod::Smc, CountMethod::Tempering] {
        let mut count = counting(&setting, method);
        count.ladder_steps = Some(100_000);
        let estimates: Vec<_> =
            (0..100).into_par_iter().map(|seed| estimate(&count, 24, seed)).collect();
        let covering = |truth: f64| {
            estimates
                .iter()
                .filter(|e| (e.ln_count.unwrap() - truth).abs() <= 1.96 * e.std_error.unwrap())
                .count()
        };
        println!("{method}: {} of 100", covering(truth));
        assert!(
            covering(truth) >= 88 && covering(other) < 30,
            "{method}: {} {}",
            covering(truth),
            covering(other)
        );
    }
}

/// OEIS A000170 and A002562.
#[test]
fn distinct_counts_are_the_known_ones() {
    let totals =
        [1, 0, 0, 2, 10, 4, 40, 92, 352, 724, 2680, 14_200, 73_712, 365_596, 2_279_184, 14_772_512];
    let distinct = [1, 0, 0, 1, 2, 1, 6, 12, 46, 92, 341, 1787, 9233, 45_752, 285_053, 1_846_955];
    for n in 1..=16 {
        assert_eq!(
            CountSetting::new(n, CountMethod::Exact).distinct(totals[n - 1]),
            distinct[n - 1]
        );
    }
    assert_eq!(listed(&instance(13, &[], &[], Method::Auto), true).len(), 9233);
}

#[test]
fn a_pin_on_a_blocked_cell_and_a_cell_off_the_board_are_refused() {
    let refusal = instance(8, &[[2, 5]], &[[2, 5]], Method::Auto).check().unwrap_err();
    assert!(refusal.to_string().contains("2,5"));
    assert!(Blocked::new(8, [[1, 8]]).unwrap_err().to_string().contains("[1, 8]"));
}

/// From N = 12 on, the search of an empty board leaves out most of each symmetry class.
#[test]
fn the_list_of_an_empty_board_has_each_solution_once() {
    for (n, solutions, classes) in [(12, 14_200, 1787), (13, 73_712, 9233)] {
        let setting = Setting::new(Shape::Board, n, Method::Auto);
        let mut all = listed(&setting, false);
        assert_eq!((all.len(), listed(&setting, true).len()), (solutions, classes));
        all.sort_unstable();
        all.dedup();
        all.retain(|columns| Queens::from_columns(columns.clone()).unwrap().energy() == 0);
        assert_eq!(all.len(), solutions);
    }
}
