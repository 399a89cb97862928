//! How far the run in a folder is. Nothing here writes or locks.

use std::path::Path;

use serde::Serialize;

use super::count::CountRows;
use super::sweep::SweepRows;
use super::{JobSet, Plan};
use crate::Command;
use crate::error::Result;
use crate::folder::{Manifest, summarised_jobs};
use crate::label::Label;
use crate::spec::Request;
use crate::summary::Summaries;
use crate::tables::Table;

/// The state of a run folder.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Status {
    /// `count` or `sweep`.
    pub command: Command,
    /// The name that the run was given.
    pub name: Option<String>,
    /// The jobs in all. For a count with `--error` this is a forecast until the end.
    pub jobs: u64,
    /// The jobs whose rows are in the tables.
    pub done: u64,
    /// Whether every job is done and the summary tables are written.
    pub complete: bool,
    /// A message for each damaged file. Its jobs do not count as done.
    pub damaged: Vec<String>,
    /// The results of the jobs that are done.
    #[serde(skip)]
    pub summaries: Summaries,
}

impl Status {
    /// Looks at a run folder, which may be in use.
    ///
    /// # Errors
    /// When it is no run folder, is from a newer version, or cannot be read.
    pub fn of(folder: &Path) -> Result<Self> {
        Ok(Self::read(folder)?.0)
    }

    /// The status, with the manifest, the labels and the finished jobs that it came from.
    pub(crate) fn read(folder: &Path) -> Result<(Self, Manifest, Vec<Label>, JobSet)> {
        let manifest = Manifest::read(folder)?;
        let experiment =
            Request::from_settings(manifest.command, &manifest.settings)?.experiment()?;
        let labels = experiment.describe();
        let (jobs, done, damages, summaries, finished) = match &experiment.plan {
            Plan::Sweep(sweep) => {
                let (stored, damages) = SweepRows::load(sweep, &labels, folder)?;
                (
                    sweep.jobs(),
                    stored.done.len(),
                    damages,
                    Summaries::Sweep(stored.rows.summaries()),
                    stored.done,
                )
            }
            Plan::Count(count) => {
                let (stored, damages) = CountRows::load(count, &labels, folder, true)?;
                let progress = stored.rows.ledger.progress();
                (
                    progress.jobs,
                    progress.done,
                    damages,
                    Summaries::Count(stored.rows.summaries(&[])),
                    stored.done,
                )
            }
        };
        let is_summarised = summarised_jobs(folder, Table::Rungs) == Some(done)
            && (manifest.command == Command::Sweep
                || summarised_jobs(folder, Table::Counts) == Some(done));
        let status = Self {
            command: manifest.command,
            name: manifest.name.clone(),
            jobs,
            done,
            complete: done == jobs && is_summarised,
            damaged: damages.into_iter().filter_map(|damage| damage.complaint).collect(),
            summaries,
        };
        Ok((status, manifest, labels, finished))
    }
}
