use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::super::testing::{measured, sampled};
use super::*;

fn contenders(summaries: &[SweepSummary]) -> Vec<usize> {
    Standing::of(&summaries.iter().collect_vec()).remove(0).contenders
}

fn unsolved(chains: u64, total_steps: u64, energy: f64, error: f64) -> SweepSummary {
    let mut summary = SweepSummary::default();
    (summary.chains, summary.total_steps) = (chains, total_steps);
    (summary.mean_best_energy, summary.mean_best_energy_error) = (Some(energy), Some(error));
    summary
}

/// Of 2,000 sweeps, 2.3% are 46, with a spread of 7.
#[test]
fn among_equal_settings_a_given_one_is_rarely_called_behind() {
    let mut random = Pcg64::seed_from_u64(1);
    for (settings, chains) in [(2, 3), (2, 100), (10, 10), (30, 30)] {
        let (mut wrong, mut wrong_with_small_errors) = (0, 0);
        for _ in 0..2000 {
            let mut sweep =
                (0..settings).map(|_| sampled(8, chains, 1.0, &mut random)).collect_vec();
            wrong += u32::from(!contenders(&sweep).contains(&0));
            for own in &mut sweep {
                own.steps_per_solution_error =
                    own.steps_per_solution_error.map(|error| error / 3.0);
            }
            wrong_with_small_errors += u32::from(!contenders(&sweep).contains(&0));
        }
        assert!(wrong <= 67, "{settings} of {chains}: {wrong}");
        assert!(wrong_with_small_errors > 67, "{settings} of {chains}: {wrong_with_small_errors}");
    }
}

#[test]
fn a_setting_that_is_twice_as_fast_wins() {
    let mut random = Pcg64::seed_from_u64(2);
    let mut wins =
        || contenders(&[2.0, 1.0, 3.0].map(|mean| sampled(8, 100, mean, &mut random))) == [1];
    assert!((0..200).filter(|_| wins()).count() > 190);
}

#[test]
fn steps_lead_only_where_they_are_of_one_kind() {
    let mut sweep = [1.0, 2.0].map(|cost| measured(8, 50, cost, Some(0.1)));
    assert_eq!(Standing::of(&sweep.each_ref())[0].measure, Measure::Steps);
    sweep[1].label.method = "another";
    assert_eq!(Standing::of(&sweep.each_ref())[0].measure, Measure::Seconds);
}

#[test]
fn a_gap_that_a_drifting_machine_could_make_wins_by_steps_alone() {
    let by_steps_and_seconds = |slower: f64| {
        let sweep = [1.0, slower].map(|cost| measured(8, 2000, cost, Some(0.005)));
        Standing::of(&sweep.each_ref()).iter().map(|own| own.contenders.len()).collect_vec()
    };
    assert_eq!(by_steps_and_seconds(1.1), [1, 2]);
    assert_eq!(by_steps_and_seconds(1.3), [1, 1]);
}

#[test]
fn nothing_wins_without_errors() {
    assert_eq!(contenders(&[measured(8, 1, 1e6, None), measured(8, 1, 1.0, None)]), [1, 0]);
}

#[test]
fn chains_that_begin_solved_win_or_tie() {
    let (free, dear) = (|| measured(8, 20, 0.0, Some(0.0)), measured(8, 20, 9.0, Some(1.0)));
    assert_eq!(contenders(&[dear, free(), free()]), [1, 2]);
}

#[test]
fn a_lucky_solution_does_not_beat_none() {
    let solving = |solved: u64| {
        let cost = 2e7 / solved as f64;
        let mut summary = measured(8, 20, cost, Some(cost / (solved as f64).sqrt()));
        summary.solved = solved;
        summary
    };
    let none = || unsolved(20, 20_000_000, 3.0, 0.1);
    assert_eq!(contenders(&[none(), solving(2)]), [1, 0]);
    assert_eq!(contenders(&[none(), solving(15)]), [1]);
}

#[test]
fn without_a_solution_energy_decides() {
    let sweep = [50.0, 40.0, 40.5].map(|energy| unsolved(30, 1, energy, 0.4));
    let expected =
        Standing { measure: Measure::Energy, ranked: vec![1, 2, 0], contenders: vec![1, 2] };
    assert_eq!(Standing::of(&sweep.each_ref()), [expected]);
    assert_eq!(contenders(&[unsolved(2, 1, 6.0, 0.0), unsolved(2, 1, 5.0, 0.0)]), [1, 0]);
}
