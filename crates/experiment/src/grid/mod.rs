//! The numbered settings of a run, which may have been asked for by several commands.

mod growth;
mod merge;

use std::collections::HashMap;

pub(crate) use growth::Admission;
use queens_core::{Parameter, Shape};
use queens_driver::{Count, Goal, Numbering, Shard};
use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::command::Command;
use crate::error::{Error, Result};
use crate::folder::{Choices, Manifest, Origin, Site, fingerprint};
use crate::label::Label;
use crate::spec::{CustomPlan, Plan, Spec};
use crate::tables::Schemas;

/// The count that β* is read against has at least this many replicas, so that it can be reliable.
const REFERENCE_REPLICAS: u64 = 32;

/// Every combination that any of a run's requests names, in the order in which they came.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// The first request's. What cannot differ between requests is taken from it.
    first: Plan,
    pub(crate) labels: Vec<Label>,
    /// How much is wanted of each setting. The chains of a sweep are its replicas.
    pub(crate) goals: Vec<Goal>,
    pub(crate) numbering: Numbering,
    /// For each group of the numbering, a hash of the settings up to there.
    pub(crate) keys: Vec<u64>,
    pub(crate) schemas: Schemas,
    positions: HashMap<String, usize>,
}

impl Grid {
    pub(crate) fn of(specs: &[Spec]) -> Self {
        let (labels, goals, keys, positions) = Default::default();
        let (first, numbering) = (specs[0].plan.clone(), Numbering::new(0));
        let schemas = match &first {
            Plan::Count(_) => Schemas::of_queens(Shape::Board),
            Plan::Sweep(sweep) => Schemas::of_queens(sweep.settings[0].shape),
            Plan::Custom(custom) => custom.columns.clone(),
        };
        let mut grid = Self { first, labels, goals, numbering, keys, schemas, positions };
        specs.iter().for_each(|spec| _ = grid.add(spec));
        grid
    }

    /// The grid that a manifest's requests stand for.
    pub(crate) fn of_requests(manifest: &Manifest, choices: &Choices) -> Result<Self> {
        let spec = |settings| {
            let mut spec = Spec::stored(manifest.command, settings, choices)?;
            spec.has_reference &= !manifest.is_before_format_3();
            Ok(spec)
        };
        Ok(Self::of(&manifest.requests().iter().map(spec).collect::<Result<Vec<_>>>()?))
    }

    /// As [`Grid::of_requests`], if that agrees with the keys and the grid that the manifest lists.
    pub(crate) fn stored(manifest: &Manifest, site: &Site) -> Result<Self> {
        let grid =
            Self::of_requests(manifest, &manifest.choices()).map_err(|error| match error {
                Error::Usage(why) => Manifest::unusable(site, why),
                other => other,
            })?;
        // With other keys, every part would pass for another run's.
        if !manifest.keys.is_empty() && manifest.keys != grid.spelled_keys() {
            return Err(Manifest::unusable(site, "its settings were changed after it was written"));
        }
        let agrees = |(stored, label): (&Value, &Label)| {
            let label = json!(label);
            stored
                .as_object()
                .is_some_and(|stored| stored.iter().all(|(key, value)| label[key] == *value))
        };
        match manifest.grid.len() == grid.labels.len()
            && manifest.grid.iter().zip(&grid.labels).all(agrees)
        {
            true => Ok(grid),
            false => Err(Manifest::unusable(site, "its grid does not follow from its settings")),
        }
    }

