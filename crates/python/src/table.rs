//! A table in memory, handed over by the Arrow C stream interface with no copy.

use std::iter::{once, repeat_n};
use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, RecordBatch, RecordBatchIterator, StringArray};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

/// The rows of one table, for polars, DuckDB and pyarrow. It can be read any number of times.
#[pyclass(frozen, module = "queens._native")]
pub(crate) struct Table {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

impl Table {
    /// A reader of the stream trusts its schema, so every batch is held to that.
    pub(crate) fn new(schema: SchemaRef, batches: Vec<RecordBatch>) -> PyResult<Self> {
        let fit = |batch: RecordBatch| with_columns(&schema, batch.columns().to_vec());
        Ok(Self { batches: batches.into_iter().map(fit).collect::<PyResult<_>>()?, schema })
    }
}

fn with_columns(schema: &SchemaRef, columns: Vec<ArrayRef>) -> PyResult<RecordBatch> {
    RecordBatch::try_new(schema.clone(), columns)
        .map_err(|why| PyValueError::new_err(format!("the rows do not fit their table: {why}")))
}

#[pymethods]
impl Table {
    /// The rows of all the tables, after a first column `run` that has the name of each.
    #[staticmethod]
    fn of_runs(tables: Vec<(String, PyRef<'_, Self>)>) -> PyResult<Self> {
        let fields =
            tables.first().map(|(_, table)| table.schema.fields().clone()).unwrap_or_default();
        if tables.iter().any(|(_, table)| table.schema.fields() != &fields) {
            return Err(PyValueError::new_err(
                "boards and cubes have different columns; open them apart",
            ));
        }
        let run = Arc::new(Field::new("run", DataType::Utf8, false));
        let schema =
            Arc::new(Schema::new(once(run).chain(fields.iter().cloned()).collect::<Vec<_>>()));
        let mut batches = Vec::new();
        for (name, table) in &tables {
            // Every batch takes a slice of the same names.
            let longest = table.batches.iter().map(RecordBatch::num_rows).max().unwrap_or(0);
            let names: ArrayRef = Arc::new(StringArray::from_iter_values(repeat_n(name, longest)));
            for batch in &table.batches {
                let columns =
                    once(names.slice(0, batch.num_rows())).chain(batch.columns().iter().cloned());
                batches.push(with_columns(&schema, columns.collect())?);
            }
        }
        Ok(Self { schema, batches })
    }

    /// A new stream of all the rows. The protocol lets `requested_schema` be ignored.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let reader =
            RecordBatchIterator::new(self.batches.clone().into_iter().map(Ok), self.schema.clone());
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(reader)),
            c"arrow_array_stream",
        )
    }

    fn __len__(&self) -> usize {
        self.batches.iter().map(RecordBatch::num_rows).sum()
    }

    fn __repr__(&self) -> String {
        let names: Vec<_> =
            self.schema.fields().iter().map(|field| field.name().as_str()).collect();
        format!("<Arrow table of {} rows: {}>", self.__len__(), names.join(", "))
    }
}
