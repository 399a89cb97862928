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
use serde_json::Value;

use crate::options::Kind;

/// The name and kind of each column of a table.
pub(crate) type Declared = Vec<(String, Kind)>;

/// The columns of some rows. Each method adds one, from its name and its cell in a row.
#[derive(Debug)]
pub struct Columns<'a, Row> {
    rows: Vec<&'a Row>,
    columns: Vec<(String, ArrayRef, Kind)>,
}

impl<'a, Row> Columns<'a, Row> {
    pub(crate) fn of(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        Self { rows: rows.into_iter().collect(), columns: Vec::new() }
    }

    fn with(mut self, name: &str, array: impl Array + 'static, kind: Kind) -> Self {
        self.columns.push((name.to_owned(), Arc::new(array), kind));
        self
    }

    fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.rows.iter().copied()
    }

    /// Signed integers of 64 bits. A larger value is stored as the largest.
    pub fn integer<V: TryInto<i64>>(self, name: &str, of: impl Fn(&'a Row) -> V) -> Self {
        let values = Int64Array::from_iter_values(self.rows().map(|row| saturated(of(row))));
        self.with(name, values, Kind::Integer)
    }

    /// pandas turns integers into reals if one is null.
    pub(super) fn integer_or_null<V: TryInto<i64>>(
        self,
        name: &str,
        of: impl Fn(&'a Row) -> Option<V>,
    ) -> Self {
        let values: Int64Array = self.rows().map(|row| of(row).map(saturated)).collect();
        self.with(name, values, Kind::IntegerOrNull)
    }

    /// Reals, which are null where there is none or it is not finite.
    pub fn real<V: Into<Option<f64>>>(self, name: &str, of: impl Fn(&'a Row) -> V) -> Self {
        let finite = |row| of(row).into().filter(|value| value.is_finite());
        let values: Float64Array = self.rows().map(finite).collect();
        self.with(name, values, Kind::Real)
    }

    /// Text, or null.
    pub fn text<V: AsRef<str>>(self, name: &str, of: impl Fn(&'a Row) -> Option<V>) -> Self {
        let values: StringArray = self.rows().map(of).collect();
        self.with(name, values, Kind::Text)
    }

    /// True or false.
    pub fn flag(self, name: &str, of: impl Fn(&'a Row) -> bool) -> Self {
        let values = BooleanArray::from(self.rows().map(of).collect::<Vec<_>>());
        self.with(name, values, Kind::Flag)
    }

    /// Lists of integers below 2^31, such as a whole state.
    pub fn list<I>(self, name: &str, of: impl Fn(&'a Row) -> I) -> Self
    where
        I: ExactSizeIterator<Item = u32>,
    {
        let offsets = OffsetBuffer::<i32>::from_lengths(self.rows().map(|row| of(row).len()));
        let mut items = Vec::with_capacity(offsets[self.rows.len()] as usize);
        self.rows().for_each(|row| items.extend(of(row).map(|item| item as i32)));
        let item = Arc::new(Field::new("element", DataType::Int32, false));
        let lists = ListArray::new(item, offsets, Arc::new(Int32Array::from(items)), None);
        self.with(name, lists, Kind::List)
    }

    /// A column whose kind is known only at run time. No value is a list, so those are empty.
    pub(super) fn of_kind(self, name: &str, kind: Kind, of: impl Fn(&'a Row) -> &'a Value) -> Self {
        match kind {
            Kind::Integer => self.integer(name, |row| of(row).as_i64().unwrap_or(0)),
            Kind::IntegerOrNull => self.integer_or_null(name, |row| of(row).as_i64()),
            Kind::Real => self.real(name, |row| of(row).as_f64()),
            Kind::Text => self.text(name, |row| of(row).as_str()),
            Kind::Flag => self.flag(name, |row| of(row) == true),
            Kind::FlagOrNull => {
                let values: BooleanArray = self.rows().map(|row| of(row).as_bool()).collect();
                self.with(name, values, kind)
            }
            Kind::List => self.list(name, |_| std::iter::empty()),
        }
    }

    /// Adds the columns of `other` whose names `wanted` accepts. It has as many rows.
    pub(super) fn join<Other>(
        mut self,
        other: &Columns<'_, Other>,
        wanted: impl Fn(&str) -> bool,
    ) -> Self {
        self.columns.extend(other.columns.iter().filter(|column| wanted(&column.0)).cloned());
        self
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.0 == name)
    }

    pub(crate) fn declared(&self) -> Declared {
        self.columns.iter().map(|(name, _, kind)| (name.clone(), *kind)).collect()
    }

    pub(super) fn finish(self) -> RecordBatch {
        let columns = self.columns.into_iter().map(|(name, array, kind)| {
            (name, array, !matches!(kind, Kind::Integer | Kind::Flag | Kind::List))
        });
        RecordBatch::try_from_iter_with_nullable(columns)
            .expect("every column has one value for each row")
    }
}

fn saturated(value: impl TryInto<i64>) -> i64 {
    value.try_into().unwrap_or(i64::MAX)
}
