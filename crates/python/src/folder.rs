//! Reading run folders.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use queens_core::{Betas, TableLease};
use queens_experiment::{self as experiment, Error, RunFolder};
use queens_view::Report;
use serde_json::json;

use crate::errors::Spelling;
use crate::table::Table;
use crate::worker::{Caller, leased};

/// More than any one batch takes to decode.
const HEADROOM: usize = 64 << 20;

/// A run folder as it was when it was opened.
#[pyclass(frozen, module = "queens._native")]
pub(crate) struct Folder {
    run: Arc<RunFolder>,
    _tables: TableLease,
}

#[pymethods]
impl Folder {
    #[new]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let (run, _tables) =
            Caller::default().wait_for(py, move |_| leased(|| RunFolder::open(&path)))?;
        Ok(Self { run: run.into(), _tables })
    }

    /// Its status, its settings and the command's table of results, as JSON.
    fn describe(&self) -> String {
        let (status, spelling) = (self.run.status(), Spelling::default());
        let spell =
            |lines: &[String]| lines.iter().map(|line| spelling.message(line)).collect::<Vec<_>>();
        let settings =
            self.run.settings().iter().map(|(key, value)| (spelling.keyword(key), value.clone()));
        let description = json!({
            "command": status.command, "name": status.name, "jobs": status.jobs,
            "done": status.done, "complete": status.complete, "damaged": spell(&status.damaged),
            "keys": self.run.keys(), "settings": settings.collect::<serde_json::Map<_, _>>(),
            "lines": spell(&queens_cli::summary_lines(&status.summaries)),
        });
        description.to_string()
    }

    /// Reads a whole table.
    fn table(&self, py: Python<'_>, name: &str) -> PyResult<Table> {
        let Some(table) = experiment::Table::all().find(|table| table.name() == name) else {
            let names = table_names().join(", ");
            return Err(PyValueError::new_err(format!(
                "there is no table `{name}`; choose from {names}"
            )));
        };
        let folder = self.run.clone();
        let batches = Caller::default().wait_for(py, move |line| {
            let batches = folder.batches(table).take_while(|_| !line.is_stopped());
            batches.map(|batch| check_headroom(table).and(batch)).collect()
        })?;
        Table::new(self.run.schema(table), batches)
    }

    /// The averages at the temperatures of a list, and what they leave out. `keyword` gave the list.
    fn thermo(&self, py: Python<'_>, keyword: &str, list: &str) -> PyResult<(Table, Vec<String>)> {
        let betas: Betas =
            list.parse().map_err(|why| PyValueError::new_err(format!("{keyword}: {why}")))?;
        let folder = self.run.clone();
        let thermo = Caller::default().wait_for(py, move |_| folder.thermo(&betas))?;
        let warnings = thermo.warnings.iter().map(|warning| Spelling::default().message(warning));
        let rows = thermo.batch();
        Ok((Table::new(rows.schema(), vec![rows])?, warnings.collect()))
    }
}

/// A failed allocation aborts, so stop while one that can fail still succeeds.
fn check_headroom(table: experiment::Table) -> Result<(), Error> {
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(HEADROOM);
    std::hint::black_box(&probe);
    reserved
        .map_err(|_| Error::Memory(format!("the table `{}` does not fit in memory", table.name())))
}

/// The positions of the first two folders that hold the same jobs, and the number of those.
#[pyfunction]
pub(crate) fn first_overlap(folders: Vec<PyRef<'_, Folder>>) -> Option<([usize; 2], u64)> {
    RunFolder::first_overlap(&folders.iter().map(|folder| &*folder.run).collect::<Vec<_>>())
}

/// The tables that every run has.
#[pyfunction]
pub(crate) fn table_names() -> Vec<&'static str> {
    experiment::Table::all().map(experiment::Table::name).collect()
}

/// The page about these folders, and a message for each file that it leaves out.
#[pyfunction]
pub(crate) fn report(py: Python<'_>, folders: Vec<PathBuf>) -> PyResult<(String, Vec<String>)> {
    Caller::default().wait_for(py, move |_| {
        let report = Report::of_many(&folders)?;
        let warnings = report.warnings().iter().map(|warning| Spelling::default().message(warning));
        Ok((report.html(), warnings.collect()))
    })
}
