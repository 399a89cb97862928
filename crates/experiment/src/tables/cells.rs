//! Reading the columns of a batch.

use std::fmt::Display;
use std::io;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, RecordBatch};

/// The error for bytes that were read and are wrong.
pub(crate) fn wrong(why: impl Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why.to_string())
}

/// Each method fails if the column is missing, or of another type. Those for columns that may be
/// null return the function from a row to its cell.
pub(crate) trait Cells {
    fn typed<'a, T>(
        &'a self,
        name: &str,
        cast: impl FnOnce(&'a dyn Array) -> Option<T>,
    ) -> io::Result<T>;

    /// Counts, which are never null or negative.
    fn integers(&self, name: &str) -> io::Result<&[u64]> {
        self.typed(name, |column| {
            let values = column.as_primitive_opt::<Int64Type>()?.values();
            let is_sound = column.null_count() == 0 && values.iter().all(|&value| value >= 0);
            is_sound.then(|| values.inner().typed_data())
        })
    }

    fn reals(&self, name: &str) -> io::Result<impl Fn(usize) -> Option<f64>> {
        let column = self.typed(name, |column| column.as_primitive_opt::<Float64Type>())?;
        Ok(|row| column.is_valid(row).then(|| column.value(row)))
    }

    fn texts<'a>(&'a self, name: &str) -> io::Result<impl Fn(usize) -> Option<&'a str>> {
        let column = self.typed(name, |column| column.as_string_opt::<i32>())?;
        Ok(|row| column.is_valid(row).then(|| column.value(row)))
    }

    fn flags(&self, name: &str) -> io::Result<impl Fn(usize) -> bool> {
        let column = self.typed(name, |column| column.as_boolean_opt())?;
        Ok(|row| column.value(row))
    }
}

impl Cells for RecordBatch {
    fn typed<'a, T>(
        &'a self,
        name: &str,
        cast: impl FnOnce(&'a dyn Array) -> Option<T>,
    ) -> io::Result<T> {
        let column = self.column_by_name(name).and_then(|column| cast(column));
        column.ok_or_else(|| {
            wrong(format_args!("its column `{name}` is missing or holds wrong values"))
        })
    }
}
