//! Streaming a run's Parquet tables, past any file that cannot be read.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, Float64Array, RecordBatch};
use itertools::Itertools;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

/// Why a file was left out.
pub(super) type Damage = Box<dyn Error>;
pub(super) type Reader = ParquetRecordBatchReaderBuilder<File>;

pub(super) struct Tables<'a> {
    folder: &'a Path,
    warnings: Vec<String>,
}

impl<'a> Tables<'a> {
    /// `warnings` name the files that are already known to be damaged.
    pub(super) fn new(folder: &'a Path, warnings: Vec<String>) -> Self {
        Self { folder, warnings }
    }

    pub(super) fn into_warnings(self) -> Vec<String> {
        self.warnings
    }

    /// Visits each file of a table. One that fails becomes a warning.
    pub(super) fn for_each_file(
        &mut self,
        table: &str,
        mut visit: impl FnMut(Reader) -> Result<(), Damage>,
    ) {
        let folder = self.folder.join(table);
        let paths = fs::read_dir(&folder).and_then(|entries| {
            entries.map_ok(|entry| entry.path()).collect::<Result<Vec<_>, _>>()
        });
        let paths: Vec<PathBuf> = match paths {
            Ok(paths) => paths,
            Err(error) => return self.warn(&folder, &error),
        };
        let is_parquet = |path: &&PathBuf| path.extension().is_some_and(|end| end == "parquet");
        for path in paths.iter().filter(is_parquet).sorted() {
            let mut read = || visit(Reader::try_new(File::open(path)?)?);
            if let Err(damage) = read() {
                self.warn(path, &*damage);
            }
        }
    }

    /// Visits each batch of a table, with only these columns.
    pub(super) fn for_each_batch(
        &mut self,
        table: &str,
        columns: &[&str],
        mut visit: impl FnMut(&RecordBatch) -> Result<(), Damage>,
    ) {
        self.for_each_file(table, |reader| {
            with_columns(reader, columns).build()?.try_for_each(|batch| visit(&batch?))
        });
    }

    fn warn(&mut self, path: &Path, why: &dyn Error) {
        let path = path.display().to_string();
        if !self.warnings.iter().any(|warning| warning.contains(&path)) {
            self.warnings.push(format!("{path} cannot be read: {why}"));
        }
    }
}

pub(super) fn with_columns(reader: Reader, columns: &[&str]) -> Reader {
    let mask = ProjectionMask::columns(reader.parquet_schema(), columns.iter().copied());
    reader.with_projection(mask).with_batch_size(8192)
}

/// The named column, if `cast` finds it of the right type.
pub(super) fn column<'a, T>(
    batch: &'a RecordBatch,
    name: &str,
    cast: impl FnOnce(&'a dyn Array) -> Option<T>,
) -> Result<T, Damage> {
    let column = batch.column_by_name(name).and_then(|column| cast(column));
    column.ok_or_else(|| format!("its column `{name}` is missing or holds wrong values").into())
}

/// A column of counts, which are never null or negative.
pub(super) fn integers(batch: &RecordBatch, name: &str) -> Result<Vec<u64>, Damage> {
    column(batch, name, |array| {
        let values = array.as_primitive_opt::<Int64Type>()?.iter();
        values.map(|value| value?.try_into().ok()).collect()
    })
}

pub(super) struct Reals<'a>(&'a Float64Array);

impl<'a> Reals<'a> {
    pub(super) fn of(batch: &'a RecordBatch, name: &str) -> Result<Self, Damage> {
        column(batch, name, |array| array.as_primitive_opt::<Float64Type>().map(Self))
    }

    pub(super) fn get(&self, row: usize) -> Option<f64> {
        self.0.is_valid(row).then(|| self.0.value(row))
    }
}
