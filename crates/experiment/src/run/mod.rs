//! Running a checked count or sweep into its folder.

mod count;
mod recorder;
pub(crate) mod rungs;
mod status;
mod sweep;

use std::path::{Path, PathBuf};

use itertools::Itertools;
use queens_core::Shape;
use queens_driver::{Control, Halt, Shard};
pub use status::Status;

use self::count::CountRows;
use self::recorder::Recorder;
use self::sweep::SweepRows;
use crate::error::{Result, usage};
use crate::folder::{Damage, Folder, Manifest, Settings, survey};
use crate::label::Label;
use crate::spec::{Plan, Request, Spec};
use crate::summary::Summaries;
use crate::tables::{self, Cells, Table};
use crate::{Command, Running};

/// A count or sweep whose settings have been checked.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) plan: Plan,
    pub(crate) settings: Settings,
    pub(crate) name: Option<String>,
    pub(crate) out: Option<PathBuf>,
    pub(crate) shard: Option<Shard>,
    pub(crate) running: Running,
    warnings: Vec<String>,
}

/// What came of [`Experiment::run`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The results of all the jobs in the folder, those of earlier runs included.
    pub summaries: Summaries,
    /// Why the run stopped early, if it did.
    pub halt: Option<Halt>,
    /// The jobs that earlier runs had finished.
    pub jobs_before: u64,
    /// The settings that were asked for, with the numbers that they have in the folder.
    pub labels: Vec<Label>,
}

pub(crate) type JobSet = roaring::RoaringTreemap;

/// What a folder already holds.
struct Stored<R> {
    rows: R,
    done: JobSet,
}

impl Request {
    /// Checks a request for `count` or `sweep`, and reads the files that it names.
    ///
    /// # Errors
    /// With the first setting or file that is wrong, or does not apply.
    pub fn experiment(&self) -> Result<Experiment> {
        let Spec { plan, settings, name, out, shard, running, warnings } = self.spec()?;
        Ok(Experiment { plan, settings, name, out, shard, running, warnings })
    }
}

impl Experiment {
    /// The threads, limits and output that were asked for.
    pub fn running(&self) -> Running {
        self.running
    }

    /// A message for each setting that has no effect. [`Experiment::run`] gives them too.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The share of the jobs that was asked for.
    pub fn shard(&self) -> Option<Shard> {
        self.shard
    }

    /// Every combination of the settings.
    pub fn describe(&self) -> Vec<Label> {
        match &self.plan {
            Plan::Count(count) => count
                .settings()
                .iter()
                .enumerate()
                .map(|(at, setting)| Label::of_count(at, setting, count.seed))
                .collect(),
            Plan::Sweep(sweep) => sweep
                .settings
                .iter()
                .enumerate()
                .map(|(at, setting)| Label::of_search(at, setting, sweep.seed))
                .collect(),
        }
    }

    /// The jobs for one combination, over all shards. `None` if the error that is asked for decides.
    pub fn jobs(&self, label: &Label) -> Option<u64> {
        match &self.plan {
            Plan::Sweep(sweep) => Some(sweep.chains),
            Plan::Count(count) => count.jobs(label.count()?),
        }
    }

