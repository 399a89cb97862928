//! One combination of settings, as it is shown in tables, JSON and the manifest.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use queens_board_file::rules_of;
use queens_core::{CountSetting, Parameter, Puzzle, Setting, Shape, Space};
use queens_driver::Numbering;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::options::rules::{AS_MANY_AS_ROWS, RULES, Rule, is_free_board};
use crate::options::values::typed;
use crate::options::{Kind, OF_SEARCHES};

/// The `problem` and the `method` of a user's own task.
const CUSTOM: &str = "custom";

/// One combination of settings. What does not apply to its method is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// The side.
    pub n: u64,
    /// `board`, `cube`, or `custom` for a problem of the user's own.
    pub problem: &'static str,
    /// The method.
    pub method: &'static str,
    /// The schedule.
    pub schedule: Option<String>,
    /// The acceptance rule.
    pub accept: Option<&'static str>,
    /// The budget of each chain.
    pub max_steps: Option<u64>,
    /// The state space of a cube, or `free` on a board whose queens stand on any cells.
    pub space: Option<&'static str>,
    /// The start of a cube.
    pub start: Option<String>,
    /// The probability of a shuffle.
    pub shuffle: Option<f64>,
    /// Whether the lines wrap.
    pub torus: Option<bool>,
    /// Whether a ladder runs all its steps to measure, instead of stopping at a solution.
    pub measure: bool,
    /// How many queens are pinned.
    pub pins: u64,
    /// How many cells are blocked.
    pub blocked: u64,
    /// The seed of the run.
    pub seed: u64,
    /// The number of this combination in its run.
    pub setting: u64,
    typed: Option<Arc<Typed>>,
    /// What is shown and stored of the options. The fields above copy some of them.
    options: Arc<[Choice]>,
    /// The numbers of its first two jobs.
    first_jobs: [u64; 2],
}

/// The value of one option.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The name of its column.
    pub name: String,
    /// Null, or for some switches false, if the option does not apply.
    pub value: Value,
    /// Whether it goes without saying.
    pub is_usual: bool,
    /// What tables and JSON have in place of the value, if they leave that out.
    stand_in: Option<Value>,
}

impl Choice {
    /// The options of a search, or else the same options, none of which applies. Then the rules.
    fn of_queens(puzzle: &Puzzle, setting: Option<&Setting>) -> Arc<[Self]> {
        let choices = OF_SEARCHES.iter().map(|option| {
            if option.parameter == Some(Parameter::Space) && puzzle.shape() == Shape::Board {
                return Self::of_board_space(option.column(), is_free_board(puzzle));
            }
            let value = setting.filter(|it| option.applies_to(it)).map(option.value);
            let value = value.unwrap_or_else(|| option.kind.absent());
            Self {
                name: option.column(),
                is_usual: value == typed(&option.usual),
                stand_in: (option.omits(&value) && option.kind != Kind::Integer)
                    .then(|| option.kind.absent()),
                value: if option.kind == Kind::Real { value.as_f64().into() } else { value },
            }
        });
        choices.chain(RULES.iter().map(|rule| Self::of_rule(rule, puzzle))).collect()
    }

    fn of_board_space(name: String, is_free: bool) -> Self {
        let value = if is_free { Space::Free.name() } else { "permutation" }.into();
        Self { name, value, is_usual: !is_free, stand_in: (!is_free).then_some(Value::Null) }
    }

    /// A number of queens that follows from the size is named so, and is alike at every size.
    fn of_rule(rule: &Rule, puzzle: &Puzzle) -> Self {
        let (name, cell) = (rule.column.to_owned(), (rule.cell)(puzzle));
        let is_usual = cell == (rule.cell)(&Puzzle::new(puzzle.shape(), puzzle.n()));
        if name != "queens" || !is_usual {
            return Self { name, value: cell, is_usual, stand_in: None };
        }
        let word = if puzzle.shape() == Shape::Board { AS_MANY_AS_ROWS } else { "N²" };
        Self { name, value: word.into(), is_usual, stand_in: Some(cell) }
    }

    pub(crate) fn cell(&self) -> &Value {
        self.stand_in.as_ref().unwrap_or(&self.value)
    }
}

/// The values that a label spells out.
#[derive(Debug, PartialEq)]
enum Typed {
    Search(Setting),
    Count(CountSetting),
}

