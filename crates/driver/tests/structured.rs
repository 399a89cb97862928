//! Counts, rungs and samples of instances with tight lines. Overflow checks undo the vectors, so
//! `scripts/test` runs these on a release build. `scripts/test-slow` runs the ignored test.

mod common;

use std::collections::BTreeMap;
use std::convert::Infallible;

use common::estimate;
use common::families::{Instance, corner, masked, ring, solvable};
use queens_core::{
    CountMethod, Doubt, Flaw, Launcher, Method, Pool, PooledRung, Queens, Replica, SampleMethod,
    Setting, Shape,
};
use queens_driver::{Boards, Control, Estimate, Goal};
use rayon::prelude::*;

const SEVEN: [[usize; 2]; 7] =
    [[53, 94], [67, 97], [75, 45], [46, 109], [57, 20], [59, 83], [62, 35]];
const FIVE: [[usize; 2]; 5] = [[87, 20], [55, 81], [50, 102], [92, 65], [47, 69]];

/// How many combined errors a value lies above the truth.
fn score(value: f64, error: f64, [truth, truth_error]: [f64; 2]) -> f64 {
    (value - truth) / error.hypot(truth_error).max(1e-9)
}

fn score_if_reliable(estimate: &Estimate, truth: [f64; 2]) -> Option<f64> {
    let value = estimate.ln_count.filter(|_| estimate.flaw.is_none())?;
    Some(score(value, estimate.std_error?, truth))
}

fn search(instance: &Instance, method: Method) -> Setting {
    let mut setting = Setting::new(Shape::Board, instance.puzzle.n(), method);
    setting.blocked = instance.puzzle.blocked().cloned();
    setting
}

fn rungs(instance: &Instance, ladders: u64, steps: u64) -> Vec<PooledRung> {
    let mut setting = search(instance, Method::Tempering);
    (setting.measure, setting.max_steps) = (true, steps);
    let launcher = Launcher::new(&setting, 1, &|| true).unwrap().unwrap();
    let run = |chain| {
        let mut search = launcher.start(chain);
        search.advance(u64::MAX);
        search.rungs()
    };
    let mut pool = instance.puzzle.rung_pool();
    (0..ladders).into_par_iter().map(run).collect::<Vec<_>>().iter().for_each(|it| pool.add(it));
    pool.rungs()
}

/// The score of the coldest rung, if it is called equilibrated. Z · P(E = 0) is the count, and
/// P(E = 0) is at most 1 and at least 1 − ⟨E⟩, so that brackets ln Z.
fn coldest_score(rungs: &[PooledRung], truth: [f64; 2]) -> Option<f64> {
    let coldest = rungs.last().filter(|rung| rung.doubt.is_none())?;
    let (ln_z, error) = (coldest.rung.ln_z, coldest.ln_z_error?);
    let most_excess = -(1.0 - coldest.rung.mean_energy).max(0.0).ln();
    Some(score(ln_z - (ln_z - truth[0]).clamp(0.0, most_excess), error, truth))
}

/// The scores of the rungs that are called equilibrated in both, with `long` as the truth.
fn rung_scores(short: &[PooledRung], long: &[PooledRung]) -> Vec<f64> {
    let both = short.iter().zip(long).skip(1).filter(|(a, b)| a.doubt.or(b.doubt).is_none());
    let compare = |(short, long): (&PooledRung, &PooledRung)| {
        assert_eq!(short.rung.beta, long.rung.beta);
        score(
            short.rung.ln_z,
            short.ln_z_error.unwrap(),
            [long.rung.ln_z, long.ln_z_error.unwrap()],
        )
    };
    both.map(compare).collect()
}

