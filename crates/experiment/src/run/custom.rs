//! A sweep of a user's own problem.

use std::path::Path;

use itertools::Itertools;
use queens_driver::{Control, Shard, Tracing};
use serde::Serialize;
use serde_json::json;

use super::session::{Outcome, Session};
use super::work::{self, Work};
use crate::command::Command;
use crate::disk::LocalDisk;
use crate::error::{Result, usage};
use crate::folder::{Choices, Settings, Site};
use crate::grid::Grid;
use crate::spec::{CustomPlan, Spec};
use crate::tables::{Schemas, Tabulate};

/// Chains of a problem of your own, with a run folder like that of any sweep: it resumes, takes
/// shards, and grows by more tasks or chains.
///
/// The fields of a task become columns, and tell it from the others. Two names mean what they do for
/// queens: `n` is a size, and `measure: true` says that the chains go on past energy 0, so that
/// their steps are not the cost of reaching it. `examples/ising_run.rs` is a whole program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CustomSweep<T> {
    /// The name of the problem. A folder takes no other, so change it when the results would change.
    pub problem: String,
    /// The settings.
    pub tasks: Vec<T>,
    /// The chains of each.
    pub chains: u64,
    /// The seed of the whole sweep, below 2^63.
    pub seed: u64,
    /// Which steps to record.
    pub tracing: Tracing,
    /// The share of the jobs to run. A run without one writes the summaries.
    pub shard: Option<Shard>,
}

impl<T: Tabulate + Serialize> CustomSweep<T> {
    /// A whole sweep with seed 0 and default traces.
    pub fn new(problem: &str, tasks: Vec<T>, chains: u64) -> Self {
        Self {
            problem: problem.to_owned(),
            tasks,
            chains,
            seed: 0,
            tracing: Tracing::default(),
            shard: None,
        }
    }

    /// Runs whatever `folder` lacks of this sweep, and keeps all else that it holds. `warn` hears of
    /// damaged files, whose jobs are redone.
    ///
    /// # Errors
    /// When a task is invalid, or the folder holds something else, is in use, or cannot be written.
    pub fn run(
        &self,
        folder: &Path,
        control: &Control,
        warn: &(dyn Fn(&str) + Sync),
    ) -> Result<Outcome> {
        let spec = Spec::stored(Command::Sweep, &self.settings()?, &Choices::new())?;
        let specs = [Spec { name: Some(self.problem.clone()), shard: self.shard, ..spec }];
        let (asked, site) = (&Grid::of(&specs), &Site::new(LocalDisk::DURABLE, folder));
        let work: Work<'_> = &|to, _, control| {
            let positions = asked.labels.iter().filter_map(|label| to.grid.position(label));
            let settings = (self.seed, self.tracing, self.shard.unwrap_or(Shard::WHOLE));
            work::of_tasks(positions.zip(&self.tasks), settings, to, control)
        };
        Session { specs: &specs, asked, site, control, warn, work }.run()
    }

    fn settings(&self) -> Result<Settings> {
        let Self { ref problem, ref tasks, chains, seed, tracing, .. } = *self;
        let first = tasks.first().ok_or_else(|| usage!("the sweep has no task"))?;
        let tasks: Vec<_> =
            tasks.iter().map(|it| CustomPlan::fields_of(it, it.max_steps())).try_collect()?;
        let columns = Schemas::of_task(first, CustomPlan::columns_of(&tasks)?);
        let plan = CustomPlan { problem: problem.clone(), tasks, chains, seed, tracing, columns };
        Ok(json!(plan).as_object().cloned().unwrap_or_default())
    }
}