    /// Adds a request, and says whether that asks for anything more.
    fn add(&mut self, spec: &Spec) -> bool {
        let (labels, goal): (Vec<Label>, Goal) = match &spec.plan {
            Plan::Sweep(sweep) => {
                let labels = sweep.settings.iter().map(|it| Label::of_search(it, sweep.seed));
                (labels.collect(), Goal::Replicas(sweep.chains))
            }
            Plan::Count(count) => {
                let labels = count.settings().iter().map(|it| Label::of_count(it, count.seed));
                (labels.collect(), count.goal)
            }
            Plan::Custom(CustomPlan { tasks, chains, seed, columns, .. }) => {
                let labels = tasks.iter().map(|it| Label::of_task(it, &columns.options, *seed));
                (labels.collect(), Goal::Replicas(*chains))
            }
        };
        let (known, mut fresh, mut wants_more) = (self.labels.len(), Vec::new(), false);
        for label in labels {
            let is_reference = label.count().is_some_and(|it| !it.method.uses(Parameter::BetaMax));
            let goal = match goal {
                Goal::Replicas(replicas) if spec.has_reference && is_reference => {
                    Goal::Replicas(replicas.max(REFERENCE_REPLICAS))
                }
                goal => goal,
            };
            let next = known + fresh.len();
            let position = *self.positions.entry(label.identity()).or_insert(next);
            if position == next {
                fresh.push(label);
                self.goals.push(goal);
            } else if position < known && has_goal(&label) && !covers(self.goals[position], goal) {
                (self.goals[position], wants_more) = (goal, true);
            }
        }
        if fresh.is_empty() {
            return wants_more;
        }
        let mut key = fingerprint(&spec.settings, false);
        match self.keys.last() {
            None => self.numbering = Numbering::new(fresh.len()),
            Some(&earlier) => {
                self.numbering.grow(fresh.len());
                key = xxh3_64_with_seed(&key.to_le_bytes(), earlier);
            }
        }
        self.keys.push(key);
        let numbered =
            fresh.into_iter().zip(known..).map(|(it, at)| it.numbered(at, &self.numbering));
        self.labels.extend(numbered);
        true
    }

    fn spelled_keys(&self) -> Vec<String> {
        self.keys.iter().map(|key| format!("{key:016x}")).collect()
    }

    /// Where this grid has a label of any other.
    pub(crate) fn position(&self, label: &Label) -> Option<usize> {
        self.positions.get(&label.identity()).copied()
    }

    pub(crate) fn command(&self) -> Command {
        match self.first {
            Plan::Count(_) => Command::Count,
            Plan::Sweep(_) | Plan::Custom(_) => Command::Sweep,
        }
    }

    pub(crate) fn shape(&self) -> Shape {
        self.labels[0].shape()
    }

    pub(crate) fn origin(&self, manifest: &Manifest) -> Origin<'_> {
        Origin {
            keys: &self.keys,
            has_unsealed: manifest.began_in_format_1(),
            schemas: &self.schemas,
        }
    }

    /// The jobs of a setting, over all shards. `None` if the error decides.
    pub(crate) fn jobs(&self, position: usize) -> Option<u64> {
        match (self.labels[position].count(), self.goals[position]) {
            (Some(count), goal) => goal.jobs(count.method),
            (None, Goal::Replicas(chains)) => Some(chains),
            (None, _) => None,
        }
    }

    /// The setting and the repeat of a job, if the run can have that job. An estimate keeps any
    /// replicas beyond its need.
    pub(crate) fn locate(&self, job: u64) -> Option<(usize, u64)> {
        self.numbering.locate(job).filter(|&(position, repeat)| {
            let limit = self.labels[position]
                .count()
                .map_or_else(|| self.jobs(position), |it| it.method.pieces());
            limit.is_none_or(|limit| repeat < limit)
        })
    }

    /// All the settings of a count, for the driver. It takes their goals and numbers apart.
    pub(crate) fn count(&self, manifest: &Manifest, shard: Option<Shard>) -> Result<Option<Count>> {
        let Plan::Count(first) = &self.first else { return Ok(None) };
        let mut settings: Vec<_> = self.labels.iter().filter_map(Label::count).cloned().collect();
        for (position, setting) in settings.iter_mut().enumerate() {
            setting.by_colour = Some(manifest.by_colour.contains(&position));
        }
        let mut count = Count::new(settings, first.goal)?;
        (count.seed, count.shard) = (first.seed, shard.unwrap_or(Shard::WHOLE));
        Ok(Some(count))
    }
}

/// An exact count runs to its end, whatever is asked of it.
fn has_goal(label: &Label) -> bool {
    label.count().is_none_or(|count| count.method.pieces().is_none())
}

/// Whether reaching `goal` also reaches `other`. A count may change between the two kinds.
fn covers(goal: Goal, other: Goal) -> bool {
    match (goal, other) {
        (Goal::Error(goal), Goal::Error(other)) => goal <= other,
        (Goal::Replicas(goal), Goal::Replicas(other)) => goal >= other,
        _ => false,
    }
}