/// For each way of asking: how often it was tried, and the scores of what was called reliable.
#[derive(Default)]
struct Scores(BTreeMap<&'static str, (usize, Vec<f64>)>);

impl Scores {
    /// Ladders are run up to `ladders_up_to`, and long ones on every third instance.
    fn of(instances: usize, most_n: usize, ladders_up_to: usize) -> Self {
        use CountMethod::{Auto, Smc, Tempering};
        let mut all = Self::default();
        for (number, (instance, truth)) in (0..).zip(solvable(instances, most_n)) {
            let mut count = |name: &'static str, setting, goal| {
                let found = estimate(&setting, goal, 100 * number + name.len() as u64);
                all.add(name, &instance, 1, score_if_reliable(&found, truth));
            };
            count("auto", instance.setting(Auto), Goal::Error(0.05));
            count("smc × 10", instance.setting(Smc), Goal::Replicas(10));
            // What a time limit leaves is some of the first replicas.
            count("smc, cut short", instance.setting(Smc), Goal::Replicas(11 + number % 23));
            if instance.puzzle.n() > ladders_up_to {
                continue;
            }
            let mut hasty = instance.setting(Tempering);
            hasty.ladder_steps = Some(1_000_000);
            count("short ladders × 10", hasty, Goal::Replicas(10));
            if number % 3 == 0 {
                count("ladders × 10", instance.setting(Tempering), Goal::Replicas(10));
                let [short, long] = [500_000, 5_000_000].map(|steps| rungs(&instance, 10, steps));
                all.add("rungs × 10", &instance, short.len() - 1, rung_scores(&short, &long));
                all.add("coldest rungs × 10", &instance, 1, coldest_score(&long, truth));
            }
        }
        all
    }

    fn add(
        &mut self,
        name: &'static str,
        instance: &Instance,
        tried: usize,
        scores: impl IntoIterator<Item = f64>,
    ) {
        let (all_tried, reliable) = self.0.entry(name).or_default();
        let scores: Vec<f64> = scores.into_iter().collect();
        println!("{}, {name}: {scores:.1?}", instance.name);
        *all_tried += tried;
        reliable.extend(scores);
    }

    fn beyond(&self, limit: f64, shift: f64) -> usize {
        let scores = self.0.values().flat_map(|it| &it.1);
        scores.filter(|score| (**score + shift).abs() > limit).count()
    }

    fn assert_honest(&self) {
        for (name, (tried, scores)) in &self.0 {
            let beyond = |limit| scores.iter().filter(|score| score.abs() > limit).count();
            let (reliable, beyond) = (scores.len(), [2.0, 4.0, 8.0].map(beyond));
            println!("{name}: {reliable} of {tried} reliable; {beyond:?} beyond 2, 4 and 8 errors");
        }
        let allowed = self.0.values().map(|it| it.1.len()).sum::<usize>().div_ceil(100);
        assert!(self.beyond(4.0, 0.0) <= allowed && self.beyond(8.0, 0.0) == 0);
        assert!(self.beyond(4.0, 3.0) > allowed, "a bias of three errors must not pass");
        let (tried, reliable) = &self.0["auto"];
        assert!(100 * reliable.len() >= 95 * tried);
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs a release build")]
fn what_is_called_reliable_is_right_on_a_few_of_each_family() {
    Scores::of(10, 40, 20).assert_honest();
}

#[test]
#[ignore = "takes minutes"]
fn what_is_called_reliable_is_right_on_three_hundred_instances() {
    Scores::of(300, 500, 40).assert_honest();
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs a release build")]
fn auto_estimates_behind_a_tight_corner_and_counts_a_sparse_board() {
    let chosen =
        |instance: &Instance| instance.setting(CountMethod::Auto).resolve().unwrap().method;
    for (n, side) in (96..=120).map(|n| (n, 6)).chain([(200, 12), (300, 30), (2000, 4)]) {
        let cornered = masked("corner", n, |row, column| row >= side || column < side);
        assert_eq!(chosen(&cornered), CountMethod::Smc, "{side} of {n}");
        assert!(cornered.setting(CountMethod::Exact).resolve().is_err());
    }
    let found = estimate(&corner(104, 6, 0).setting(CountMethod::Auto), Goal::Error(0.05), 0);
    assert!(score_if_reliable(&found, [253.54, 0.01]).unwrap().abs() < 3.5, "{found:?}");

    let mut stream = queens_mcmc::Stream::for_job("sparse", 0, 0);
    assert_eq!(chosen(&masked("random", 30, |_, _| stream.unit() < 0.27)), CountMethod::Exact);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs a release build")]
fn tight_rows_with_too_many_ways_to_split_on_are_filled_first() {
    let instance = corner(90, 9, 0);
    let found = estimate(&instance.setting(CountMethod::Smc), Goal::Replicas(200), 0);
    assert!(score_if_reliable(&found, instance.truth()).unwrap().abs() < 3.5, "{found:?}");
    assert!(found.std_error.unwrap() < 0.06, "{found:?}");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs a release build")]
fn ladders_that_stick_in_a_ring_are_flagged_and_their_advice_works() {
    for (cells, truth) in [(&SEVEN[..], 276.10), (&FIVE[..], 284.94)] {
        let (instance, truth) = (ring(110, cells), [truth, 0.01]);
        let mut short = instance.setting(CountMethod::Tempering);
        short.ladder_steps = Some(2_700_000);
        let flaw = estimate(&short, Goal::Replicas(10), 2).flaw.unwrap();
        assert!(flaw == Flaw::FewRoundTrips && flaw.explanation().contains("smc"), "{flaw}");
        let advised = estimate(&instance.setting(CountMethod::Smc), Goal::Error(0.05), 2);
        assert!(score_if_reliable(&advised, truth).unwrap().abs() < 3.5, "{advised:?}");
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs a release build")]
fn rungs_without_round_trips_are_doubted_until_the_ladders_are_longer() {
    let stuck = rungs(&ring(110, &SEVEN), 10, 20_000_000);
    assert_eq!(stuck[stuck.len() - 1].doubt, Some(Doubt::FewRoundTrips));
    assert!(stuck[5].doubt.is_none());

    let instance = ring(30, &[[3, 20], [9, 2], [14, 27], [21, 11]]);
    let [short, long] = [100_000, 5_000_000].map(|steps| rungs(&instance, 12, steps));
    assert!(short[short.len() - 1].doubt.unwrap().explanation().ends_with("longer ladders"));
    assert!(coldest_score(&long, instance.truth()).is_some_and(|it| it.abs() < 4.0), "{long:?}");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "needs a release build")]
fn samples_visit_each_cluster_in_proportion_to_its_count() {
    const BOARDS: u64 = 1500;
    let instance = ring(24, &[[11, 19], [13, 23], [23, 10], [0, 14], [17, 22], [19, 0]]);
    let (ways, parts) = (instance.ways.as_ref().unwrap(), instance.ln_parts(4000));
    let expected = 1.0 / (1.0 + (parts[1][0] - parts[0][0]).exp());
    assert!(ways.len() == 2 && (expected - 0.5).abs() > 0.1, "{parts:?}");

    let boards = Boards::sample(search(&instance, Method::Auto), SampleMethod::Auto, BOARDS, 0);
    let is_in_first = |columns: &[u32], out: &mut Vec<bool>| {
        assert_eq!(instance.puzzle.energy_of(&Queens::from_columns(columns.to_vec()).unwrap()), 0);
        out.push(ways[0].iter().all(|&[row, column]| columns[row] as usize == column));
    };
    let mut in_first = 0;
    let keep = |more: &[bool]| {
        in_first += more.iter().filter(|it| **it).count();
        Ok::<(), Infallible>(())
    };
    boards.run(&Control::default(), is_in_first, keep).unwrap();
    // Four errors, where picking the clusters evenly would be twenty off.
    let error = (expected * (1.0 - expected) / BOARDS as f64).sqrt();
    assert!((in_first as f64 / BOARDS as f64 - expected).abs() < 4.0 * error, "{in_first}");
}

#[test]
fn ladders_that_spread_far_more_than_their_steps_allow_are_flagged() {
    let flaw = |spread: f64| {
        let (mut pool, mut ladder) = (Pool::new(CountMethod::Tempering), Replica::default());
        for sign in [1.0, -1.0].repeat(8) {
            (ladder.ln_count, ladder.drift) = (Some(200.0 + sign * spread), Some(sign));
            pool.add(&ladder, 0.0);
        }
        pool.estimate().unwrap().flaw
    };
    assert_eq!([0.5, 2.7].map(flaw), [None, Some(Flaw::Scattered)]);
}
