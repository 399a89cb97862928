//! Known counts, and a way to compare estimates with them.
#![allow(dead_code)]

pub(crate) mod families;

use queens_core::{CountMethod, CountSetting};
use queens_driver::{Control, Count, Estimate, Goal};

/// OEIS A000170, from N = 1.
pub(crate) const EXACT: [u128; 27] = [
    1,
    0,
    0,
    2,
    10,
    4,
    40,
    92,
    352,
    724,
    2680,
    14_200,
    73_712,
    365_596,
    2_279_184,
    14_772_512,
    95_815_104,
    666_090_624,
    4_968_057_848,
    39_029_188_884,
    314_666_222_712,
    2_691_008_701_644,
    24_233_937_684_440,
    227_514_171_973_736,
    2_207_893_435_808_352,
    22_317_699_616_364_044,
    234_907_967_154_122_528,
];

pub(crate) fn ln_exact(n: usize) -> f64 {
    (EXACT[n - 1] as f64).ln()
}

pub(crate) fn setting(
    n: usize,
    method: CountMethod,
    change: impl FnOnce(&mut CountSetting),
) -> CountSetting {
    let mut setting = CountSetting::new(n, method);
    change(&mut setting);
    setting
}

pub(crate) fn estimate(setting: &CountSetting, goal: Goal, seed: u64) -> Estimate {
    let mut count = Count::new(vec![setting.clone()], goal).unwrap();
    count.seed = seed;
    count.estimate(&Control::default()).unwrap().remove(0).unwrap()
}

/// How many of its own standard errors an estimate lies above `truth`.
pub(crate) fn score(estimate: &Estimate, truth: f64) -> f64 {
    (estimate.ln_count.unwrap() - truth) / estimate.std_error.unwrap()
}
