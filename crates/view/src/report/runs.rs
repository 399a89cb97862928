//! The run folders of a page. Their settings are numbered in one sequence, run after run.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use queens_core::{Cell, Prices, Shape};
use queens_experiment::{Command, Error, Label, RunFolder, Status, Summaries, outline_prices};
use serde::Serialize;
use serde_json::Value;

use super::differences::{Abridger, differs};

/// Lists of sizes, pins or cells can run to millions.
const LONGEST_SETTING: usize = 400;
/// The manifest has these packed.
const BLOCKED_CELLS: &str = "blocked-cells";
const CELL_PRICES: &str = "cell-prices";

pub(super) struct Run {
    pub(super) folder: RunFolder,
    /// Its name among the runs: the end of its path that no other has. If that is one that the
    /// program made up, it is the run's own name, or else its settings that differ.
    pub(super) tag: String,
    pub(super) is_named: bool,
    /// The page's number for its setting 0.
    pub(super) first: usize,
}

/// What a run asks, whatever the size. Only runs that ask the same can be compared.
#[derive(PartialEq)]
pub(super) struct Question {
    command: Command,
    /// The name of a problem of the user's own.
    custom: Option<Value>,
    pub(super) shape: Shape,
    pub(super) pins: Vec<Cell>,
    pub(super) blocked: Vec<Cell>,
    /// In words, for each variation that it has. Those of the ordinary puzzle are empty.
    pub(super) rules: Vec<String>,
    prices: Option<Arc<Prices>>,
}

/// What the page says about a run as a whole.
#[derive(Debug, Serialize)]
pub(super) struct Heading {
    tag: String,
    pub(super) status: Status,
    version: String,
    /// Each key with its values, and whether those differ between the runs. As numbers, JavaScript
    /// would round a large seed.
    settings: Vec<(String, String, bool)>,
}

impl Heading {
    pub(super) fn of_all(runs: &[Run]) -> Vec<Self> {
        let differing = differences(&runs.iter().collect_vec());
        let heading = |(run, differing): (&Run, Vec<(String, String)>)| {
            let settings = run.settings().map(|(key, text)| {
                let differs = differing.iter().any(|other| other.0 == key);
                (key.to_owned(), cut(text), differs)
            });
            Self {
                tag: run.tag.clone(),
                status: run.folder.status().clone(),
                version: run.folder.version().to_owned(),
                settings: settings.collect(),
            }
        };
        runs.iter().zip(differing).map(heading).collect()
    }
}

/// Opens each folder once, however often it is named.
pub(super) fn open(paths: &[&Path]) -> Result<Vec<Run>, Error> {
    let whole = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let (paths, wholes): (Vec<_>, Vec<_>) =
        paths.iter().map(|&path| (path, whole(path))).unique_by(|pair| pair.1.clone()).unzip();
    let mut next = 0;
    let open = |(path, tag)| {
        let (folder, first) = (RunFolder::open(path)?, next);
        next += folder.labels().len();
        Ok(Run { folder, tag, is_named: true, first })
    };
    let mut runs =
        paths.into_iter().zip(tags(&wholes)).map(open).collect::<Result<Vec<_>, Error>>()?;
    replace_hashes(&mut runs);
    Ok(runs)
}

/// A folder that the user did not name ends in a hash of its settings, which tells a reader nothing.
fn replace_hashes(runs: &mut [Run]) {
    let is_hash = |end: &str| end.len() == 8 && end.bytes().all(|it| it.is_ascii_hexdigit());
    let spelt = differences(&runs.iter().collect_vec())
        .into_iter()
        .map(|own| own.into_iter().map(|(key, text)| format!("{key} {text}")).join(" · "));
    let spelt = spelt.collect_vec();
    let names = runs.iter().map(|run| run.folder.status().name.clone()).collect_vec();
    for (at, run) in runs.iter_mut().enumerate() {
        let name = names[at].as_ref().filter(|_| is_alone(&names, at));
        let text = Some(&spelt[at]).filter(|text| !text.is_empty() && is_alone(&spelt, at));
        let is_made_up = run.tag.rsplit_once('-').is_some_and(|(head, end)| {
            is_hash(end)
                && (names[at].is_some()
                    || head.starts_with(&format!("{}-", run.folder.status().command)))
        });
        if let Some(tag) = name.or(text).filter(|_| is_made_up) {
            (run.tag, run.is_named) = (tag.clone(), name.is_some());
        }
    }
}

