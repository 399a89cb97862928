//! A job is a value: neither blocks, nor saving, nor the vector path changes its sequence of states.

mod common;

use std::cell::Cell;

use queens_core::{
    Accept, CountMethod, CountSetting, Counter, Ending, Method, Piece, Puzzle, Quota, Search,
    Shape, Simd,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn saved_and_restored<T: Serialize + DeserializeOwned>(value: &T) -> T {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    ciborium::from_reader(&bytes[..]).unwrap()
}

#[test]
fn a_search_in_saved_blocks_equals_one_in_a_single_block() {
    for mut setting in common::chains().into_iter().chain(common::other_searches()) {
        // Enough for `auto` to pass through each kind of attempt.
        setting.max_steps = if setting.method == Method::Auto { 300_000 } else { 80_000 };
        let mut whole = Search::new(&setting, 5).unwrap();
        whole.advance(u64::MAX);

        setting.simd = Simd::Portable;
        let mut pieces = Search::new(&setting, 5).unwrap();
        for (turn, block) in [1, 7, 64, 1000, 0, 333].into_iter().cycle().enumerate() {
            if pieces.advance(block).is_some() {
                break;
            }
            if turn % 25 == 3 {
                pieces = saved_and_restored(&pieces);
            }
        }
        let state = |s: &Search| {
            (s.ending(), s.steps(), s.accepted(), s.reading(), s.current(), s.best(), s.rungs())
        };
        assert!(state(&whole) == state(&pieces), "{setting:?}");
        let reading = whole.reading();
        assert_eq!(
            (setting.objective_of(&whole.current()), setting.objective_of(&whole.best())),
            (reading.energy, reading.best_energy)
        );
        assert!(whole.steps() > 0, "{setting:?}");
    }
}

#[test]
fn seeds_and_chain_numbers_give_different_searches() {
    let setting = &common::chains()[3];
    let board = |seed, chain| {
        queens_core::Launcher::new(setting, seed, &|| true).unwrap().unwrap().start(chain).current()
    };
    assert_eq!(board(1, 0), board(1, 0));
    assert_ne!(board(1, 0), board(0, 1));
    assert_ne!(board(1, 0), board(1, 1));
}

fn counter(setting: &CountSetting) -> Counter {
    Counter::new(setting, 5, &|| true).unwrap().unwrap()
}

#[test]
fn a_replica_in_saved_blocks_equals_one_in_a_single_block() {
    let ordinary = [
        (CountMethod::Smc, 70, None, 11),
        (CountMethod::Smc, 70, common::pins(70, &[[5, 3]]), 37),
        (CountMethod::Smc, 410, None, 61),
        (CountMethod::Tempering, 12, None, 20_011),
        (CountMethod::Tempering, 200, None, 900_001),
        (CountMethod::Stepping, 12, None, 1777),
        (CountMethod::Exact, 14, None, 2),
        (CountMethod::Exact, 17, None, 5),
        (CountMethod::Exact, 12, common::pins(12, &[[5, 3]]), 50),
    ];
    let ordinary = ordinary.map(|(method, n, pins, block)| {
        (method, Puzzle::new(Shape::Board, n).with_pins(pins), block)
    });
    let varied = [
        (CountMethod::Smc, 70, (Piece::Superqueen, false, Quota::Usual), 11),
        (CountMethod::Smc, 23, (Piece::Queen, true, Quota::Usual), 3),
        (CountMethod::Smc, 14, (Piece::Queen, false, Quota::Exactly(11)), 97),
        (CountMethod::Exact, 15, (Piece::Superqueen, false, Quota::Usual), 61),
    ];
    let varied = varied.map(|(method, n, rules, block)| {
        (method, common::varied(Shape::Board, n, rules, false), block)
    });
    for (method, puzzle, block) in ordinary.into_iter().chain(varied) {
        let mut setting = CountSetting::of(&puzzle, method);
        setting.stepping.samples = 10;
        let counter = counter(&setting);
        let (mut pieces, mut blocks) = (counter.start(3), 0);
        let replica = loop {
            match pieces.advance(block) {
                Some(replica) => break replica,
                None => (pieces, blocks) = (saved_and_restored(&pieces), blocks + 1),
            }
        };
        assert!(blocks > 2, "{method} took only {blocks} blocks");
        assert_eq!(counter.start(3).advance(u64::MAX), Some(replica), "{method}");
    }
}

#[test]
fn every_vector_path_gives_the_same_population() {
    for n in [5, 16, 63, 64, 65, 200, 600] {
        let estimate = |&simd: &Simd| {
            let mut setting = CountSetting::new(n, CountMethod::Smc);
            (setting.simd, setting.population) = (simd, Some(32));
            counter(&setting).start(0).advance(u64::MAX).unwrap().ln_count.unwrap().to_bits()
        };
        let estimates: Vec<u64> =
            common::vector_paths::vector_paths().iter().map(estimate).collect();
        assert!(estimates.iter().all(|&bits| bits == estimates[0]), "N = {n}: {estimates:?}");
    }
}

#[test]
fn a_guide_is_the_same_however_its_tasks_are_shared_out() {
    let (setting, most_tasks) = (CountSetting::new(700, CountMethod::Smc), Cell::new(0));
    let backwards = |tasks: usize, run: &(dyn Fn(usize) + Sync)| {
        most_tasks.set(tasks.max(most_tasks.get()));
        (0..tasks).rev().for_each(run);
    };
    let shared = Counter::new_in_parallel(&setting, 5, &backwards, &|| true).unwrap().unwrap();
    assert_eq!(shared.start(0).advance(u64::MAX), counter(&setting).start(0).advance(u64::MAX));
    assert!(most_tasks.get() > 2);
}

#[test]
fn a_budget_only_ends_a_chain_unless_it_defines_the_schedule() {
    let after_500_steps = |schedule: &str, accept, max_steps| {
        let setting = common::setting(Shape::Board, 200, Method::Metropolis, |s| {
            (s.schedule, s.accept, s.max_steps) = (schedule.parse().unwrap(), accept, max_steps);
        });
        let mut search = Search::new(&setting, 4).unwrap();
        search.advance(500);
        search.current()
    };
    let is_same = |schedule, accept| {
        after_500_steps(schedule, accept, 1000) == after_500_steps(schedule, accept, 1 << 40)
    };
    assert!(is_same("constant:8", Accept::Metropolis) && is_same("reheat", Accept::HeatBath));
    assert!(is_same("linear:from=1,to=9", Accept::Greedy));
    assert!(!is_same("linear:from=1,to=9", Accept::Metropolis));
    assert_eq!(
        after_500_steps("reheat", Accept::Greedy, 1000),
        after_500_steps("log", Accept::Greedy, 1000)
    );
}

#[test]
fn a_measurement_takes_all_its_steps_and_keeps_its_solution() {
    let setting = common::setting(Shape::Board, 10, Method::Tempering, |s| {
        (s.measure, s.max_steps) = (true, 123_457);
    });
    let mut search = Search::new(&setting, 0).unwrap();
    assert_eq!((search.advance(u64::MAX), search.steps()), (Some(Ending::Solved), 123_457));
    assert_eq!(search.best().energy(), 0);
}

#[test]
fn every_vector_path_gives_the_same_exact_count() {
    for &simd in common::vector_paths::vector_paths() {
        for (n, solutions) in [(1, 1), (4, 2), (9, 352), (13, 73_712)] {
            let mut setting = CountSetting::new(n, CountMethod::Exact);
            setting.simd = simd;
            let counter = counter(&setting);
            let piece = |piece| counter.start(piece).advance(u64::MAX).unwrap().exact.unwrap();
            assert_eq!((0..Counter::PIECES).map(piece).sum::<u64>(), solutions, "{simd}");
        }
    }
}
