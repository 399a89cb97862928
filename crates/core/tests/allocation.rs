//! Nothing allocates in a step.

mod common;

use allocation_counter::measure;
use queens_core::{CountMethod, CountSetting, Counter, Method, Search, Setting, Shape};

#[test]
fn the_counter_sees_an_allocation() {
    assert_eq!(measure(|| drop(std::hint::black_box(vec![0u8; 10]))).count_total, 1);
}

#[test]
fn the_steps_of_a_search_allocate_nothing() {
    let others = [
        Setting::new(Shape::Board, 100_000, Method::Auto),
        Setting::new(Shape::Board, 500, Method::Exact),
        Setting::new(Shape::Board, 3, Method::MinConflicts),
        Setting::new(Shape::Cube, 5, Method::Tempering),
        Setting::new(Shape::Cube, 30, Method::Auto),
    ];
    for setting in common::chains().into_iter().chain(others) {
        let mut search = Search::new(&setting, 0).unwrap();
        let allocations = measure(|| _ = search.advance(50_000)).count_total;
        assert_eq!((allocations, search.steps()), (0, 50_000), "{setting:?}");
    }
}

#[test]
fn a_longer_ladder_allocates_no_more() {
    let allocations = |n, steps| {
        let mut setting = CountSetting::new(n, CountMethod::Tempering);
        setting.ladder_steps = Some(steps);
        let mut ladder = Counter::new(&setting, 0, &|| true).unwrap().unwrap().start(0);
        measure(|| assert!(ladder.advance(steps / 2).is_none())).count_total
    };
    assert_eq!(
        [allocations(30, 100_000), allocations(30, 3_000_000), allocations(200, 3_000_000)],
        [0; 3]
    );
}
