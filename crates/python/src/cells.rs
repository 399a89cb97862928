//! Coordinates as the bytes of NumPy's 64-bit integers, and pictures of them.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use queens_core::{Blocked, Cell, Invalid, Queens, Shape};
use queens_experiment::Picture;

pub(crate) type Bytes<'py> = Bound<'py, PyByteArray>;

/// `length` values. The memory is Python's, so that running out of it raises and does not abort.
pub(crate) fn coordinates(
    py: Python<'_>,
    length: usize,
    values: impl Iterator<Item = u32>,
) -> PyResult<Bytes<'_>> {
    PyByteArray::new_with(py, length.saturating_mul(size_of::<i64>()), |bytes| {
        let mut slots = bytes.as_chunks_mut().0.iter_mut();
        values
            .for_each(|value| _ = slots.next().map(|slot| *slot = i64::from(value).to_ne_bytes()));
        Ok(())
    })
}

/// A value that is no coordinate becomes one that is outside every board.
fn cells(bytes: &[u8], dimensions: usize) -> impl Iterator<Item = Cell> {
    let value = |bytes: &[u8; 8]| u32::try_from(i64::from_ne_bytes(*bytes)).unwrap_or(u32::MAX);
    let entries = bytes.as_chunks().0.chunks_exact(dimensions);
    entries.map(move |entry| std::array::from_fn(|axis| entry.get(axis).map_or(0, value)))
}

/// The SVG picture of a board or cube.
#[pyfunction]
pub(crate) fn draw(
    py: Python<'_>,
    n: usize,
    problem: &str,
    queens: &[u8],
    pins: &[u8],
    blocked: &[u8],
    caption: &str,
) -> PyResult<String> {
    let picture = py.detach(|| {
        let shape: Shape = problem.parse()?;
        let queens = Queens::new(shape, n, cells(queens, shape.dimensions()).collect())?;
        let pins = Queens::new(Shape::Board, n, cells(pins, 2).collect())?;
        let blocked = Blocked::new(n, cells(blocked, 2).map(|[row, column, _]| [row, column]))?;
        Ok(Picture::of(&queens)
            .with_pins(Some(&pins))
            .with_blocked(Some(&blocked))
            .with_caption(caption)
            .svg())
    });
    picture.map_err(|why: Invalid| PyValueError::new_err(why.to_string()))
}