impl Label {
    fn new(
        n: u64,
        [problem, method]: [&'static str; 2],
        options: Arc<[Choice]>,
        seed: u64,
    ) -> Self {
        let cell =
            |name| options.iter().find(|it| it.name == name).map_or(&Value::Null, Choice::cell);
        let text = |name| cell(name).as_str().map(String::from);
        Self {
            n,
            problem,
            method,
            schedule: text("schedule"),
            max_steps: cell("max_steps").as_u64(),
            start: text("start"),
            shuffle: cell("shuffle").as_f64(),
            torus: cell("torus").as_bool(),
            measure: cell("measure") == true,
            seed,
            options: options.clone(),
            ..Self::default()
        }
    }

    fn of_queens(puzzle: &Puzzle, method: &'static str, typed: Typed, seed: u64) -> Self {
        let search = if let Typed::Search(setting) = &typed { Some(setting) } else { None };
        let used = |parameter| search.filter(|setting| setting.uses(parameter));
        let label = Self::new(
            puzzle.n() as u64,
            [puzzle.shape().name(), method],
            Choice::of_queens(puzzle, search),
            seed,
        );
        Self {
            accept: used(Parameter::Accept).map(|setting| setting.accept.name()),
            space: (used(Parameter::Space).map(|setting| setting.space))
                .or(is_free_board(puzzle).then_some(Space::Free))
                .map(Space::name),
            pins: puzzle.pins().map_or(0, |pins| pins.cells().len() as u64),
            blocked: puzzle.blocked().map_or(0, |cells| cells.count() as u64),
            typed: Some(Arc::new(typed)),
            ..label
        }
    }

    pub(crate) fn of_search(setting: &Setting, seed: u64) -> Self {
        Self::of_queens(
            &setting.puzzle(),
            setting.method.name(),
            Typed::Search(setting.clone()),
            seed,
        )
    }

    pub(crate) fn of_count(setting: &CountSetting, seed: u64) -> Self {
        Self::of_queens(
            &setting.puzzle(),
            setting.method.name(),
            Typed::Count(setting.clone()),
            seed,
        )
    }

    /// Of a user's task, with an option for each of `columns`. A field `n` is its size.
    pub(crate) fn of_task(
        fields: &Map<String, Value>,
        columns: &[(String, Kind)],
        seed: u64,
    ) -> Self {
        let choices = columns.iter().map(|(name, _)| {
            let value = fields.get(name).cloned().unwrap_or_default();
            Choice { name: name.clone(), is_usual: value == false, value, stand_in: None }
        });
        Self::new(
            fields.get("n").and_then(Value::as_u64).unwrap_or(0),
            [CUSTOM; 2],
            choices.collect(),
            seed,
        )
    }

    /// Its options, in the same order for every label of a run.
    #[doc(hidden)]
    pub fn options(&self) -> &[Choice] {
        &self.options
    }

    /// Gives it its place in a run.
    pub(crate) fn numbered(self, position: usize, numbering: &Numbering) -> Self {
        let first_jobs = [0, 1].map(|repeat| numbering.job(position, repeat));
        Self { setting: position as u64, first_jobs, ..self }
    }

    /// Equal for one combination in any two runs.
    pub(crate) fn identity(&self) -> String {
        serde_json::json!(Self { setting: 0, ..self.clone() }).to_string()
    }

    /// The number in the run of its chain, replica or piece `repeat`.
    pub fn job(&self, repeat: u64) -> u64 {
        let [first, second] = self.first_jobs;
        first + repeat * (second - first)
    }

    /// The setting itself, in a sweep.
    pub fn search(&self) -> Option<&Setting> {
        match self.typed.as_deref()? {
            Typed::Search(setting) => Some(setting),
            Typed::Count(_) => None,
        }
    }

    /// The setting itself, in a count.
    pub fn count(&self) -> Option<&CountSetting> {
        match self.typed.as_deref()? {
            Typed::Count(setting) => Some(setting),
            Typed::Search(_) => None,
        }
    }

    /// What is searched or counted. `None` for a problem of the user's own.
    pub fn puzzle(&self) -> Option<Puzzle> {
        self.search().map(Setting::puzzle).or_else(|| self.count().map(CountSetting::puzzle))
    }

    /// How its puzzle and its target differ from the ordinary ones, in words. It is empty if they
    /// do not, and leaves out the size, the pins and the blocked cells.
    #[doc(hidden)]
    pub fn rules(&self) -> String {
        let target = self.search().map(|it| it.target).filter(|&target| target > 0);
        let parts = [self.puzzle().as_ref().map(rules_of), target.map(|it| format!("target {it}"))];
        parts.into_iter().flatten().filter(|part| !part.is_empty()).join(", ")
    }

    /// Board or cube.
    pub fn shape(&self) -> Shape {
        self.search().map_or(Shape::Board, |setting| setting.shape)
    }
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.options.len() + 7))?;
        map.serialize_entry("n", &self.n)?;
        map.serialize_entry("problem", self.problem)?;
        map.serialize_entry("method", self.method)?;
        self.options
            .iter()
            .try_for_each(|option| map.serialize_entry(&option.name, option.cell()))?;
        [
            ("pins", self.pins),
            ("blocked", self.blocked),
            ("seed", self.seed),
            ("setting", self.setting),
        ]
        .iter()
        .try_for_each(|(name, number)| map.serialize_entry(name, number))?;
        map.end()
    }
}

/// The method and its options, leaving out the budget and those that go without saying.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.method)?;
        let mut shown = self.options.iter().filter(|it| !it.is_usual && it.name != "max_steps");
        shown.try_for_each(|option| match (option.name.as_str(), option.cell()) {
            (_, Value::Null) => Ok(()),
            (name, Value::Bool(_)) => write!(f, "  {name}"),
            ("schedule", Value::String(text)) => write!(f, "  {text}"),
            (name, Value::String(text)) => write!(f, "  {name} {text}"),
            (name, number) => write!(f, "  {name} {}", number.as_f64().unwrap_or_default()),
        })
    }
}
