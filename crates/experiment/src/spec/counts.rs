//! The settings of `count`.

use itertools::Itertools;
use queens_core::{CountMethod, CountSetting, MAX_STEPS};
use queens_driver::{Count, Goal};

use super::given::PinCells;
use super::read_seed;
use super::reader::{Reader, typed};
use super::values::{OrAuto, Parsed, named, or_auto, real, relative_error, switch, whole};
use crate::error::{Result, usage};

const DEFAULT_ERROR: f64 = 0.05;
const MAX_REPLICAS: u64 = 100_000_000;

/// The count, and a description of its methods for the message that refuses a flag.
pub(super) fn read_count(reader: &mut Reader<'_>) -> Result<(Count, String)> {
    let sizes = reader.sizes()?;
    let mut methods = reader.list("method", CountMethod::Auto, named)?;
    let mut options = CountSetting::new(1, CountMethod::Auto);
    let mut last_betas = vec![None; sizes.len()];
    if methods.contains(&CountMethod::Stepping) {
        let stepping = &mut options.stepping;
        stepping.delta = reader.one("delta", stepping.delta, real)?;
        stepping.samples = reader.one("samples", stepping.samples, whole(1..=MAX_STEPS))?;
        last_betas = read_last_betas(reader, sizes.len())?;
        stepping.restart = reader.one("restart", false, switch)?;
        if reader.one("calibrate", false, switch)? && methods.len() == 1 {
            methods.push(CountMethod::Auto);
        }
    }
    if methods.contains(&CountMethod::Smc) || methods.contains(&CountMethod::Auto) {
        let particles =
            reader.one("population", OrAuto(None), or_auto(whole(1..=u32::MAX.into())))?;
        options.population = particles.0.map(|particles| particles as usize);
    }
    if methods.contains(&CountMethod::Tempering) {
        options.ladder_steps =
            reader.one("ladder-steps", OrAuto(None), or_auto(whole(1..=MAX_STEPS)))?.0;
    }
    if methods.contains(&CountMethod::Exact) {
        options.force = reader.one("force", false, switch)?;
    }

    let pins = PinCells::read(reader, sizes[0])?;
    let mut settings = Vec::new();
    for ((&n, beta_max), &method) in sizes.iter().zip(last_betas).cartesian_product(&methods) {
        let mut setting = options.clone();
        setting.stepping.beta_max = beta_max;
        (setting.n, setting.method, setting.pins) = (n, method, pins.on_board(n)?);
        settings.push(setting);
    }
    // An exact count has no goal to set, so it leaves those flags unread.
    let goal = if methods == [CountMethod::Exact] { Goal::Replicas(1) } else { read_goal(reader)? };
    let mut count = Count::new(settings, goal)?;
    count.seed = read_seed(reader)?;
    Ok((count, format!("the {} method", methods.iter().join(" or "))))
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
