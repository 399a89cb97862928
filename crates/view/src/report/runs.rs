//! The run folders of a page. Their settings are numbered in one sequence, run after run.

use std::path::{Component, Path, PathBuf};

use itertools::Itertools;
use queens_core::{Cell, Shape};
use queens_experiment::{Command, Error, Label, RunFolder, Status, Summaries};
use serde::Serialize;
use serde_json::Value;

/// Lists of sizes, pins or cells can run to millions.
const LONGEST_SETTING: usize = 400;

pub(super) struct Run {
    pub(super) folder: RunFolder,
    /// The end of its path that no other run has.
    pub(super) tag: String,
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
    pub(super) blocked: Vec<[u32; 2]>,
}

/// What the page says about a run as a whole.
#[derive(Debug, Serialize)]
pub(super) struct Heading {
    tag: String,
    pub(super) status: Status,
    version: String,
    /// Each key with its values. As numbers, JavaScript would round a large seed.
    settings: Vec<(String, String)>,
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
        Ok(Run { folder, tag, first })
    };
    paths.into_iter().zip(tags(&wholes)).map(open).collect()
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
            blocked: blocked.into_iter().flat_map(|blocked| blocked.cells()).collect(),
        }
    }

    pub(super) fn heading(&self) -> Heading {
        let settings = self.folder.settings().iter();
        Heading {
            tag: self.tag.clone(),
            status: self.folder.status().clone(),
            version: self.folder.version().to_owned(),
            settings: settings.map(|(key, value)| (key.clone(), spell(value))).collect(),
        }
    }
}

fn spell(value: &Value) -> String {
    let text = match value {
        Value::String(text) => text.clone(),
        Value::Array(values) => {
            let texts = values.iter().take(LONGEST_SETTING).map(spell).collect_vec();
            texts.join(if texts.iter().any(|text| text.contains(',')) { "; " } else { ", " })
        }
        other => other.to_string(),
    };
    match text.char_indices().nth(LONGEST_SETTING) {
        Some((end, _)) => format!("{}… (see manifest.json)", &text[..end]),
        None => text,
    }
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
