//! How far the run in a folder is.

use std::path::Path;

use itertools::Itertools;
use serde::Serialize;

use crate::command::Command;
use crate::disk::LocalDisk;
use crate::error::Result;
use crate::folder::{Depth, Listing, Manifest, Problem, Site};
use crate::grid::Grid;
use crate::results::{Contents, Snapshot};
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
    /// The jobs in all. For a count with an error as its goal, this is a forecast until the end.
    pub jobs: u64,
    /// The jobs whose rows are in the tables.
    pub done: u64,
    /// Whether every job is done, nothing is damaged, and the summary tables are written.
    pub complete: bool,
    /// A message for each file that is damaged, is from another run, or repeats jobs. None of
    /// them enters the results.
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
        Ok(Inspection::of(&Site::new(LocalDisk::DURABLE, folder), Depth::Results)?.status)
    }

    /// As [`Status::of`], but every file is read and compared with its checksum.
    ///
    /// # Errors
    /// As [`Status::of`].
    pub fn verified(folder: &Path) -> Result<Self> {
        Ok(Inspection::of(&Site::new(LocalDisk::DURABLE, folder), Depth::Everything)?.status)
    }
}

/// A status, with all that it came from.
pub(super) struct Inspection {
    pub(super) manifest: Manifest,
    pub(super) grid: Grid,
    pub(super) contents: Contents,
    pub(super) snapshot: Snapshot,
    pub(super) status: Status,
}

impl Inspection {
    pub(super) fn of(site: &Site, depth: Depth) -> Result<Self> {
        // The parts are listed first, so that none is of settings that the manifest lacks.
        let listing = Listing::of(site);
        let manifest = Manifest::read(site)?;
        let grid = Grid::stored(&manifest, site)?;
        let origin = grid.origin(&manifest);
        let contents =
            Contents::read(site, listing?, (&grid, grid.count(&manifest, None)?), origin, || {
                depth
            })?;
        let snapshot = contents.results.snapshot(&grid);

        let mut damaged = contents.problems.iter().filter_map(Problem::complaint).collect_vec();
        for table in Table::all().filter(|_| depth == Depth::Everything) {
            damaged.extend(site.check_first_file(table, origin)?);
        }
        let (jobs, done) = (contents.jobs(&grid), contents.done.len());
        let mut complete = done == jobs && damaged.is_empty();
        for table in snapshot.tables() {
            let is_expected = !(table == Table::Summary && manifest.is_format_1());
            complete &= !is_expected || site.summarised_jobs(table, origin)? == Some(done);
        }
        let (command, name) = (manifest.command, manifest.name.clone());
        let summaries = snapshot.summaries.clone();
        let status = Status { command, name, jobs, done, complete, damaged, summaries };
        Ok(Self { manifest, grid, contents, snapshot, status })
    }
}
