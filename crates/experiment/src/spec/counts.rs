//! The settings of `count`.

use std::fmt::Display;

use itertools::Itertools;
use queens_core::{CountMethod, CountSetting, MAX_STEPS, Parameter};
use queens_driver::{Count, Goal};

use super::instance::{Cells, Instance, read_sizes};
use super::read_seed;
use super::reader::{Reader, typed};
use super::values::{OrAuto, Parsed, named, or_auto, real, relative_error, switch, whole};
use crate::error::{Result, usage};

const DEFAULT_ERROR: f64 = 0.05;
const MAX_REPLICAS: u64 = 100_000_000;

/// The count, and a description of its methods for the message that refuses a flag.
pub(super) fn read_count(reader: &mut Reader<'_>) -> Result<(Count, String)> {
    let (sizes, file) = read_sizes(reader)?;
    let mut methods = reader.list("method", CountMethod::Auto, named)?;
    let mut options = CountSetting::new(1, CountMethod::Auto);
    let stepping = &mut options.stepping;
    read_option(reader, &methods, Parameter::Delta, &mut stepping.delta, real)?;
    read_option(reader, &methods, Parameter::Samples, &mut stepping.samples, whole(1..=MAX_STEPS))?;
    let has_last_beta = is_used(&methods, Parameter::BetaMax);
    let last_betas = match has_last_beta {
        true => read_last_betas(reader, sizes.len())?,
        false => vec![None; sizes.len()],
    };
    read_option(reader, &methods, Parameter::Restart, &mut stepping.restart, switch)?;
    if has_last_beta && reader.one("calibrate", false, switch)? {
        match methods.len() {
            1 => methods.push(CountMethod::Auto),
            _ => reader.has_no_effect("calibrate", ": with a second method, β* is always reported"),
        }
    }
    let (mut particles, mut steps) = (OrAuto(None), OrAuto(None));
    let up_to = |most| or_auto(whole(1..=most));
    read_option(reader, &methods, Parameter::Population, &mut particles, up_to(u32::MAX.into()))?;
    read_option(reader, &methods, Parameter::LadderSteps, &mut steps, up_to(MAX_STEPS))?;
    read_option(reader, &methods, Parameter::Force, &mut options.force, switch)?;
    (options.population, options.ladder_steps) = (particles.0.map(|it| it as usize), steps.0);

    let cells = Cells::read(reader, sizes[0], file)?;
    let mut settings = Vec::new();
    for (&n, beta_max) in sizes.iter().zip(last_betas) {
        let mut setting = options.clone();
        (setting.n, setting.stepping.beta_max) = (n, beta_max);
        Instance { pins: setting.pins, blocked: setting.blocked } = cells.on_board(n)?;
        for &method in &methods {
            setting.method = method;
            settings.push(setting.clone());
        }
    }
    // An exact count has no goal to set, so it leaves those flags unread.
    let is_exact = methods.iter().all(|method| method.pieces().is_some());
    let goal = if is_exact { Goal::Replicas(1) } else { read_goal(reader)? };
    let mut count = Count::new(settings, goal)?;
    count.seed = read_seed(reader)?;
    Ok((count, format!("the {} method", methods.iter().join(" or "))))
}

fn is_used(methods: &[CountMethod], parameter: Parameter) -> bool {
    methods.iter().any(|method| method.uses(parameter))
}

/// An option that none of the methods uses stays unread, and is refused later if it was given.
fn read_option<T: Display + Copy>(
    reader: &mut Reader<'_>,
    methods: &[CountMethod],
    parameter: Parameter,
    value: &mut T,
    parse: impl Fn(&str) -> Parsed<T>,
) -> Result<()> {
    if is_used(methods, parameter) {
        *value = reader.one(parameter.name(), *value, parse)?;
    }
    Ok(())
}

/// β* for each of so many sizes.
fn read_last_betas(reader: &mut Reader<'_>, sizes: usize) -> Result<Vec<Option<f64>>> {
    let lists = reader
        .all("beta-max", |text| text.split(',').map(or_auto(real)).collect::<Parsed<Vec<_>>>())?;
    let betas = match lists.concat() {
        given if given.len() == sizes => given,
        given if given.len() <= 1 => vec![given.first().copied().unwrap_or(OrAuto(None)); sizes],
        given => {
            return Err(usage!(
                "‹beta-max› has {} values; give one, or one for each size ({sizes}), smallest first",
                given.len()
            ));
        }
    };
    let spelled =
        betas.iter().all_equal_value().map_or_else(|_| betas.iter().map(typed).collect(), typed);
    reader.write_down("beta-max", spelled);
    Ok(betas.into_iter().map(|beta| beta.0).collect())
}

fn read_goal(reader: &mut Reader<'_>) -> Result<Goal> {
    match (reader.has("error"), reader.has("replicas")) {
        (true, true) => Err(usage!("give either ‹error› or ‹replicas›, not both")),
        (false, true) => reader.one("replicas", 1, whole(1..=MAX_REPLICAS)).map(Goal::Replicas),
        (_, false) => reader.one("error", DEFAULT_ERROR, relative_error).map(Goal::Error),
    }
}
