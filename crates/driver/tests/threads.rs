//! Threads and shards never change a result, and limits stop the work.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use queens_core::{CountMethod, CountSetting, Ending, Method, Setting, Shape};
use queens_driver::{
    Control, Count, Goal, Halt, Ledger, Race, Store, Sweep, SweepOutcome, Tracing,
};

fn threads(count: usize) -> Control {
    Control::default().with_threads(count.try_into().unwrap())
}

fn outcomes(sweep: &Sweep, control: &Control) -> Vec<SweepOutcome> {
    let store = Mutex::new(Vec::new());
    assert_eq!(sweep.run(control, &store).unwrap(), None);
    let mut outcomes = store.into_inner().unwrap();
    outcomes.iter_mut().for_each(|outcome| outcome.seconds = 0.0);
    outcomes.sort_by_key(|outcome| outcome.job);
    outcomes
}

fn mixed_sweep() -> Sweep {
    let settings = [(20, Method::Metropolis), (300, Method::Auto), (30, Method::Tempering)];
    Sweep::new(settings.map(|(n, method)| Setting::new(Shape::Board, n, method)).into(), 10)
}

#[test]
fn a_sweep_is_the_same_on_any_threads_and_in_shards() {
    let mut sweep = mixed_sweep();
    let alone = outcomes(&sweep, &threads(1));
    assert!(alone.iter().map(|outcome| outcome.job).eq(0..30));
    for count in [2, 7] {
        assert_eq!(format!("{:?}", outcomes(&sweep, &threads(count))), format!("{alone:?}"));
    }
    let mut shared = Vec::new();
    for shard in ["0/4", "1/4", "2/4", "3/4"] {
        sweep.shard = shard.parse().unwrap();
        shared.extend(outcomes(&sweep, &threads(2)));
    }
    shared.sort_by_key(|outcome| outcome.job);
    assert_eq!(format!("{shared:?}"), format!("{alone:?}"));
}

/// Seventy threads start jobs that the count turns out not to need.
#[test]
fn a_count_is_the_same_on_any_threads() {
    let settings = [(25, CountMethod::Smc), (10, CountMethod::Tempering), (9, CountMethod::Auto)];
    let count = Count::new(
        settings.map(|(n, method)| CountSetting::new(n, method)).into(),
        Goal::Error(0.015),
    )
    .unwrap();
    let results = |control| {
        let (ledger, store) = (Ledger::new(&count), Mutex::new(Vec::new()));
        assert_eq!(count.run(&control, &ledger, &store).unwrap(), None);
        let mut jobs: Vec<u64> = store.into_inner().unwrap().iter().map(|it| it.job).collect();
        jobs.sort_unstable();
        let estimates = ledger.estimates().into_iter().flatten();
        (estimates.map(|(e, _)| (e.ln_count, e.std_error, e.replicas)).collect::<Vec<_>>(), jobs)
    };
    let alone = results(threads(1));
    assert!(alone.0[0].2 > 32, "the test needs more than one wave");
    assert_eq!([results(threads(2)), results(threads(70))], [alone.clone(), alone]);
}

#[test]
fn the_winner_of_a_race_is_the_chain_that_a_sweep_finds_fastest() {
    let setting = Setting::new(Shape::Board, 200, Method::Metropolis);
    let chains = outcomes(&Sweep::new(vec![setting.clone()], 12), &threads(2));
    let fastest = chains.iter().min_by_key(|chain| chain.steps).unwrap();
    let mut race = Race::new(setting);
    race.chains = 0..12;
    for count in [1, 2, 7] {
        let finish = race.run(&threads(count)).unwrap().unwrap();
        assert_eq!(
            (finish.chain, finish.steps, &finish.queens),
            (fastest.chain, fastest.steps, &fastest.best)
        );
    }
}

#[test]
fn traces_have_the_steps_asked_for_and_default_ones_stay_bounded() {
    let mut hot = Setting::new(Shape::Board, 100, Method::Metropolis);
    hot.schedule = "constant:1".parse().unwrap();
    let steps = |max_steps, tracing| {
        let mut sweep = Sweep::new(vec![hot.clone()], 1);
        (sweep.settings[0].max_steps, sweep.tracing) = (max_steps, tracing);
        let chain = outcomes(&sweep, &threads(1)).remove(0);
        assert_eq!(chain.ending, Ending::StepLimit);
        assert!(chain.trace.last().is_none_or(|last| last.reading == chain.reading));
        chain.trace.iter().map(|point| point.step).collect::<Vec<_>>()
    };
    assert_eq!(steps(2500, Tracing::Every(1000.try_into().unwrap())), [0, 1000, 2000, 2500]);
    assert_eq!(steps(2500, Tracing::Off), []);
    for max_steps in [1000, 3_000_000] {
        assert!((250..330).contains(&steps(max_steps, Tracing::Bounded).len()));
    }
}

#[test]
fn limits_stop_work_that_would_never_end() {
    let mut endless = Setting::new(Shape::Board, 3, Method::Metropolis);
    endless.max_steps = queens_core::MAX_STEPS;
    let limited = || Control::default().with_time_limit(Duration::from_millis(50));
    let (sweep, store) = (Sweep::new(vec![endless.clone()], 3), Mutex::new(Vec::new()));
    assert_eq!(sweep.run(&limited(), &store).unwrap(), Some(Halt::TimeLimit));
    let interrupted = Control::default().with_interrupt(Arc::new(AtomicBool::new(true)));
    assert_eq!(sweep.run(&interrupted, &store).unwrap(), Some(Halt::Interrupted));
    assert!(store.into_inner().unwrap().is_empty());

    let finish = Race::new(endless).run(&limited()).unwrap().unwrap();
    assert_eq!((finish.ending, finish.halt), (None, Some(Halt::TimeLimit)));
    let count =
        Count::new(vec![CountSetting::new(20, CountMethod::Smc)], Goal::Error(1e-9)).unwrap();
    let (ledger, store) = (Ledger::new(&count), Mutex::new(Vec::new()));
    assert_eq!(count.run(&interrupted, &ledger, &store).unwrap(), Some(Halt::Interrupted));
    assert!(ledger.estimates()[0].is_none());
    // On a busy machine, one limit may pass before any replica ends.
    while ledger.progress().done < 100 {
        assert_eq!(count.run(&limited(), &ledger, &store).unwrap(), Some(Halt::TimeLimit));
    }
    let (estimate, meets_goal) = ledger.estimates().remove(0).unwrap();
    assert!(!meets_goal && !ledger.is_complete() && estimate.std_error > Some(1e-9));
    assert_eq!(ledger.progress().done, store.into_inner().unwrap().len() as u64);
}

#[test]
fn a_panic_on_one_thread_stops_the_others() {
    struct PanicsAtFirstJob;
    impl Store<SweepOutcome> for PanicsAtFirstJob {
        type Error = ();
        fn record(&self, outcome: SweepOutcome) -> Result<(), ()> {
            assert_ne!(outcome.job, 0);
            Ok(())
        }
    }
    let mut endless = Setting::new(Shape::Board, 3, Method::Metropolis);
    endless.max_steps = queens_core::MAX_STEPS;
    let sweep = Sweep::new(vec![Setting::new(Shape::Board, 8, Method::Auto), endless], 1);
    let control = threads(2).with_time_limit(Duration::from_secs(60));
    assert!(catch_unwind(AssertUnwindSafe(|| sweep.run(&control, &PanicsAtFirstJob))).is_err());
    assert_eq!(control.halt(), None, "only the time limit ended the other thread");
}