fn is_alone<T: PartialEq>(all: &[T], at: usize) -> bool {
    all.iter().filter(|other| **other == all[at]).count() == 1
}

/// For each run, its settings that differ from another's, as keys and short texts.
pub(super) fn differences(runs: &[&Run]) -> Vec<Vec<(String, String)>> {
    let all = runs.iter().map(|run| run.settings().collect_vec()).collect_vec();
    let value = |at: usize, key: &str| all[at].iter().find(|own| own.0 == key).map(|own| &*own.1);
    let mut differences = vec![Vec::new(); runs.len()];
    for key in all.iter().flatten().map(|own| own.0).unique() {
        let values = (0..runs.len()).map(|at| (value(at, "method"), value(at, key)));
        if !differs(values.clone()) {
            continue;
        }
        let abridger = Abridger::of(values.clone().filter_map(|own| own.1));
        for (own, (_, text)) in differences.iter_mut().zip(values) {
            own.extend(text.map(|text| (key.to_owned(), abridger.short(text).to_owned())));
        }
    }
    differences
}

/// The shortest ends of these paths that all differ. A page is mailed, so it holds no more of them.
fn tags(paths: &[PathBuf]) -> Vec<String> {
    let end = |path: &PathBuf, length: usize| {
        let names = path.components().filter(|part| matches!(part, Component::Normal(_)));
        names.tail(length).map(|name| name.as_os_str().to_string_lossy()).join("/")
    };
    let longest = paths.iter().map(|path| path.components().count()).max().unwrap_or(0);
    let mut choices =
        (1..=longest).map(|length| paths.iter().map(|path| end(path, length)).collect_vec());
    let numbered = || (1..=paths.len()).map(|number| format!("run {number}")).collect();
    choices.find(|tags| tags.iter().all_unique()).unwrap_or_else(numbered)
}

impl Run {
    /// Each setting, with its number on the page.
    pub(super) fn labels(&self) -> impl Iterator<Item = (usize, &Label)> {
        (self.first..).zip(self.folder.labels())
    }

    pub(super) fn summaries(&self) -> &Summaries {
        &self.folder.status().summaries
    }

    pub(super) fn question(&self) -> Question {
        let label = &self.folder.labels()[0];
        let puzzle = label.puzzle();
        let (pins, blocked) =
            puzzle.as_ref().map(|it| (it.pins(), it.blocked())).unwrap_or_default();
        Question {
            command: self.folder.status().command,
            custom: self.folder.settings().get("problem").cloned(),
            shape: label.shape(),
            pins: pins.into_iter().flat_map(|pins| pins.cells()).collect(),
            blocked: blocked.into_iter().flat_map(|blocked| blocked.iter()).collect(),
            rules: self.folder.labels().iter().map(Label::rules).unique().sorted().collect(),
            prices: puzzle.as_ref().and_then(|it| it.variation().prices.clone()),
        }
    }

    /// Each key, with its values as a user would type them.
    fn settings(&self) -> impl Iterator<Item = (&str, String)> {
        self.folder.settings().iter().map(|(key, value)| match key.as_str() {
            BLOCKED_CELLS => {
                let Question { blocked, shape, .. } = self.question();
                let mut cells = blocked.iter().map(|it| it[..shape.dimensions()].iter().join(","));
                ("block", cells.join("; "))
            }
            CELL_PRICES => {
                ("prices", self.question().prices.iter().map(|it| outline_prices(it)).join(""))
            }
            key => (key, spell(value)),
        })
    }
}

fn spell(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(values) => {
            let texts = values.iter().map(spell).collect_vec();
            texts.join(if texts.iter().any(|text| text.contains(',')) { "; " } else { ", " })
        }
        other => other.to_string(),
    }
}

/// A long list ends after a whole item.
fn cut(text: String) -> String {
    let Some((most, _)) = text.char_indices().nth(LONGEST_SETTING) else { return text };
    let end = [' ', ','].into_iter().find_map(|mark| text[..most].rfind(mark)).unwrap_or(most);
    format!("{} … (see manifest.json)", &text[..end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_as_short_as_tells_the_runs_apart() {
        let of = |paths: &[&str]| tags(&paths.iter().map(PathBuf::from).collect_vec());
        assert_eq!(of(&["/home/runs/cold", "/home/runs/hot"]), ["cold", "hot"]);
        assert_eq!(
            of(&["/home/may/solve", "/home/june/solve", "/x"]),
            ["may/solve", "june/solve", "x"]
        );
    }
}
