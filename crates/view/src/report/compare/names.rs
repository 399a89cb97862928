//! Naming settings by the options in which they differ.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use queens_core::Start;
use queens_experiment::Label;
use serde_json::{Map, Value, json};

use crate::report::differences::{Abridger, differs};

/// The keys of a label that are the question, its size or its run, and no way to answer it.
const NOT_OPTIONS: [&str; 5] = ["n", "problem", "pins", "seed", "setting"];

/// The options that tell some settings apart, as `(key, text)` for each. Each comes with its run.
pub(super) fn options(settings: &[(usize, &Label)]) -> Vec<Vec<(String, String)>> {
    let labels = || settings.iter().map(|&(_, label)| label);
    let fields = |label: &Label| match json!(label) {
        Value::Object(mut fields) => {
            // The usual number of queens follows from the size.
            if label.puzzle().is_some_and(|it| it.queens() == it.shape().queens(it.n())) {
                fields.shift_remove("queens");
            }
            fields
        }
        _ => Map::new(),
    };
    let all = labels().map(fields).collect_vec();
    let mut options = vec![Vec::new(); all.len()];
    for name in
        all.iter().flat_map(Map::keys).unique().filter(|name| !NOT_OPTIONS.contains(&name.as_str()))
    {
        let values = || all.iter().map(|own| own.get(name).filter(|value| !value.is_null()));
        let differs = match name.as_str() {
            "max_steps" => has_budgets(settings),
            _ => differs(labels().map(|label| label.method).zip(values())),
        };
        let (key, abridger) =
            (name.replace('_', "-"), Abridger::of(values().filter_map(|value| value?.as_str())));
        for ((own, label), value) in options.iter_mut().zip(labels()).zip(values()) {
            // What is built from a lattice always says so.
            let is_lattice = label.search().is_some_and(|search| search.start == Start::Lattice);
            let value = value.filter(|_| differs || (is_lattice && key == "start"));
            own.extend(value.map(|value| (key.clone(), spell(&key, value, &abridger))));
        }
    }
    options
}

/// Whether a run has two budgets for one size and method. The default budget varies with those,
/// which makes no new name.
fn has_budgets(settings: &[(usize, &Label)]) -> bool {
    let budgets =
        settings.iter().map(|&(run, label)| ((run, label.n, label.method), label.max_steps));
    !budgets.unique().map(|(kind, _)| kind).all_unique()
}

fn spell(key: &str, value: &Value, abridger: &Abridger<'_>) -> String {
    match value {
        Value::Bool(true) => key.to_owned(),
        Value::Bool(false) => format!("no {key}"),
        Value::String(text) if ["method", "schedule"].contains(&key) => {
            abridger.short(text).to_owned()
        }
        Value::String(text) => format!("{key} {}", abridger.short(text)),
        number => format!("{key} {number}"),
    }
}

/// Distinct names, numbered as they first appear.
#[derive(Default)]
pub(super) struct Names(HashMap<String, usize>);

impl Names {
    pub(super) fn number(&mut self, name: String) -> usize {
        let next = self.0.len();
        *self.0.entry(name).or_insert(next)
    }

    pub(super) fn by_number(self) -> BTreeMap<usize, String> {
        self.0.into_iter().map(|(name, number)| (number, name)).collect()
    }
}
