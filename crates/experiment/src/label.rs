//! One combination of settings, as it is shown in tables, JSON and the manifest.

use std::fmt;
use std::sync::Arc;

use queens_core::{Accept, CountSetting, Parameter, Queens, Setting, Shape, Start};
use queens_driver::Numbering;
use serde::Serialize;

/// One combination of settings. What does not apply to its method is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Label {
    /// The side.
    pub n: u64,
    /// `board` or `cube`.
    pub problem: &'static str,
    /// The method.
    pub method: &'static str,
    /// The schedule.
    pub schedule: Option<String>,
    /// The acceptance rule.
    pub accept: Option<&'static str>,
    /// The budget of each chain.
    pub max_steps: Option<u64>,
    /// The state space of a cube.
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
    #[serde(skip)]
    typed: Option<Arc<Typed>>,
    /// The numbers of its first two jobs.
    #[serde(skip)]
    first_jobs: [u64; 2],
}

/// The values that a label spells out.
#[derive(Debug, PartialEq)]
enum Typed {
    Search(Setting),
    Count(CountSetting),
}

impl Label {
    pub(crate) fn of_search(setting: &Setting, seed: u64) -> Self {
        let uses = |parameter| setting.uses(parameter);
        Self {
            n: setting.n as u64,
            problem: setting.shape.name(),
            method: setting.method.name(),
            schedule: uses(Parameter::Schedule).then(|| setting.schedule.to_string()),
            accept: uses(Parameter::Accept).then(|| setting.accept.name()),
            max_steps: Some(setting.max_steps),
            space: uses(Parameter::Space).then(|| setting.space.name()),
            // The greedy start of a board goes without saying, as in the grids of format 1.
            start: (uses(Parameter::Start) && setting.start != Start::Greedy)
                .then(|| setting.start.to_string()),
            shuffle: uses(Parameter::Shuffle).then_some(setting.shuffle),
            torus: uses(Parameter::Torus).then_some(setting.torus),
            measure: uses(Parameter::Measure) && setting.measure,
            pins: how_many(setting.pins.as_deref()),
            blocked: setting.blocked.as_ref().map_or(0, |cells| cells.count() as u64),
            seed,
            typed: Some(Arc::new(Typed::Search(setting.clone()))),
            ..Self::default()
        }
    }

    pub(crate) fn of_count(setting: &CountSetting, seed: u64) -> Self {
        Self {
            n: setting.n as u64,
            problem: Shape::Board.name(),
            method: setting.method.name(),
            pins: how_many(setting.pins.as_deref()),
            blocked: setting.blocked.as_ref().map_or(0, |cells| cells.count() as u64),
            seed,
            typed: Some(Arc::new(Typed::Count(setting.clone()))),
            ..Self::default()
        }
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

    /// Board or cube.
    pub fn shape(&self) -> Shape {
        self.search().map_or(Shape::Board, |setting| setting.shape)
    }
}

fn how_many(pins: Option<&Queens>) -> u64 {
    pins.map_or(0, |pins| pins.cells().len() as u64)
}

/// The method and its options, leaving out those that are switched off.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = [
            self.schedule.clone(),
            self.accept
                .filter(|&rule| rule != Accept::Metropolis.name())
                .map(|rule| format!("accept {rule}")),
            self.space.map(|space| format!("space {space}")),
            self.start.as_ref().map(|start| format!("start {start}")),
            self.shuffle.filter(|&rho| rho > 0.0).map(|rho| format!("shuffle {rho}")),
            self.torus.filter(|&torus| torus).map(|_| "torus".to_owned()),
            self.measure.then(|| "measure".to_owned()),
        ];
        f.write_str(self.method)?;
        options.iter().flatten().try_for_each(|option| write!(f, "  {option}"))
    }
}
