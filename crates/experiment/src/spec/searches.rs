//! The settings of `sweep` and `solve`: a cross product, with only the flags each method uses.

use std::num::NonZeroU64;

use itertools::Itertools;
use queens_core::{MAX_STEPS, Method, Parameter, Setting, Shape};
use queens_driver::{Race, Sweep, Tracing};

use super::given::{PinCells, read_from};
use super::reader::Reader;
use super::values::{OrAuto, Parsed, named, or_auto, real, switch, whole};
use super::{Command, read_seed};
use crate::error::{Result, usage};

const MAX_SETTINGS: usize = 100_000;
const MAX_JOBS: u64 = 1_000_000_000;
/// Every chain's board is stored, and its trace is held in memory until it ends.
const MAX_SWEEP_N: usize = 10_000_000;
const MAX_TRACE_POINTS: u64 = 10_000_000;
const MAX_RACERS: u64 = 100_000;
/// Racers for `auto` in a cube, unless there are more threads.
const CUBE_RACERS: u64 = 8;

/// Multiplies the settings that `applies` to by the values of a flag. If it applies to none, the
/// flag stays unread, and is refused later if it was given.
fn vary<T: std::fmt::Display + PartialEq + Copy>(
    (reader, grid): (&mut Reader<'_>, &mut Vec<Setting>),
    key: &'static str,
    applies: impl Fn(&Setting) -> bool,
    parse: impl Fn(&str) -> Parsed<T>,
    field: impl Fn(&mut Setting) -> &mut T,
) -> Result<()> {
    let defaults =
        grid.iter_mut().filter(|setting| applies(setting)).map(|setting| *field(setting));
    let default = match defaults.dedup().at_most_one() {
        Ok(None) => return Ok(()),
        Ok(default) => OrAuto(default),
        Err(_) => OrAuto(None),
    };
    let values = reader.list(key, default, or_auto(parse))?;
    if grid.len().saturating_mul(values.len()) > MAX_SETTINGS {
        return Err(usage!("the sweep has more than {MAX_SETTINGS} settings; split it"));
    }
    for setting in std::mem::take(grid) {
        let values = if applies(&setting) { &values[..] } else { &[OrAuto(None)] };
        for value in values {
            let mut variant = setting.clone();
            value.0.into_iter().for_each(|value| *field(&mut variant) = value);
            grid.push(variant);
        }
    }
    Ok(())
}

/// As [`vary`], for an option that only some methods use.
fn vary_option<T: std::fmt::Display + PartialEq + Copy>(
    context: (&mut Reader<'_>, &mut Vec<Setting>),
    parameter: Parameter,
    parse: impl Fn(&str) -> Parsed<T>,
    field: impl Fn(&mut Setting) -> &mut T,
) -> Result<()> {
    vary(context, parameter.name(), |setting| setting.uses(parameter), parse, field)
}

fn read_grid(reader: &mut Reader<'_>) -> Result<Vec<Setting>> {
    let sizes = reader.sizes()?;
    let shape = if reader.one("cube", false, switch)? { Shape::Cube } else { Shape::Board };
    let usual = if reader.command() == Command::Solve { Method::Auto } else { Method::Metropolis };
    let methods = reader.list("method", usual, named)?;
    let mut grid = Vec::new();
    for (&n, &method) in sizes.iter().cartesian_product(&methods) {
        grid.push(Setting::new(shape, n, method));
        grid[grid.len() - 1].check()?;
    }

    let pins =
        if shape == Shape::Board { PinCells::read(reader, sizes[0])? } else { PinCells::NONE };
    let from = read_from(reader, shape, &sizes)?;
    for setting in &mut grid {
        (setting.pins, setting.from) = (pins.on_board(setting.n)?, from.clone());
    }
    vary_option((reader, &mut grid), Parameter::Schedule, named, |it| &mut it.schedule)?;
    vary_option((reader, &mut grid), Parameter::Accept, named, |it| &mut it.accept)?;
    vary(
        (reader, &mut grid),
        "max-steps",
        |_| true,
        whole(0..=MAX_STEPS),
        |setting| &mut setting.max_steps,
    )?;
    vary_option((reader, &mut grid), Parameter::Space, named, |it| &mut it.space)?;
    vary_option((reader, &mut grid), Parameter::Start, named, |it| &mut it.start)?;
    vary_option((reader, &mut grid), Parameter::Shuffle, real, |it| &mut it.shuffle)?;
    vary_option((reader, &mut grid), Parameter::Torus, switch, |it| &mut it.torus)?;
    grid.iter().try_for_each(Setting::check)?;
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
    let is_timed = reader.has("time-limit")
        && !(setting.uses(Parameter::Schedule) && setting.schedule.spans_budget());
    if !reader.has("max-steps")
        && (is_timed || matches!(setting.method, Method::Auto | Method::Exact))
    {
        setting.max_steps = MAX_STEPS;
    }
    let is_cube_auto = (setting.shape, setting.method) == (Shape::Cube, Method::Auto);
    let usual = if is_cube_auto { CUBE_RACERS.max(threads as u64) } else { 1 };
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
