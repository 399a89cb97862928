//! Telling the settings of a run apart: what they share is said once, and the rest gets columns.

use std::collections::HashMap;

use itertools::Itertools;
use queens_core::Parameter;
use queens_experiment::Label;

use super::layout::{Column, fits, paragraph, table};
use crate::output::{counted, grouped};

/// A table that is spelt out can have thousands of rows.
const LONGEST_VALUE: usize = 66;

/// A setting's name, its value if it applies, and the value that goes without saying.
type Field = (&'static str, fn(&Label) -> Option<String>, &'static str);

const BUDGET: &str = "max steps";
const FIELDS: [Field; 9] = [
    ("method", |label| Some(label.method.to_owned()), ""),
    ("schedule", |label| label.schedule.as_deref().map(shortened), ""),
    ("accept", |label| label.accept.map(Into::into), "metropolis"),
    (BUDGET, |label| label.max_steps.map(grouped), ""),
    ("space", |label| label.space.map(Into::into), ""),
    ("start", start_of, ""),
    ("shuffle", |label| label.shuffle.map(|rho| rho.to_string()), "0"),
    ("torus", |label| label.torus.map(yes_or_no), "no"),
    ("measure", |label| Some(yes_or_no(label.measure)), "no"),
];

/// A label leaves out the usual start of min-conflicts.
fn start_of(label: &Label) -> Option<String> {
    let setting = label.search().filter(|setting| setting.uses(Parameter::Start));
    setting.map(|setting| setting.start.to_string())
}

fn yes_or_no(is_on: bool) -> String {
    if is_on { "yes" } else { "no" }.to_owned()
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
        let differs = |(name, value, _): &Field| {
            let is_same = labels.iter().filter_map(|label| value(label)).all_equal();
            !is_same && (has_budgets || *name != BUDGET)
        };
        Self { labels, differing: FIELDS.into_iter().filter(differs).collect() }
    }

    /// What all the settings share.
    pub(super) fn heading(&self) -> Vec<String> {
        let shared = FIELDS.iter().filter_map(|&(name, value, usual)| {
            let text =
                self.labels.iter().filter_map(|label| value(label)).all_equal_value().ok()?;
            let is_news = text != usual && self.differing.iter().all(|field| field.0 != name);
            is_news.then(|| if text == "yes" { name.to_owned() } else { format!("{name} {text}") })
        });
        let first = self.labels[0];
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
        let spell = |(name, value, _): &Field| Some(format!("{name} {}", value(label)?));
        self.differing.iter().filter_map(spell).join(", ")
    }

    /// A table of the settings and their `results`, which may be too wide.
    pub(super) fn spelt_table(&self, results: &[Column]) -> Vec<String> {
        let column = |&(name, value, _): &Field| {
            Column::text(name, self.labels.iter().map(|it| value(it).unwrap_or_else(|| "-".into())))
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
