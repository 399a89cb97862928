//! Coordinates as the bytes of NumPy's 64-bit integers, and pictures of them.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;
use queens_core::{Blocked, Cell, Invalid, Lister, Prices, Puzzle, Queens, Shape, Variation};
use queens_experiment::Picture;

pub(crate) type Bytes<'py> = Bound<'py, PyByteArray>;

/// `length` values, with −1 for an empty row. The memory is Python's, so that running out of it
/// raises and does not abort.
pub(crate) fn coordinates(
    py: Python<'_>,
    length: usize,
    values: impl Iterator<Item = u32>,
) -> PyResult<Bytes<'_>> {
    PyByteArray::new_with(py, length.saturating_mul(size_of::<i64>()), |bytes| {
        let mut slots = bytes.as_chunks_mut().0.iter_mut();
        let signed = values.map(|it| if it == Lister::EMPTY_ROW { -1 } else { i64::from(it) });
        signed.for_each(|value| _ = slots.next().map(|slot| *slot = value.to_ne_bytes()));
        Ok(())
    })
}

/// A value that is no coordinate becomes one that is outside every board.
fn cells(bytes: &[u8], dimensions: usize) -> impl Iterator<Item = Cell> {
    let value = |bytes: &[u8; 8]| u32::try_from(i64::from_ne_bytes(*bytes)).unwrap_or(u32::MAX);
    let entries = bytes.as_chunks().0.chunks_exact(dimensions);
    entries.map(move |entry| std::array::from_fn(|axis| entry.get(axis).map_or(0, value)))
}

/// A puzzle's rules, as a board of `_boards.py` has them.
#[derive(FromPyObject)]
pub(crate) struct Rules {
    n: usize,
    problem: String,
    piece: String,
    wrap: bool,
    quota: String,
    attack_cost: u32,
}

/// The SVG picture of a board or cube. `arrays` are its queens, pins, blocked cells and prices.
#[pyfunction]
pub(crate) fn draw(
    py: Python<'_>,
    rules: Rules,
    arrays: [PyBackedBytes; 4],
    caption: &str,
) -> PyResult<String> {
    let picture = py.detach(|| {
        let (n, shape) = (rules.n, rules.problem.parse::<Shape>()?);
        let [queens, pins, blocked] = [0, 1, 2].map(|at| cells(&arrays[at], shape.dimensions()));
        let prices = Vec::from_iter(cells(&arrays[3], 1).map(|price| price[0]));
        let prices = (!prices.is_empty()).then(|| Prices::from_values(shape, n, prices));
        let mut variation = Variation::default();
        (variation.piece, variation.queens) = (rules.piece.parse()?, rules.quota.parse()?);
        (variation.wrap, variation.attack_cost) = (rules.wrap, rules.attack_cost);
        variation.prices = prices.transpose()?.map(Into::into);
        let puzzle = Puzzle::new(shape, n)
            .with_variation(variation)
            .with_pins(Some(Queens::new(shape, n, pins.collect())?.into()))
            .with_blocked(Some(Blocked::of(shape, n, blocked)?.into()));
        let queens = Queens::new(shape, n, queens.collect())?;
        Ok(Picture::of(&queens).with_puzzle(&puzzle).with_caption(caption).svg())
    });
    picture.map_err(|why: Invalid| PyValueError::new_err(why.to_string()))
}
