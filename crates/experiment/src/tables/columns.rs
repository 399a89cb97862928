//! Building record batches from rows, and reading their cells.
//!
//! The types are those that pandas, polars and DuckDB agree on: signed integers that are never
//! null, plain strings, and null rather than NaN.

use std::io;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{
    Array, ArrayRef, BooleanArray, Float64Array, Int32Array, Int64Array, ListArray, RecordBatch,
    StringArray,
};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field};

pub(super) struct Columns<'a, Row> {
    rows: &'a [Row],
    columns: Vec<(&'static str, ArrayRef, bool)>,
}

impl<'a, Row> Columns<'a, Row> {
    pub(super) fn of(rows: &'a [Row]) -> Self {
        Self { rows, columns: Vec::new() }
    }

    fn with(mut self, name: &'static str, array: impl Array + 'static, nullable: bool) -> Self {
        self.columns.push((name, Arc::new(array), nullable));
        self
    }

    pub(super) fn integer(self, name: &'static str, of: impl Fn(&'a Row) -> u64) -> Self {
        let values = Int64Array::from_iter_values(self.rows.iter().map(|row| of(row) as i64));
        self.with(name, values, false)
    }

    pub(super) fn real<V: Into<Option<f64>>>(
        self,
        name: &'static str,
        of: impl Fn(&'a Row) -> V,
    ) -> Self {
        let finite = |row| of(row).into().filter(|value| value.is_finite());
        let values: Float64Array = self.rows.iter().map(finite).collect();
        self.with(name, values, true)
    }

    pub(super) fn text<V: AsRef<str>>(
        self,
        name: &'static str,
        of: impl Fn(&'a Row) -> Option<V>,
    ) -> Self {
        let values: StringArray = self.rows.iter().map(of).collect();
        self.with(name, values, true)
    }

    pub(super) fn flag(self, name: &'static str, of: impl Fn(&'a Row) -> bool) -> Self {
        let values = BooleanArray::from(self.rows.iter().map(of).collect::<Vec<_>>());
        self.with(name, values, false)
    }

    pub(super) fn list<I>(self, name: &'static str, of: impl Fn(&'a Row) -> I) -> Self
    where
        I: ExactSizeIterator<Item = u32>,
    {
        let offsets = OffsetBuffer::<i32>::from_lengths(self.rows.iter().map(|row| of(row).len()));
        let mut items = Vec::with_capacity(offsets[self.rows.len()] as usize);
        self.rows.iter().for_each(|row| items.extend(of(row).map(|item| item as i32)));
        let item = Arc::new(Field::new("element", DataType::Int32, false));
        self.with(
            name,
            ListArray::new(item, offsets, Arc::new(Int32Array::from(items)), None),
            false,
        )
    }

    pub(super) fn finish(self) -> RecordBatch {
        RecordBatch::try_from_iter_with_nullable(self.columns)
            .expect("every column has one value for each row")
    }
}

/// The cells of one row of a batch. A cell that is null, missing or of another type is `None`.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    columns: &'a [(&'a str, &'a ArrayRef)],
    row: usize,
}

impl<'a> Cells<'a> {
    fn column(self, name: &str) -> Option<&'a ArrayRef> {
        let column = self.columns.iter().find(|column| column.0 == name)?.1;
        column.is_valid(self.row).then_some(column)
    }

    pub(crate) fn integer(self, name: &str) -> Option<u64> {
        self.column(name)?.as_primitive_opt::<Int64Type>()?.value(self.row).try_into().ok()
    }

    pub(crate) fn real(self, name: &str) -> Option<f64> {
        Some(self.column(name)?.as_primitive_opt::<Float64Type>()?.value(self.row))
    }

    pub(crate) fn text(self, name: &str) -> Option<&'a str> {
        Some(self.column(name)?.as_string_opt::<i32>()?.value(self.row))
    }
}

/// The error for a file whose cells are not what its table holds.
pub(crate) fn nonsense() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "a row makes no sense")
}

/// Visits every row. `visit` returns `None` if a cell that it needs is bad.
pub(crate) fn for_each_row(
    batch: &RecordBatch,
    mut visit: impl FnMut(Cells<'_>) -> Option<()>,
) -> io::Result<()> {
    let names = batch.schema_ref().fields().iter().map(|field| field.name().as_str());
    let columns: Vec<_> = names.zip(batch.columns()).collect();
    (0..batch.num_rows())
        .try_for_each(|row| visit(Cells { columns: &columns, row }))
        .ok_or_else(nonsense)
}

/// A whole column of counts, which are never null or negative.
pub(crate) fn integers(batch: &RecordBatch, name: &str) -> Option<Vec<u64>> {
    let column = batch.column_by_name(name)?.as_primitive_opt::<Int64Type>()?;
    let is_sound = column.null_count() == 0 && column.values().iter().all(|&value| value >= 0);
    is_sound.then(|| column.values().iter().map(|&value| value as u64).collect())
}
