//! Telling the settings of a run apart: what they share is said once, and the rest gets columns.

use std::collections::HashMap;

use itertools::Itertools;
use queens_experiment::Label;
use serde_json::Value;

use super::layout::{Column, fits, paragraph, table};
use crate::output::{counted, grouped};

/// A table that is spelt out can have thousands of rows.
const LONGEST_VALUE: usize = 66;

const BUDGET: &str = "max steps";

/// The method, or the option at this position in every label.
#[derive(Clone, Copy, PartialEq)]
struct Field(Option<usize>);

impl Field {
    fn all(label: &Label) -> impl Iterator<Item = Self> + use<> {
        let method = label.puzzle().map(|_| Self(None));
        method.into_iter().chain((0..label.options().len()).map(|at| Self(Some(at))))
    }

    fn name(self, label: &Label) -> String {
        self.0.map_or("method", |at| &label.options()[at].name).replace('_', " ")
    }

    /// `None` if it does not apply.
    fn value(self, label: &Label) -> Option<String> {
        let Some(at) = self.0 else { return Some(label.method.to_owned()) };
        match &label.options()[at].value {
            Value::Bool(is_on) => Some(if *is_on { "yes" } else { "no" }.to_owned()),
            Value::String(text) => Some(shortened(text)),
            other => other.as_u64().map(grouped).or_else(|| Some(other.as_f64()?.to_string())),
        }
    }
}

fn shortened(text: &str) -> String {
    if text.len() <= LONGEST_VALUE {
        return text.to_owned();
    }
    let [head, tail] = [LONGEST_VALUE / 2, text.len() - LONGEST_VALUE / 2 + 1];
    format!(
        "{}…{}",
        &text[..text.floor_char_boundary(head)],
        &text[text.ceil_char_boundary(tail)..]
    )
}

/// The labels of a table's rows. There is at least one.
pub(super) struct Settings<'a> {
    labels: &'a [&'a Label],
    differing: Vec<Field>,
}

impl<'a> Settings<'a> {
    /// Budgets that follow from size and method alone get a column only with `all_budgets`.
    pub(super) fn new(labels: &'a [&'a Label], all_budgets: bool) -> Self {
        let kinds = labels.iter().map(|label| (label.n, label.method));
        let budgets = kinds.clone().zip(labels.iter().map(|label| label.max_steps));
        let has_budgets = all_budgets || budgets.unique().count() > kinds.unique().count();
        let differs = |field: &Field| {
            let is_same = labels.iter().filter_map(|label| field.value(label)).all_equal();
            let is_derived =
                labels[0].puzzle().is_some() && field.name(labels[0]) == BUDGET && !has_budgets;
            !is_same && !is_derived
        };
        Self { labels, differing: Field::all(labels[0]).filter(differs).collect() }
    }

    /// What all the settings share.
    pub(super) fn heading(&self) -> Vec<String> {
        let first = self.labels[0];
        let shared = Field::all(first).filter_map(|field| {
            let text =
                self.labels.iter().filter_map(|label| field.value(label)).all_equal_value().ok()?;
            let is_usual =
                field.0.is_some_and(|at| self.labels.iter().any(|it| it.options()[at].is_usual));
            let name = field.name(first);
            (!is_usual).then(|| if text == "yes" { name.clone() } else { format!("{name} {text}") })
        });
        let cells = [(first.pins, "pin"), (first.blocked, "blocked cell")].into_iter();
        let cells = cells.filter(|kind| kind.0 > 0).map(|(number, noun)| counted(number, noun));
        paragraph("", &[first.problem.to_owned()].into_iter().chain(cells).chain(shared).join(", "))
    }

    /// What tells one setting from the others.
    pub(super) fn name(&self, label: &Label) -> String {
        let options = Some(self.options(label)).filter(|text| !text.is_empty());
        [format!("N = {}", label.n)].into_iter().chain(options).join(", ")
    }

    fn options(&self, label: &Label) -> String {
        let spell = |field: &Field| Some(format!("{} {}", field.name(label), field.value(label)?));
        self.differing.iter().filter_map(spell).join(", ")
    }

    /// A table of the settings and their `results`, which may be too wide.
    pub(super) fn spelt_table(&self, results: &[Column]) -> Vec<String> {
        let column = |field: &Field| {
            let values = self.labels.iter().map(|it| field.value(it).unwrap_or_else(|| "-".into()));
            Column::text(&field.name(self.labels[0]), values)
        };
        let columns: Vec<_> = self.differing.iter().map(column).collect();
        table([&self.sizes()].into_iter().chain(&columns).chain(results))
    }

    fn sizes(&self) -> Column {
        Column::numbers("N", self.labels.iter().map(|label| label.n.to_string()))
    }

    /// The same table, but if it is too wide the settings get numbers, which a list explains.
    pub(super) fn table(&self, results: &[Column]) -> Vec<String> {
        let lines = self.spelt_table(results);
        if fits(&lines) || self.differing.is_empty() {
            return lines;
        }
        let (labels, sizes) = (|| self.labels.iter().copied(), self.sizes());
        let as_given = labels().sorted_by_key(|label| label.setting);
        let variants: Vec<_> = as_given.map(|label| self.options(label)).unique().collect();
        let numbers: HashMap<_, u64> = variants.iter().zip(1..).collect();
        let keys = labels().map(|label| format!("#{}", numbers[&self.options(label)]));
        let mut lines = table([&sizes, &Column::text("", keys)].into_iter().chain(results));
        let key = |(text, number): (&String, u64)| paragraph(&format!("#{number}  "), text);
        lines.extend(variants.iter().zip(1..).flat_map(key));
        lines
    }
}
