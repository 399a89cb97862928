//! The settings of `sweep` and `solve`: a cross product, with only the flags each method uses.

use std::num::NonZeroU64;

use itertools::Itertools;
use queens_core::{MAX_STEPS, Method, Parameter, Setting, Shape, Start};
use queens_driver::{Race, Sweep, Tracing};
use serde_json::Value;

use super::given::read_from;
use super::instance::{read_puzzles, read_shape, read_sizes};
use super::reader::Reader;
use super::variation::as_asked;
use super::{Command, MAX_SETTINGS, measuring, read_seed, schedules};
use crate::error::{Result, usage};
use crate::options::values::{OrAuto, named, or_auto, whole};
use crate::options::{MethodOption, OF_SEARCHES};

pub(super) const MAX_JOBS: u64 = 1_000_000_000;
/// Every chain's board is stored.
const MAX_SWEEP_N: usize = 10_000_000;
/// A running chain's trace takes 32 bytes of disk for each point.
const MAX_TRACE_POINTS: u64 = 10_000_000;
const MAX_RACERS: u64 = 100_000;

/// Multiplies the settings that use an option by its values. If none does, the flag stays unread,
/// and is refused later if it was given.
fn vary(
    reader: &mut Reader<'_>,
    grid: Vec<Setting>,
    option: &MethodOption<Setting>,
) -> Result<Vec<Setting>> {
    let takes_measure = measuring::takes_measure(&grid);
    let applies = |setting: &Setting| {
        option.applies_to(setting)
            && (option.parameter != Some(Parameter::Measure) || takes_measure(setting))
    };
    let users = || grid.iter().filter(|setting| applies(setting));
    let Some(first) = users().next() else { return Ok(grid) };
    // A value is held as a setting that has it.
    let parse = or_auto(|text| {
        let mut holder = first.clone();
        (option.parse)(&mut holder, text).map(|()| holder)
    });
    let mut holders = match option.parameter {
        Some(Parameter::Schedule) => schedules::read(reader, parse)?,
        Some(Parameter::Betas) => {
            let list = measuring::read_betas(reader)?;
            list.iter()
                .map(|text| parse(text).map_err(|why| usage!("‹betas›: {why}")))
                .try_collect()?
        }
        _ => reader.repeats(option.key, parse)?,
    };
    if holders.is_empty() {
        holders.push(OrAuto(users().map(option.value).all_equal().then(|| first.clone())));
    }
    let spelt =
        holders.into_iter().map(|OrAuto(it)| (it.as_ref().map_or("auto".into(), option.value), it));
    let (values, holders): (Vec<Value>, Vec<_>) = spelt.unique_by(|value| value.0.clone()).unzip();
    if grid.len().saturating_mul(values.len()) > MAX_SETTINGS {
        return Err(usage!("the sweep has more than {MAX_SETTINGS} settings; split it"));
    }
    if !matches!(&values[..], [only] if option.omits(only)) {
        reader.write_down(option.key, values.into());
    }
    let mut varied = Vec::new();
    for setting in &grid {
        for holder in if applies(setting) { &holders[..] } else { &[None] } {
            let variant = varied.push_mut(setting.clone());
            holder.iter().for_each(|holder| (option.copy)(variant, holder));
        }
    }
    Ok(varied)
}

fn read_grid(reader: &mut Reader<'_>) -> Result<Vec<Setting>> {
    let shape = read_shape(reader)?;
    let (sizes, file) = read_sizes(reader, shape)?;
    reader.write_down("cube", (shape == Shape::Cube).into());
    let usual = if reader.command() == Command::Solve { Method::Auto } else { Method::Metropolis };
    let methods = reader.list("method", usual, named)?;
    // A size that is out of range is refused before any file is read for it.
    for (&n, &method) in sizes.iter().cartesian_product(&methods) {
        Setting::new(shape, n, method).check()?;
    }
    let puzzles = read_puzzles(reader, shape, &sizes, file)?;
    let from = read_from(reader, &puzzles)?;
    let mut grid = Vec::new();
    for (puzzle, &method) in puzzles.iter().cartesian_product(&methods) {
        grid.push_mut(Setting::of(puzzle, method)).from = from.clone();
    }
    for option in OF_SEARCHES {
        grid = vary(reader, grid, option)?;
    }
    grid.iter().try_for_each(Setting::check).map_err(|why| as_asked(reader, why))?;
    grid.iter().try_for_each(measuring::check)?;
    Ok(grid)
}

/// What a flag failed to apply to, for the message that refuses it.
pub(super) fn describe_choice(grid: &[Setting]) -> String {
    let methods = grid.iter().map(|setting| setting.method).unique().join(" or ");
    format!("the {methods} method on a {}", grid[0].shape)
}

pub(super) fn read_sweep(reader: &mut Reader<'_>) -> Result<Sweep> {
    let grid = read_grid(reader)?;
    if let Some(large) = grid.iter().find(|setting| setting.n > MAX_SWEEP_N) {
        return Err(usage!(
            "a sweep takes boards up to N = {MAX_SWEEP_N}, not {}; use solve",
            large.n
        ));
    }
    let most_chains = MAX_JOBS / grid.len() as u64;
    let mut sweep = Sweep::new(grid, reader.one("chains", 100, whole(1..=most_chains))?);
    sweep.seed = read_seed(reader)?;
    if let OrAuto(Some(gap)) =
        reader.one("trace-every", OrAuto(None), or_auto(whole(0..=MAX_STEPS)))?
    {
        sweep.tracing = NonZeroU64::new(gap).map_or(Tracing::Off, Tracing::Every);
        let longest = sweep.settings.iter().map(|setting| setting.max_steps).max().unwrap_or(0);
        if gap > 0 && longest / gap > MAX_TRACE_POINTS {
            return Err(usage!(
                "‹trace-every› {gap} could record more than {MAX_TRACE_POINTS} of a chain's \
                 {longest} steps; raise it, or lower ‹max-steps›"
            ));
        }
    }
    Ok(sweep)
}

pub(super) fn read_race(reader: &mut Reader<'_>, threads: usize) -> Result<Race> {
    let Ok([mut setting]) = <[Setting; 1]>::try_from(read_grid(reader)?) else {
        return Err(usage!("solve takes one size; use sweep for several"));
    };
    // A time limit takes the place of the usual budget, unless the schedule spans the budget.
    let (is_timed, profile) =
        (reader.has("time-limit") && !setting.is_paced_by_budget(), setting.profile());
    if !reader.has("max-steps") && (is_timed || profile.is_open_ended) {
        setting.max_steps = MAX_STEPS;
    }
    // Threads may add racers only where the clock decides anyway: with no budget, a search from
    // lattices has its solution at once, in the first chain, or else runs out of time.
    let clock_decides =
        !reader.has("max-steps") && setting.start == Start::Lattice && setting.from.is_none();
    let usual =
        profile.racers.max(if profile.racers > 1 && clock_decides { threads as u64 } else { 1 });
    let mut race = Race::new(setting);
    race.seed = read_seed(reader)?;
    race.chains = match (
        reader.given("chain", whole(0..=MAX_JOBS))?,
        reader.given("chains", whole(1..=MAX_RACERS))?,
    ) {
        (Some(_), Some(_)) => {
            return Err(usage!("‹chain› runs one chain, so it cannot go with ‹chains›"));
        }
        (Some(chain), None) => chain..chain + 1,
        (None, chains) => 0..chains.unwrap_or(usual),
    };
    Ok(race)
}
