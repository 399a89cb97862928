//! `solve` and `check`.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use queens_core::{Cell, Prices, Puzzle, Queens};
use queens_experiment::{Base, Check, Command, Findings, Judged, Solution, expand_home, rules_of};
use serde_json::{Value, json};

use crate::arrays::Arrays;
use crate::cells::{Bytes, coordinates};
use crate::settings::Settings;
use crate::worker::Caller;

/// A line of JSON, the coordinates of the queens, the pins and the blocked cells, and the prices.
type Found<'py> = (String, [Bytes<'py>; 4]);

/// Many boards can share these.
fn prices_of<'py>(py: Python<'py>, puzzle: &Puzzle) -> PyResult<Bytes<'py>> {
    let values = puzzle.variation().prices.as_deref().map_or(&[][..], Prices::values);
    coordinates(py, values.len(), values.iter().copied())
}

fn found<'py>(
    mut facts: Value,
    queens: Option<&Queens>,
    puzzle: &Puzzle,
    prices: Bytes<'py>,
) -> PyResult<Found<'py>> {
    let (py, dimensions, rules) = (prices.py(), puzzle.shape().dimensions(), puzzle.variation());
    let flat = |cell: Cell| cell.into_iter().take(dimensions);
    let of_queens = |queens: Option<&Queens>| {
        let values = queens.into_iter().flat_map(Queens::cells).flat_map(flat);
        coordinates(py, queens.map_or(0, |queens| queens.cells().len() * dimensions), values)
    };
    let count = puzzle.blocked().map_or(0, |blocked| blocked.count());
    let blocked = puzzle.blocked().into_iter().flat_map(|blocked| blocked.iter()).flat_map(flat);
    let blocked = coordinates(py, dimensions * count, blocked)?;
    facts["piece"] = rules.piece.name().into();
    facts["wrap"] = rules.wrap.into();
    facts["quota"] = rules.queens.to_string().into();
    facts["attack_cost"] = rules.attack_cost.into();
    facts["rules"] = rules_of(puzzle).into();
    let pins = of_queens(puzzle.pins().map(Arc::as_ref))?;
    Ok((facts.to_string(), [of_queens(queens)?, pins, blocked, prices]))
}

/// Runs a race. If Python raises meanwhile, `watcher.keep` first gets the best board so far.
#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    settings: Settings,
    watcher: &Bound<'py, PyAny>,
) -> PyResult<Found<'py>> {
    let caller = Caller { spelling: settings.spelling(), watcher: Some(watcher), writes: false };
    let solution = caller.wait_or_stop(py, move |line| {
        let solver = settings.request(Command::Solve)?.solver()?;
        let solution =
            solver.run(&line.control(solver.running()), &|warning| line.warn(warning))?;
        Ok((solution, solver.race().setting.puzzle()))
    });
    let found = |(solution, puzzle): (Solution, Puzzle)| {
        let mut facts = json!(solution);
        facts["line_costs"] = json!(solution.line_costs);
        found(facts, solution.queens.as_ref(), &puzzle, prices_of(py, &puzzle)?)
    };
    solution.map_or_else(|stopped| Err(stopped.raise(watcher, found)), found)
}

/// Where the boards or the proof are, and how to read them, as `_checking.py` has it.
#[derive(FromPyObject)]
pub(crate) struct Source {
    path: Option<PathBuf>,
    text: Option<String>,
    arrays: Vec<Arrays>,
    size: Option<usize>,
    base: Option<String>,
    problem: Option<String>,
    header: Option<bool>,
}

/// Judges each board, or the proof, against the instance in `settings`.
#[pyfunction]
pub(crate) fn check<'py>(
    py: Python<'py>,
    source: Source,
    settings: Settings,
    watcher: &Bound<'py, PyAny>,
) -> PyResult<Vec<Found<'py>>> {
    let mut check = Check::default();
    let base = source.base.as_deref().map(str::parse::<Base>).transpose();
    check.options.base = base.map_err(|why| PyValueError::new_err(format!("base: {why}")))?;
    check.options.shape = source.problem.and_then(|problem| problem.parse().ok());
    (check.options.n, check.options.header) = (source.size, source.header);
    let caller = Caller { spelling: settings.spelling(), watcher: Some(watcher), writes: false };
    let findings = caller.wait_for(py, move |line| {
        settings.values.iter().try_for_each(|(key, value)| check.add(key, value))?;
        settings.arrays.into_iter().try_for_each(|(key, it)| check.add_arrays(&key, it.0))?;
        let findings = match (source.path, source.text, &source.arrays[..]) {
            (Some(path), ..) => check.file(&expand_home(&path)),
            (_, Some(text), _) => check.text(&text),
            (.., [only]) => check.arrays(&only.0),
            (.., several) => {
                check.arrays(&several.iter().flat_map(|it| it.0.to_vec()).collect::<Vec<_>>())
            }
        };
        check.warnings().iter().for_each(|warning| line.warn(warning));
        findings
    })?;
    match findings {
        Findings::Proof(judged) => {
            Ok(vec![(judged.json().to_string(), [(); 4].map(|()| PyByteArray::new(py, &[])))])
        }
        Findings::Boards(boards) => {
            let prices = prices_of(py, &boards[0].puzzle)?;
            let of_board = |judged: &Judged| {
                let facts = judged.json(|note| caller.spelling.message(note));
                found(facts, Some(&judged.board.queens), &judged.puzzle, prices.clone())
            };
            boards.iter().map(of_board).collect()
        }
    }
}
