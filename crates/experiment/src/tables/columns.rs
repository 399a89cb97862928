//! Building record batches from rows.
//!
//! The types are those that pandas, polars and DuckDB agree on: signed integers,
//! plain strings, and null rather than NaN.

use std::sync::Arc;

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

    /// Only for summaries: pandas turns integers into reals if one is null.
    pub(super) fn integer_or_null(
        self,
        name: &'static str,
        of: impl Fn(&'a Row) -> Option<u64>,
    ) -> Self {
        let values: Int64Array = self.rows.iter().map(|row| Some(of(row)? as i64)).collect();
        self.with(name, values, true)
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

    pub(super) fn flag_or_null(
        self,
        name: &'static str,
        of: impl Fn(&'a Row) -> Option<bool>,
    ) -> Self {
        let values: BooleanArray = self.rows.iter().map(of).collect();
        self.with(name, values, true)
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
