//! Arrays and tables of queens, taken from Python's memory.

use std::sync::Arc;

use arrow_array::ffi_stream::RecordBatchStreamReader;
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use queens_core::{Cell, Queens, Shape};
use queens_experiment::{Axes, BoardArray, Form, board_arrays};

/// Boards, cells or prices, as `_arrays.py` hands them over.
#[pyclass(frozen, from_py_object, module = "queens._native")]
#[derive(Clone)]
pub(crate) struct Arrays(pub(crate) Arc<[BoardArray]>);

fn invalid(why: impl ToString) -> PyErr {
    PyValueError::new_err(why.to_string())
}

/// The values of a list or a matrix, and the length of its rows.
fn rows_in(array: &Bound<'_, PyAny>) -> PyResult<(Vec<u32>, usize)> {
    let buffer = PyBuffer::get(array)?;
    Ok((buffer.to_vec(array.py())?, buffer.shape().get(1).copied().unwrap_or(1)))
}

#[pymethods]
impl Arrays {
    /// A list or a matrix of `uint32`, whose size and base are open.
    #[staticmethod]
    fn of_rows(array: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (values, width) = rows_in(array)?;
        Ok(Self([BoardArray::of_rows(values, width)].into()))
    }

    /// Pairs or triples that count from 0, on a known side.
    #[staticmethod]
    fn of_cells(array: &Bound<'_, PyAny>, n: usize, is_mask: bool) -> PyResult<Self> {
        let (mut values, width) = rows_in(array)?;
        let cells = || values.chunks(width.max(1));
        // The one kind of board that can be huge is never listed as cells.
        let queens = if width == 2 && cells().map(|cell| cell[0] as usize).eq(0..n) {
            (0..n).for_each(|row| values[row] = values[2 * row + 1]);
            values.truncate(n);
            values.shrink_to_fit();
            Queens::from_columns(values)
        } else {
            let cell =
                |at: &[u32]| -> Cell { std::array::from_fn(|axis| *at.get(axis).unwrap_or(&0)) };
            let shape = if width == 3 { Shape::Cube } else { Shape::Board };
            Queens::new(shape, n, cells().map(cell).collect())
        };
        let form = if is_mask { Form::Grid } else { Form::Coordinates };
        Ok(Self([BoardArray::of_queens(queens.map_err(invalid)?, form)].into()))
    }

    /// Anything with `__arrow_c_stream__`.
    #[staticmethod]
    #[allow(unsafe_code)]
    fn of_table(table: &Bound<'_, PyAny>) -> PyResult<Self> {
        let capsule = table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
        let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
        // SAFETY: a capsule of that name holds a stream, which its reader may move out of it.
        let reader = unsafe { RecordBatchStreamReader::from_raw(stream.as_ptr().cast()) };
        Ok(Self(board_arrays(reader.map_err(invalid)?).map_err(invalid)?.into()))
    }

    /// An array of `float64`: a price for each cell, or rows of a cell and its price.
    #[staticmethod]
    fn of_prices(array: &Bound<'_, PyAny>, is_list: bool) -> PyResult<Self> {
        let buffer = PyBuffer::get(array)?;
        let (values, dimensions) = (buffer.to_vec(array.py())?, buffer.shape().to_vec());
        Ok(Self([BoardArray::of_prices(values, dimensions, is_list)].into()))
    }

    /// The text of a board file.
    #[staticmethod]
    fn of_text(text: String) -> Self {
        Self([BoardArray::of_text(text)].into())
    }
}

/// Whether a column of this name holds a coordinate.
#[pyfunction]
pub(crate) fn is_axis(name: &str) -> bool {
    Axes::is_name(name)
}
