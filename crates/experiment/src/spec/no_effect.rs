//! Warnings for settings that apply to the method, and that other settings leave with no effect.
//!
//! A setting that no chosen method has is an error instead, and one that affects only a part of a
//! sweep is neither.

use itertools::Itertools;
use queens_core::{CountSetting, Parameter, Setting};
use queens_driver::{Count, Race};

use super::Running;
use super::reader::Reader;

pub(super) fn of_count(reader: &mut Reader<'_>, count: &Count, running: &Running, is_shard: bool) {
    let settings = count.settings();
    if !settings.iter().any(|setting| setting.method.uses(Parameter::Population)) {
        reader.has_no_effect("population", ": ‹method=auto› counts these sizes exactly");
    }
    if settings.iter().all(|setting| setting.method.pieces().is_some()) {
        // A shard is refused without `replicas`, whatever the method turns out to be.
        let keys = ["error", "seed"].into_iter().chain((!is_shard).then_some("replicas"));
        keys.for_each(|key| reader.has_no_effect(key, ": every size is counted exactly"));
    }
    if settings.iter().all(|setting| setting.method.pieces().is_none()) {
        reader.has_no_effect("distinct", ": no size is counted exactly");
    }
    let needs_force = |setting: &CountSetting| {
        let mut unforced = setting.clone();
        unforced.force = false;
        unforced.resolve().is_err()
    };
    // The largest size is the likeliest to need it.
    if settings[0].force && !settings.iter().rev().any(needs_force) {
        reader.has_no_effect("force", ": these counts are short enough without it");
    }
    if is_shard && running.json {
        reader.has_no_effect("json", " on one shard of a count, which has no estimate to print");
    }
}

pub(super) fn of_searches(reader: &mut Reader<'_>, grid: &[Setting]) {
    if grid.iter().all(|setting| setting.max_steps == 0) {
        for key in ["schedule", "accept", "shuffle", "trace-every"] {
            reader.has_no_effect(key, " with ‹max-steps=0›");
        }
        return;
    }
    let scheduled = || grid.iter().filter(|setting| setting.uses(Parameter::Schedule));
    let cold_rules = scheduled().map(|it| it.accept).filter(|rule| !rule.is_thermal()).unique();
    let rules = cold_rules.map(|rule| format!("‹accept={rule}›")).join(" or ");
    if rules.is_empty() {
        return;
    }
    if !scheduled().any(|setting| setting.accept.is_thermal()) {
        reader.has_no_effect("schedule", format_args!(": there is no temperature with {rules}"));
    } else if !scheduled().map(|setting| setting.schedule).all_equal() {
        let why = format_args!(" with {rules}, so those rows repeat each other");
        reader.has_no_effect("schedule", why);
    }
}

pub(super) fn of_race(reader: &mut Reader<'_>, race: &Race, running: &Running) {
    of_searches(reader, std::slice::from_ref(&race.setting));
    let is_alone = race.chains.end - race.chains.start == 1;
    let may_branch = race.setting.profile().branches;
    if is_alone && !may_branch && running.threads.is_some_and(|threads| threads.get() > 1) {
        reader.has_no_effect("threads", " on a single chain; race several with ‹chains›");
    }
}

pub(super) fn of_saving(reader: &mut Reader<'_>, running: &Running) {
    let periods = running.checkpoint_period.zip(running.time_limit);
    if periods.is_some_and(|(period, limit)| limit <= period) {
        reader.has_no_effect(
            "checkpoint-every",
            ": ‹time-limit› ends the run before that, and saves",
        );
    }
}
