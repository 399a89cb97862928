//! The settings of `sweep` and `solve`: a cross product, with only the flags each method uses.

use std::fmt::Display;
use std::num::NonZeroU64;

use itertools::Itertools;
use queens_core::{MAX_STEPS, Method, Parameter, Setting, Shape, Start};
use queens_driver::{Race, Sweep, Tracing};

use super::given::read_from;
use super::instance::{Cells, Instance, read_sizes};
use super::reader::Reader;
use super::values::{OrAuto, Parsed, named, or_auto, real, switch, whole};
use super::{Command, read_seed, schedules};
use crate::error::{Result, usage};

const MAX_SETTINGS: usize = 100_000;
const MAX_JOBS: u64 = 1_000_000_000;
/// Every chain's board is stored.
const MAX_SWEEP_N: usize = 10_000_000;
/// A running chain's trace takes 32 bytes of disk for each point.
const MAX_TRACE_POINTS: u64 = 10_000_000;
const MAX_RACERS: u64 = 100_000;
/// Racers for `auto` in a cube.
const CUBE_RACERS: u64 = 8;

/// The settings of a sweep so far, which each repeatable flag multiplies.
struct Grid<'a, 'b> {
    reader: &'a mut Reader<'b>,
    settings: Vec<Setting>,
}

impl Grid<'_, '_> {
    /// Multiplies the settings that use an option by its values. If none does, the flag stays
    /// unread, and is refused later if it was given.
    fn vary<T: Display + PartialEq + Copy>(
        &mut self,
        parameter: Parameter,
        parse: impl Fn(&str) -> Parsed<T>,
        field: fn(&mut Setting) -> &mut T,
    ) -> Result<()> {
        let read = |reader: &mut Reader<'_>| reader.repeats(parameter.name(), or_auto(parse));
        self.multiply(parameter.name(), |setting| setting.uses(parameter), read, field)
    }

    fn multiply<T: Display + PartialEq + Copy>(
        &mut self,
        key: &str,
        applies: impl Fn(&Setting) -> bool,
        read: impl FnOnce(&mut Reader<'_>) -> Result<Vec<OrAuto<T>>>,
        field: fn(&mut Setting) -> &mut T,
    ) -> Result<()> {
        let users = self.settings.iter_mut().filter(|setting| applies(setting));
        let default = match users.map(|setting| *field(setting)).dedup().at_most_one() {
            Ok(None) => return Ok(()),
            Ok(default) => OrAuto(default),
            Err(_) => OrAuto(None),
        };
        let given = read(self.reader)?;
        let values = self.reader.write_down_list(key, default, given);
        if self.settings.len().saturating_mul(values.len()) > MAX_SETTINGS {
            return Err(usage!("the sweep has more than {MAX_SETTINGS} settings; split it"));
        }
        for setting in std::mem::take(&mut self.settings) {
            let values = if applies(&setting) { &values[..] } else { &[OrAuto(None)] };
            for value in values {
                let mut variant = setting.clone();
                value.0.into_iter().for_each(|value| *field(&mut variant) = value);
                self.settings.push(variant);
            }
        }
        Ok(())
    }
}

fn read_grid(reader: &mut Reader<'_>) -> Result<Vec<Setting>> {
    let (sizes, file) = read_sizes(reader)?;
    let shape = if reader.one("cube", false, switch)? { Shape::Cube } else { Shape::Board };
    let usual = if reader.command() == Command::Solve { Method::Auto } else { Method::Metropolis };
    let methods = reader.list("method", usual, named)?;
    let mut grid = Vec::new();
    for (&n, &method) in sizes.iter().cartesian_product(&methods) {
        grid.push(Setting::new(shape, n, method));
        grid[grid.len() - 1].check()?;
    }

    let cells = match (shape, file) {
        (Shape::Board, file) => Cells::read(reader, sizes[0], file)?,
        (Shape::Cube, None) => Cells::default(),
        (Shape::Cube, Some(_)) => return Err(usage!("‹instance› is a board; leave out ‹cube›")),
    };
    let from = read_from(reader, shape, &sizes)?;
    for of_size in grid.chunks_mut(methods.len()) {
        let instance = cells.on_board(of_size[0].n)?;
        for setting in of_size {
            Instance { pins: setting.pins, blocked: setting.blocked } = instance.clone();
            setting.from = from.clone();
        }
    }
    let mut grid = Grid { reader, settings: grid };
    let has_schedule = |setting: &Setting| setting.uses(Parameter::Schedule);
    grid.multiply("schedule", has_schedule, schedules::read, |it| &mut it.schedule)?;
    grid.vary(Parameter::Accept, named, |it| &mut it.accept)?;
    let budgets =
        |reader: &mut Reader<'_>| reader.repeats("max-steps", or_auto(whole(0..=MAX_STEPS)));
    grid.multiply("max-steps", |_| true, budgets, |it| &mut it.max_steps)?;
    grid.vary(Parameter::Space, named, |it| &mut it.space)?;
    grid.vary(Parameter::Start, named, |it| &mut it.start)?;
    grid.vary(Parameter::Shuffle, real, |it| &mut it.shuffle)?;
    grid.vary(Parameter::Torus, switch, |it| &mut it.torus)?;
    grid.vary(Parameter::Measure, switch, |it| &mut it.measure)?;
    // A run that does without these has the settings, and so the folder, that it had in format 1.
    grid.reader.forget_if("measure", false);
    grid.reader.forget_if("start", Start::Greedy);
    grid.settings.iter().try_for_each(Setting::check)?;
    Ok(grid.settings)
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

/// Whether another budget would change a chain's steps, and not only their number.
pub(crate) fn is_paced_by_budget(setting: &Setting) -> bool {
    setting.uses(Parameter::Schedule)
        && setting.accept.is_thermal()
        && setting.schedule.spans_budget()
}

pub(super) fn read_race(reader: &mut Reader<'_>, threads: usize) -> Result<Race> {
    let Ok([mut setting]) = <[Setting; 1]>::try_from(read_grid(reader)?) else {
        return Err(usage!("solve takes one size; use sweep for several"));
    };
    // A time limit takes the place of the usual budget, unless the schedule spans the budget.
    let is_timed = reader.has("time-limit") && !is_paced_by_budget(&setting);
    if !reader.has("max-steps")
        && (is_timed || matches!(setting.method, Method::Auto | Method::Exact))
    {
        setting.max_steps = MAX_STEPS;
    }
    let is_cube_auto = (setting.shape, setting.method) == (Shape::Cube, Method::Auto);
    // Threads may add racers only where the clock decides anyway: with no budget, a search from
    // lattices has its solution at once, in the first chain, or else runs out of time.
    let clock_decides =
        !reader.has("max-steps") && setting.start == Start::Lattice && setting.from.is_none();
    let usual = match (is_cube_auto, clock_decides) {
        (true, true) => CUBE_RACERS.max(threads as u64),
        (true, false) => CUBE_RACERS,
        (false, _) => 1,
    };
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
