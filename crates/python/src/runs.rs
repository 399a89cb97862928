//! `count`, `sweep` and `run`.

use std::collections::HashMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use queens_core::TableLease;
use queens_experiment::{self as experiment, Error, Request, Summaries, expand_home};

use crate::errors::Spelling;
use crate::settings::{Settings, command_named};
use crate::worker::{Caller, leased};

/// What is to be run: a request, or all that a folder asks for.
enum Work {
    Request(Request),
    Folder(Box<experiment::Experiment>),
}

/// A count or sweep, before it has a folder.
#[pyclass(frozen, module = "queens._native")]
pub(crate) struct Experiment {
    work: Work,
    spelling: Spelling,
    _tables: TableLease,
}

impl Experiment {
    fn checked(
        py: Python<'_>,
        spelling: Spelling,
        work: impl FnOnce() -> Result<Work, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let caller = Caller { spelling, ..Caller::default() };
        let (work, _tables) = caller.wait_for(py, |_| leased(work))?;
        Ok(Self { work, spelling: caller.spelling, _tables })
    }
}

#[pymethods]
impl Experiment {
    /// `count` or `sweep`, with these settings.
    #[staticmethod]
    fn of_command(py: Python<'_>, command: &str, settings: Settings) -> PyResult<Self> {
        let command = command_named(command)?;
        Self::checked(py, settings.spelling(), move || settings.request(command).map(Work::Request))
    }

    /// An experiment file or a run folder, with these settings in place of its own.
    #[staticmethod]
    fn of_path(py: Python<'_>, path: PathBuf, settings: Settings) -> PyResult<Self> {
        Self::checked(py, settings.spelling(), move || {
            let path = expand_home(&path);
            if !path.is_dir() {
                let mut request = Request::from_file(&path)?;
                return settings.apply(&mut request).map(|()| Work::Request(request));
            }
            let adjust = |request: &mut Request| {
                settings.apply(request)?;
                match request.has("out") {
                    true => Err(Error::Usage("‹out›: a run goes on in its own folder".to_owned())),
                    false => Ok(()),
                }
            };
            experiment::Experiment::of_folder(&path, adjust).map(|it| Work::Folder(it.into()))
        })
    }

    /// Whether a folder is named for it.
    #[getter]
    fn has_folder(&self) -> bool {
        match &self.work {
            Work::Request(request) => request.has("out"),
            Work::Folder(_) => true,
        }
    }

    /// Runs it in its folder, or else in `scratch`. `watcher.keep` first gets the folder.
    /// Returns the distinct count of each size, where asked for, since no table stores it.
    #[pyo3(signature = (scratch, watcher))]
    fn run(
        &self,
        py: Python<'_>,
        scratch: Option<String>,
        watcher: &Bound<'_, PyAny>,
    ) -> PyResult<HashMap<u64, String>> {
        let check = || match (&self.work, scratch) {
            (Work::Folder(experiment), _) => Ok((**experiment).clone()),
            (Work::Request(request), None) => request.experiment(),
            (Work::Request(request), Some(scratch)) => {
                let mut request = request.clone();
                request.add("out", scratch)?;
                Ok(request.experiment()?.scratch())
            }
        };
        let (experiment, _tables) =
            py.detach(|| leased(check)).map_err(|error| self.spelling.error(error))?;
        watcher.call_method1("keep", (experiment.folder(),))?;
        let caller =
            Caller { spelling: self.spelling.clone(), watcher: Some(watcher), writes: true };
        caller.wait_for(py, move |line| {
            let warn = |warning: &str| line.warn(warning);
            let outcome = experiment.run(&line.control(experiment.running()), &warn)?;
            if outcome.halt.is_some() {
                warn("‹time-limit› ended the run before it was complete");
            }
            let Summaries::Count(counts) = outcome.summaries else { return Ok(HashMap::new()) };
            Ok(counts.into_iter().filter_map(|count| Some((count.n, count.distinct?))).collect())
        })
    }
}
