//! `sample`, and `solve` with `all`.

use pyo3::prelude::*;
use queens_experiment::Error;
use serde_json::json;

use crate::cells::{Bytes, coordinates};
use crate::settings::{Settings, command_named};
use crate::worker::Caller;

/// Many solutions: a line of JSON, and their columns. If Python raises meanwhile, `watcher.keep`
/// first gets those so far.
#[pyfunction]
pub(crate) fn solutions<'py>(
    py: Python<'py>,
    command: &str,
    settings: Settings,
    watcher: &Bound<'py, PyAny>,
) -> PyResult<(String, Bytes<'py>)> {
    let command = command_named(command)?;
    let caller = Caller { spelling: settings.spelling(), watcher: Some(watcher), writes: false };
    let listed = caller.wait_or_stop(py, move |line| {
        let lister = settings.request(command)?.lister()?;
        let mut columns = Vec::new();
        let keep = |more: &[u32]| {
            columns.try_reserve(more.len()).map(|()| columns.extend_from_slice(more))
        };
        let warn = |warning: &str| line.warn(warning);
        let encode = |board: &[u32], out: &mut Vec<u32>| out.extend_from_slice(board);
        let listed = lister.run(&line.control(lister.running()), &warn, encode, keep)?;
        let listed =
            listed.map_err(|_| Error::Memory("the boards do not fit in memory".to_owned()))?;
        if listed.halt.is_some() {
            warn(&format!("‹time-limit› ended the list early, after {} boards", listed.boards));
        }
        let drawn_by = listed.drawn_by.map(|method| method.to_string());
        let reason = lister.puzzle().obstruction().map(|theorem| theorem.reason());
        let facts = json!({
            "n": lister.n(), "impossible": listed.is_impossible, "reason": reason,
            "drawn_by": drawn_by,
        });
        Ok((facts, columns))
    });
    let found = |(facts, columns): (serde_json::Value, Vec<u32>)| {
        Ok((facts.to_string(), coordinates(py, columns.len(), columns.into_iter())?))
    };
    listed.map_or_else(|stopped| Err(stopped.raise(watcher, found)), found)
}
