//! Reading a run folder, finished or not. Nothing here writes or locks.

mod rows;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use itertools::Either;
use queens_core::Shape;
pub use rows::{ChainRow, TracePiece, TraceRow};
use serde_json::{Map, Value};

use crate::error::{Context, Result};
use crate::folder::{Manifest, file_names};
use crate::label::{Label, setting_of};
use crate::run::{JobSet, Status, rungs};
use crate::summary::RungSummary;
use crate::tables::{Selection, Table, read_batches};

/// A run folder as it was when it was opened. It may be unfinished, or in use.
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
    path: PathBuf,
    manifest: Manifest,
    labels: Vec<Label>,
    status: Status,
    done: JobSet,
    rungs: Vec<RungSummary>,
    warnings: Mutex<Vec<String>>,
}

impl RunFolder {
    /// Reads the manifest, and finds the jobs that are done.
    ///
    /// # Errors
    /// As [`Status::of`].
    pub fn open(path: &Path) -> Result<Self> {
        let (status, manifest, labels, done) = Status::read(path)?;
        let (rungs, _) = rungs::average(path, &labels)?;
        let warnings = Mutex::new(status.damaged.clone());
        Ok(Self { path: path.to_owned(), manifest, labels, status, done, rungs, warnings })
    }

    /// How far the run is, and its results so far.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Every combination of the settings, by its number. There is at least one.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Board or cube.
    pub fn shape(&self) -> Shape {
        self.labels[0].shape()
    }

    /// The version of the program that last changed the manifest.
    pub fn version(&self) -> &str {
        &self.manifest.program_version
    }

    /// The settings in their standard spelling, defaults included.
    pub fn settings(&self) -> &Map<String, Value> {
        &self.manifest.settings
    }

    /// The position in [`RunFolder::labels`] of a job's setting, if that job is done.
    pub fn setting_of(&self, job: u64) -> Option<usize> {
        self.done.contains(job).then(|| setting_of(job, &self.labels))
    }

    /// The temperatures of each setting, averaged over the jobs that are done.
    pub fn rungs(&self) -> &[RungSummary] {
        &self.rungs
    }

    /// A message for each file that has been left out so far.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The columns of a table.
    pub fn schema(&self, table: Table) -> SchemaRef {
        table.empty(self.shape()).schema()
    }

    /// The rows of a table, read as they are asked for. After an error, the next file follows.
    pub fn batches(
        &self,
        table: Table,
    ) -> impl Iterator<Item = Result<RecordBatch>> + Send + use<> {
        let files = match self.files(table) {
            Ok(files) => files,
            Err(error) => return Either::Left([Err(error)].into_iter()),
        };
        Either::Right(files.into_iter().flat_map(|file| {
            let batches = match read_batches(&file, &Selection::default()) {
                Ok(batches) => Either::Left(batches),
                Err(error) => Either::Right([Err(error)].into_iter()),
            };
            batches.map(move |batch| batch.cannot("read", &file))
        }))
    }

    fn files(&self, table: Table) -> Result<Vec<PathBuf>> {
        let folder = self.path.join(table.name());
        let names = file_names(&folder)?.into_iter().filter(|name| name.ends_with(".parquet"));
        Ok(names.map(|name| folder.join(name)).collect())
    }

    /// Visits the batches of each file, and then `None` if all of that file could be read.
    fn visit(
        &self,
        table: Table,
        selection: &Selection,
        mut visit: impl FnMut(Option<&RecordBatch>) -> io::Result<()>,
    ) {
        let warn = |path: &Path, why: &dyn std::error::Error| {
            let path = path.display().to_string();
            let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
            if !warnings.iter().any(|warning| warning.contains(&path)) {
                warnings.push(format!("{path} cannot be read: {why}"));
            }
        };
        let files = self.files(table).inspect_err(|why| warn(&self.path.join(table.name()), why));
        for file in files.unwrap_or_default() {
            let read = read_batches(&file, selection)
                .and_then(|mut batches| batches.try_for_each(|batch| visit(Some(&batch?))));
            if let Err(why) = read.and_then(|()| visit(None)) {
                warn(&file, &why);
            }
        }
    }
}
