//! Which settings can differ between the requests of one run, and what those add up to.

use itertools::Itertools;
use serde_json::Value;

use crate::folder::{AMOUNTS, Settings};
use crate::options::OF_COUNTS;
use crate::options::rules::AXES;
use crate::options::values::typed;
use crate::spec::CELL_PRICES;

/// One value for each size, so two lists are compared size by size.
pub(super) const LAST_BETAS: &str = "beta-max";
const SIZES: &str = "sizes";
/// Lists, but of the parts of one value.
const OF_CELLS: [&str; 2] = ["pin", "block"];
/// These change no job that two requests have in common.
const FREE: [&str; 4] = ["calibrate", "force", "measure", LAST_BETAS];

fn is_repeatable(key: &str, value: &Value) -> bool {
    value.is_array() && !OF_CELLS.contains(&key)
}

/// The keys in which a request cannot differ from a run, and does.
pub(super) fn clashes<'a>(
    run: &'a Settings,
    request: &'a Settings,
) -> impl Iterator<Item = &'a str> {
    request.keys().chain(run.keys()).unique().map(String::as_str).filter(|&key| {
        let (there, here) = (run.get(key), request.get(key));
        let may_differ = AMOUNTS.contains(&key)
            || FREE.contains(&key)
            || there.or(here).is_some_and(|value| is_repeatable(key, value))
            // A request leaves out the options that none of its methods has.
            || (OF_COUNTS.iter().any(|option| option.key == key) && there.and(here).is_none());
        there != here && !may_differ
    })
}

/// Every value of each repeatable setting, and the most of each amount.
pub(super) fn merged(requests: &[Settings]) -> Settings {
    let mut merged = Settings::new();
    let requests = requests.iter().map(|request| with_usual_rules(request, requests)).collect_vec();
    for (key, value) in requests.iter().flatten() {
        let so_far = merged.entry(key).or_insert_with(|| value.clone());
        if AMOUNTS.contains(&key.as_str()) {
            if (value.as_f64() > so_far.as_f64()) == (key != "error") {
                *so_far = value.clone();
            }
        } else if so_far != value {
            let items =
                |value: &Value| value.as_array().cloned().unwrap_or_else(|| vec![value.clone()]);
            let mut all = items(so_far).into_iter().chain(items(value)).unique().collect_vec();
            if key == SIZES {
                all.sort_by_key(Value::as_u64);
            }
            *so_far = if value.is_boolean() { Value::Bool(true) } else { all.into() };
        }
    }
    merged
}

/// With the defaults that it leaves out, where another of the `requests` has other values.
fn with_usual_rules(request: &Settings, requests: &[Settings]) -> Settings {
    let mut request = request.clone();
    for (key, usual) in AXES {
        if requests.iter().any(|other| other.get(key).is_some_and(Value::is_array)) {
            request.entry(key).or_insert_with(|| [typed(&usual)].into());
        }
    }
    request
}

/// In words, how a request differs from a run in one key.
pub(super) fn difference(key: &str, run: &Settings, request: &Settings) -> String {
    if key == CELL_PRICES {
        return "the prices are not the same".to_owned();
    }
    format!("{key} is {} there, but {} here", show(run.get(key)), show(request.get(key)))
}

fn show(value: Option<&Value>) -> String {
    let text = match value {
        None => "not set".to_owned(),
        Some(Value::String(text)) => text.clone(),
        Some(Value::Array(items)) => items.iter().map(|item| show(Some(item))).join(" "),
        Some(other) => other.to_string(),
    };
    if text.chars().count() > 80 { text.chars().take(79).chain(['…']).collect() } else { text }
}
