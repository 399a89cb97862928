//! Naming settings by the options in which they differ.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use itertools::Itertools;
use queens_core::Start;
use queens_experiment::Label;
use serde_json::{Map, Value, json};

/// The keys of a label that are the question or its size, and no way to answer it.
const NOT_OPTIONS: [&str; 5] = ["n", "problem", "pins", "seed", "setting"];
const LONGEST_TEXT: usize = 72;

/// The options that tell some settings apart, as `(key, text)` for each setting.
pub(super) fn options(settings: &[(usize, &Label)]) -> Vec<Vec<(String, String)>> {
    let fields = |label| json!(label).as_object().cloned().unwrap_or_default();
    let all: Vec<Map<String, Value>> = settings.iter().map(|&(_, label)| fields(label)).collect();
    let differs = |key: &String| {
        let values = || all.iter().map(|own| own.get(key).filter(|value| !value.is_null()));
        if key == "max_steps" {
            return has_budgets(settings, &all);
        }
        // An option that one method lacks is no difference, since the methods' names are one.
        let by_method = settings.iter().map(|(_, label)| label.method).zip(values()).unique();
        !values().flatten().all_equal() || !by_method.map(|(method, _)| method).all_unique()
    };
    let keys = all.iter().flat_map(Map::keys).unique();
    let keys = keys.filter(|key| !NOT_OPTIONS.contains(&key.as_str()));
    let keys = keys.map(|key| (key, differs(key))).collect_vec();
    let spelt = |(own, (_, label)): (&Map<String, Value>, &(usize, &Label))| {
        // A cube that is built from a lattice always says so.
        let is_lattice = label.search().is_some_and(|search| search.start == Start::Lattice);
        let shown =
            keys.iter().filter(|&&(key, differs)| differs || (is_lattice && key == "start"));
        shown.filter_map(|&(key, _)| Some((key.clone(), spell(key, own.get(key)?)?))).collect()
    };
    all.iter().zip(settings).map(spelt).collect()
}

/// Whether two settings of a run differ in nothing but their budgets. The default budget varies
/// with the size and method, which makes no new name.
fn has_budgets(settings: &[(usize, &Label)], all: &[Map<String, Value>]) -> bool {
    let is_kept = |(key, _): &(&String, &Value)| !["max_steps", "setting"].contains(&key.as_str());
    let rest = all.iter().map(|own| own.iter().filter(is_kept).collect_vec());
    !settings.iter().map(|&(run, _)| run).zip(rest).all_unique()
}

fn spell(key: &str, value: &Value) -> Option<String> {
    let flag = key.replace('_', "-");
    Some(match value {
        Value::Null => return None,
        Value::Bool(true) => flag,
        Value::Bool(false) => format!("no {flag}"),
        Value::String(text) if ["method", "schedule"].contains(&key) => shortened(text),
        Value::String(text) => format!("{flag} {text}"),
        number => format!("{flag} {number}"),
    })
}

/// A table of β can run to pages. Its start and a hash of the whole tell it from the others.
pub(super) fn shortened(text: &str) -> String {
    if text.len() <= LONGEST_TEXT {
        return text.to_owned();
    }
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(text) as u32;
    format!("{}… #{hash:08x}", &text[..text.floor_char_boundary(LONGEST_TEXT / 3)])
}

/// Distinct names, numbered as they first appear.
#[derive(Default)]
pub(super) struct Names(HashMap<String, usize>);

impl Names {
    pub(super) fn number(&mut self, name: String) -> usize {
        let next = self.0.len();
        *self.0.entry(name).or_insert(next)
    }

    pub(super) fn into_list(self) -> Vec<String> {
        self.0.into_iter().sorted_by_key(|&(_, number)| number).map(|(name, _)| name).collect()
    }
}