    /// The run folder: `out`, or else one under `runs/` named after the settings. A named run
    /// keeps its folder when more is asked of it.
    pub fn folder(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| {
            let title = self.name.clone().unwrap_or_else(|| {
                let labels = self.describe();
                let sizes =
                    [labels[0].n, labels[labels.len() - 1].n].into_iter().dedup().join(" to ");
                let cube = if self.shape() == Shape::Cube { "cube" } else { "" };
                let methods = labels.iter().map(|label| label.method).unique().join(" ");
                format!("{} {cube} {sizes} {methods}", self.command())
            });
            let words = title
                .split(|letter: char| !letter.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty());
            let hash = format!("{:08x}", self.manifest().fingerprint(self.name.is_none()) >> 32);
            Path::new("runs").join(
                words.map(|word| &word[..word.len().min(20)]).take(8).chain([&*hash]).join("-"),
            )
        })
    }

    fn command(&self) -> Command {
        match self.plan {
            Plan::Count(_) => Command::Count,
            Plan::Sweep(_) => Command::Sweep,
        }
    }

    fn shape(&self) -> Shape {
        match &self.plan {
            Plan::Count(_) => Shape::Board,
            Plan::Sweep(sweep) => sweep.settings[0].shape,
        }
    }

    fn manifest(&self) -> Manifest {
        let grid = self.describe().iter().map(|label| serde_json::json!(label)).collect();
        Manifest::new(self.command(), self.name.clone(), self.settings.clone(), grid)
    }

    /// Runs whatever [`Experiment::folder`] lacks. `warn` hears of damaged files, whose jobs are
    /// redone.
    ///
    /// # Errors
    /// When the folder holds something else, is in use, or cannot be written.
    pub fn run(&self, control: &Control, warn: &(dyn Fn(&str) + Sync)) -> Result<Outcome> {
        self.warnings.iter().for_each(|warning| warn(warning));
        let threads = self.plan.threads_that_fit(control.threads(), warn)?;
        let control = &control.clone().with_threads(threads);
        let (manifest, labels) = (self.manifest(), self.describe());
        let folder = Folder::open(&self.folder(), &manifest, self.shape(), self.shard)?;
        let (path, run_key, is_shard) =
            (folder.path(), manifest.fingerprint(false), self.shard.is_some());
        // A shard sees only some of the jobs, so it leaves the summaries to the finishing run.
        let average_rungs = || {
            if is_shard {
                return Ok(Vec::new());
            }
            let (rungs, damages) = rungs::average(path, &labels)?;
            match damages.into_iter().find_map(|damage| damage.complaint) {
                Some(complaint) => {
                    Err(usage!("{complaint}; delete it and run the command again to redo its jobs"))
                }
                None => Ok(rungs),
            }
        };
        let summarise = |table, batch, jobs| {
            if is_shard { Ok(()) } else { folder.write_summary(table, batch, jobs) }
        };
        match &self.plan {
            Plan::Sweep(sweep) => {
                let Stored { rows, done } =
                    folder.recover(|| SweepRows::load(sweep, &labels, path), warn)?;
                let recorder = Recorder::new(&rows, &folder, run_key, &done, warn)?;
                let halt = sweep.run(control, &recorder);
                let (finished, halt) = (recorder.finish(), halt?);
                let summaries = finished.map(|()| rows.summaries())?;
                let jobs = summaries.iter().map(|summary| summary.chains).sum();
                summarise(Table::Rungs, tables::rungs::rungs(&average_rungs()?), jobs)?;
                Ok(Outcome {
                    summaries: Summaries::Sweep(summaries),
                    halt,
                    jobs_before: done.len(),
                    labels: labels.clone(),
                })
            }
            Plan::Count(count) => {
                let Stored { rows, done } =
                    folder.recover(|| CountRows::load(count, &labels, path, is_shard), warn)?;
                let recorder = Recorder::new(&rows, &folder, run_key, &done, warn)?;
                let halt = count.run(control, &rows.ledger, &recorder);
                let (finished, halt) = (recorder.finish(), halt?);
                let (rungs, jobs) =
                    (finished.and_then(|()| average_rungs())?, rows.ledger.progress().done);
                let summaries = rows.summaries(&rungs);
                summarise(Table::Counts, tables::count::counts(&summaries), jobs)?;
                summarise(Table::Rungs, tables::rungs::rungs(&rungs), jobs)?;
                Ok(Outcome {
                    summaries: Summaries::Count(summaries),
                    halt,
                    jobs_before: done.len(),
                    labels: labels.clone(),
                })
            }
        }
    }
}

/// Gives `take` the rows of `tables` from every sound part, and returns the other parts.
fn read_parts<T>(
    folder: &Path,
    tables: &[Table],
    columns: &[&str],
    parse: impl Fn(Cells<'_>) -> Option<T>,
    mut take: impl FnMut(T),
) -> Result<Vec<Damage>> {
    let mut damages = Vec::new();
    for part in survey(folder)? {
        let rows = match part? {
            Ok(part) => tables
                .iter()
                .map(|&table| part.read(table, columns, &parse))
                .collect::<Result<Result<Vec<_>, _>>>()?,
            Err(damage) => Err(damage),
        };
        match rows {
            Ok(rows) => rows.into_iter().flatten().for_each(&mut take),
            Err(damage) => damages.push(damage),
        }
    }
    Ok(damages)
}
