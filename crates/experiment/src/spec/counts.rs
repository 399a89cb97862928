//! The settings of `count`.

use itertools::Itertools;
use queens_core::{CountMethod, CountSetting, Parameter, Shape};
use queens_driver::{Count, Goal};

use super::instance::{read_puzzles, read_sizes};
use super::read_seed;
use super::reader::Reader;
use super::request::SIZES;
use super::variation::as_asked;
use crate::error::{Result, usage};
use crate::options::OF_COUNTS;
use crate::options::values::{
    OrAuto, Parsed, named, or_auto, real, relative_error, switch, typed, whole,
};

const DEFAULT_ERROR: f64 = 0.05;
const MAX_REPLICAS: u64 = 100_000_000;

/// The count, and a description of its methods for the message that refuses a flag.
pub(super) fn read_count(reader: &mut Reader<'_>) -> Result<(Count, String)> {
    let (sizes, file) = read_sizes(reader, Shape::Board)?;
    let mut methods = reader.list("method", CountMethod::Auto, named)?;
    if is_used(&methods, Some(Parameter::BetaMax)) && reader.one("calibrate", false, switch)? {
        match methods.len() {
            1 => methods.push(CountMethod::Auto),
            _ => reader.has_no_effect("calibrate", ": with a second method, β* is always reported"),
        }
    }
    let (mut options, mut last_betas) =
        (CountSetting::new(1, CountMethod::Auto), vec![None; sizes.len()]);
    // An option that none of the methods uses stays unread, and is refused later if it was given.
    for option in OF_COUNTS.iter().filter(|option| is_used(&methods, option.parameter)) {
        if option.parameter == Some(Parameter::BetaMax) {
            last_betas = read_last_betas(reader, sizes.len())?;
            continue;
        }
        let with = |text: &str| {
            let mut changed = options.clone();
            (option.parse)(&mut changed, text).map(|()| changed)
        };
        options = reader.given(option.key, with)?.unwrap_or(options);
        let value = Some((option.value)(&options)).filter(|value| !option.omits(value));
        value.into_iter().for_each(|value| reader.write_down(option.key, value));
    }

    let mut settings = Vec::new();
    for (puzzle, beta_max) in
        read_puzzles(reader, Shape::Board, &sizes, file)?.iter().zip(last_betas)
    {
        // A run stays as it began, whatever this version would choose or admit.
        let chosen = reader.request().choices.get(&puzzle.n()).copied();
        let is_admitted =
            chosen == Some(CountMethod::Exact) || reader.request().stored.contains(SIZES);
        for &method in &methods {
            let method = chosen.filter(|_| method == CountMethod::Auto).unwrap_or(method);
            let setting = settings.push_mut(CountSetting::of(puzzle, method));
            OF_COUNTS.iter().for_each(|option| (option.copy)(setting, &options));
            setting.stepping.beta_max = beta_max;
            setting.force |= is_admitted;
        }
    }
    // An exact count has no goal to set, so it leaves those flags unread.
    let is_exact = methods.iter().all(|method| method.pieces().is_some());
    let goal = if is_exact { Goal::Replicas(1) } else { read_goal(reader)? };
    let mut count = Count::new(settings, goal).map_err(|why| as_asked(reader, why))?;
    count.seed = read_seed(reader)?;
    Ok((count, format!("the {} method", methods.iter().join(" or "))))
}

fn is_used(methods: &[CountMethod], parameter: Option<Parameter>) -> bool {
    parameter.is_none_or(|parameter| methods.iter().any(|method| method.uses(parameter)))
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
