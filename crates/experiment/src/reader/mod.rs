//! Reading a run folder, finished or not. Nothing here writes or locks.

mod overlap;
mod rows;
mod status;
mod thermo;

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use itertools::Either;
use queens_core::Shape;
pub use rows::TracePiece;
use serde_json::{Map, Value};
pub use status::Status;
pub use thermo::Thermo;

use self::status::Inspection;
use crate::disk::LocalDisk;
use crate::error::{Context, Result};
use crate::folder::{Depth, JobSet, Manifest, Part, Site};
use crate::grid::Grid;
use crate::label::Label;
use crate::results::Snapshot;
use crate::summary::RungSummary;
use crate::tables::{BATCH_ROWS, JobFilter, Selection, Table, TableFile, wrong};

/// A batch of `boards` has about this many queens at most, unless one board has more.
const BATCH_QUEENS: u64 = 1 << 20;

/// A run folder as it was when it was opened. It may be unfinished, or in use. Only the jobs
/// that were done then are read, each once, and no row of another run.
///
/// The methods that visit rows stream them, and go past a file that cannot be read. That file is
/// then named in [`RunFolder::warnings`].
///
/// ```no_run
/// let run = queens_experiment::RunFolder::open("runs/solve".as_ref())?;
/// let mut steps = vec![0; run.labels().len()];
/// run.for_each_chain(|chain| steps[chain.setting] += chain.steps);
/// # Ok::<(), queens_experiment::Error>(())
/// ```
#[derive(Debug)]
pub struct RunFolder {
    site: Site,
    manifest: Manifest,
    grid: Grid,
    status: Status,
    snapshot: Snapshot,
    parts: Vec<Part>,
    done: JobSet,
    warnings: Mutex<Vec<String>>,
}

impl RunFolder {
    /// Reads the manifest, and finds the jobs that are done.
    ///
    /// # Errors
    /// As [`Status::of`].
    pub fn open(path: &Path) -> Result<Self> {
        Self::at(Site::new(LocalDisk::DURABLE, path))
    }

    pub(crate) fn at(site: Site) -> Result<Self> {
        let Inspection { manifest, grid, contents, snapshot, status } =
            Inspection::of(&site, Depth::Results)?;
        let (parts, done, warnings) =
            (contents.parts, contents.done, Mutex::new(status.damaged.clone()));
        Ok(Self { site, manifest, grid, status, snapshot, parts, done, warnings })
    }

    /// How far the run is, and its results so far.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Every combination of the settings, by its number. There is at least one.
    pub fn labels(&self) -> &[Label] {
        &self.grid.labels
    }

    /// How many jobs are asked of the setting at this position in [`RunFolder::labels`]. `None` for a
    /// count that goes on until its error is small enough.
    pub fn jobs_of(&self, setting: usize) -> Option<u64> {
        self.labels().get(setting).and_then(|_| self.grid.jobs(setting))
    }

    /// Board or cube. A problem of the user's own counts as a board.
    pub fn shape(&self) -> Shape {
        self.grid.shape()
    }

    /// The version of the program that last worked on the run.
    pub fn version(&self) -> &str {
        &self.manifest.program_version
    }

    /// The settings in their standard spelling, defaults included. If the run has grown, a list
    /// has the values of all its commands, though not every combination of them need be in the run.
    pub fn settings(&self) -> &Map<String, Value> {
        &self.manifest.settings
    }

    /// Hashes that tell this run from any other. A run that grows adds to them.
    #[doc(hidden)]
    pub fn keys(&self) -> &[u64] {
        &self.grid.keys
    }

    /// The position in [`RunFolder::labels`] of a job's setting, if that job is done.
    pub fn setting_of(&self, job: u64) -> Option<usize> {
        self.grid
            .numbering
            .locate(job)
            .filter(|_| self.done.contains(job))
            .map(|(setting, _)| setting)
    }

    /// The temperatures of each setting, averaged over the jobs that are done.
    pub fn rungs(&self) -> &[RungSummary] {
        &self.snapshot.rungs
    }

    /// A message for each file that has been left out so far.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The columns of a table.
    pub fn schema(&self, table: Table) -> SchemaRef {
        self.grid.schemas.empty(table).schema()
    }

    /// The rows of a table, read as they are asked for. After an error, the next file follows.
    /// The summary tables are worked out from the jobs, so they are never behind those.
    pub fn batches(
        &self,
        table: Table,
    ) -> impl Iterator<Item = Result<RecordBatch>> + Send + use<> {
        let summary = self
            .snapshot
            .tables()
            .find(|&it| it == table)
            .map(|it| self.snapshot.batch(it, &self.grid));
        let (site, rows) = (self.site.clone(), self.batch_rows(table));
        let parts: Vec<Part> = self.parts_of(table).cloned().collect();
        let of_parts = parts.into_iter().flat_map(move |part| {
            let file = site.file(table, &part.name);
            let selection = Selection { columns: None, jobs: own_jobs(&part) };
            read(&site, table, &part, &selection, rows)
                .map(move |batch| batch.cannot("read", &file))
        });
        summary.map(Ok).into_iter().chain(of_parts)
    }

    fn parts_of(&self, table: Table) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(move |part| part.tables.contains(&table))
    }

    fn batch_rows(&self, table: Table) -> usize {
        let queens = |label: &Label| label.shape().queens(label.n as usize) as u64;
        let most = self.labels().iter().filter(|_| table.has_states()).map(queens).max();
        BATCH_ROWS.min(BATCH_QUEENS.div_ceil(most.unwrap_or(0).max(1)) as usize)
    }

    /// Visits the batches of one file, and says whether all of them could be read.
    fn visit(
        &self,
        (table, part): (Table, &Part),
        selection: &Selection<'_>,
        mut visit: impl FnMut(&RecordBatch) -> io::Result<()>,
    ) -> bool {
        let mut batches = read(&self.site, table, part, selection, self.batch_rows(table));
        let Err(why) = batches.try_for_each(|batch| visit(&batch?)) else { return true };
        let warning =
            format!("{} cannot be read: {why}", self.site.file(table, &part.name).display());
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
        false
    }
}

/// Which rows of a part count, unless all do. Without a seal, a file may have come from elsewhere.
fn own_jobs(part: &Part) -> Option<JobFilter> {
    let jobs =
        (!(part.seal.is_some() && part.twins.is_empty())).then(|| &part.jobs - &part.twins)?;
    Some(Arc::new(move |job| jobs.contains(job)))
}

/// The batches of one file, once it has been compared with its checksum.
fn read(
    site: &Site,
    table: Table,
    part: &Part,
    selection: &Selection<'_>,
    rows: usize,
) -> impl Iterator<Item = io::Result<RecordBatch>> + Send + use<> {
    // The folder may have been deleted since it was opened, and another run made in its place.
    let own = |file: TableFile| match file.seal == part.seal {
        true => Ok(file),
        false => Err(wrong("another run's file has replaced it since the folder was opened")),
    };
    match site.open(table, &part.name, true).and_then(own) {
        Ok(file) => Either::Left(file.batches(selection, rows)),
        Err(error) => Either::Right([Err(error)].into_iter()),
    }
}
