//! One combination of settings, as it is shown in tables, JSON and the manifest.

use std::fmt;
use std::sync::Arc;

use queens_core::{Accept, CountSetting, Parameter, Queens, Setting, Shape};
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
    /// How many queens are pinned.
    pub pins: u64,
    /// The seed of the run.
    pub seed: u64,
    /// The number of this combination. A job's is its own number modulo the number of them.
    pub setting: u64,
    #[serde(skip)]
    typed: Option<Arc<Typed>>,
}

/// The values that a label spells out.
#[derive(Debug, PartialEq)]
enum Typed {
    Search(Setting),
    Count(CountSetting),
}

/// The position in `labels` of a job's setting.
pub(crate) fn setting_of(job: u64, labels: &[Label]) -> usize {
    Numbering::new(labels.len()).locate(job).map_or(0, |(setting, _)| setting)
}

impl Label {
    pub(crate) fn of_search(index: usize, setting: &Setting, seed: u64) -> Self {
        let uses = |parameter| setting.uses(parameter);
        Self {
            n: setting.n as u64,
            problem: setting.shape.name(),
            method: setting.method.name(),
            schedule: uses(Parameter::Schedule).then(|| setting.schedule.to_string()),
            accept: uses(Parameter::Accept).then(|| setting.accept.name()),
            max_steps: Some(setting.max_steps),
            space: uses(Parameter::Space).then(|| setting.space.name()),
            start: uses(Parameter::Start).then(|| setting.start.to_string()),
            shuffle: uses(Parameter::Shuffle).then_some(setting.shuffle),
            torus: uses(Parameter::Torus).then_some(setting.torus),
            pins: how_many(setting.pins.as_deref()),
            seed,
            setting: index as u64,
            typed: Some(Arc::new(Typed::Search(setting.clone()))),
        }
    }

    pub(crate) fn of_count(index: usize, setting: &CountSetting, seed: u64) -> Self {
        Self {
            n: setting.n as u64,
            problem: Shape::Board.name(),
            method: setting.method.name(),
            pins: how_many(setting.pins.as_deref()),
            seed,
            setting: index as u64,
            typed: Some(Arc::new(Typed::Count(setting.clone()))),
            ..Self::default()
        }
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
        ];
        f.write_str(self.method)?;
        options.iter().flatten().try_for_each(|option| write!(f, "  {option}"))
    }
}
