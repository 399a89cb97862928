//! One Parquet file.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use arrow_array::RecordBatch;
use arrow_schema::DataType;
use parquet::arrow::arrow_reader::{ArrowPredicateFn, ParquetRecordBatchReaderBuilder, RowFilter};
use parquet::arrow::{ArrowWriter, ProjectionMask};
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::schema::types::ColumnPath;

use super::columns::{Cells, for_each_row, integers};

/// The key of the footer entry in which a file carries a note for this program.
const NOTE_KEY: &str = "queens";
const ROW_GROUP_ROWS: usize = 1 << 18;

/// Writes the batches, of which there must be at least one, with `note` in the footer.
pub(crate) fn write_file(
    file: &File,
    batches: impl Iterator<Item = RecordBatch>,
    note: String,
) -> io::Result<()> {
    let mut batches = batches.peekable();
    let schema = batches.peek().map(RecordBatch::schema).ok_or(io::ErrorKind::InvalidInput)?;
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_max_row_group_row_count(Some(ROW_GROUP_ROWS))
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_key_value_metadata(Some(vec![KeyValue::new(NOTE_KEY.to_owned(), note)]));
    // Numbers are cheaper to write, and smaller, as differences than through a dictionary.
    for field in schema.fields() {
        let (path, encoding) = match field.data_type() {
            DataType::Int64 => (vec![field.name().as_str()], Encoding::DELTA_BINARY_PACKED),
            DataType::Float64 => (vec![field.name().as_str()], Encoding::PLAIN),
            DataType::List(item) => {
                (vec![field.name(), "list", item.name()], Encoding::DELTA_BINARY_PACKED)
            }
            _ => continue,
        };
        let path = ColumnPath::new(path.into_iter().map(|part: &str| part.to_owned()).collect());
        properties = properties
            .set_column_dictionary_enabled(path.clone(), false)
            .set_column_encoding(path, encoding);
    }
    let mut writer = ArrowWriter::try_new(BufWriter::new(file), schema, Some(properties.build()))
        .map_err(to_io)?;
    batches.try_for_each(|batch| writer.write(&batch)).map_err(to_io)?;
    writer.into_inner().map_err(to_io)?.into_inner().map_err(io::IntoInnerError::into_error)?;
    Ok(())
}

/// The note in a file's footer. A truncated file has no footer, and fails here.
pub(crate) fn note_of(path: &Path) -> io::Result<String> {
    let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(path)?).map_err(to_io)?;
    let mut entries = reader.metadata().file_metadata().key_value_metadata().into_iter().flatten();
    let note = entries.find(|entry| entry.key == NOTE_KEY).and_then(|entry| entry.value.clone());
    note.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidData, "another program wrote it"))
}

/// Which cells of a file to read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    /// `None` is all of them.
    pub(crate) columns: Option<Vec<String>>,
    /// Only the rows of these jobs, one at a time, since a row may hold ten million queens.
    pub(crate) jobs: Option<Vec<u64>>,
}

impl Selection {
    pub(crate) fn columns(names: &[&str]) -> Self {
        Self { columns: Some(names.iter().map(|&name| name.to_owned()).collect()), jobs: None }
    }
}

pub(crate) fn read_batches(
    path: &Path,
    selection: &Selection,
) -> io::Result<impl Iterator<Item = io::Result<RecordBatch>> + Send + use<>> {
    let mut reader = ParquetRecordBatchReaderBuilder::try_new(File::open(path)?).map_err(to_io)?;
    reader = reader.with_batch_size(8192);
    if let Some(names) = &selection.columns {
        let mask =
            ProjectionMask::columns(reader.parquet_schema(), names.iter().map(|name| &**name));
        reader = reader.with_projection(mask);
    }
    if let Some(jobs) = selection.jobs.clone() {
        let job_column = ProjectionMask::columns(reader.parquet_schema(), ["job"]);
        let is_wanted = ArrowPredicateFn::new(job_column, move |batch| {
            let found = integers(&batch, "job").unwrap_or_default();
            Ok(found.iter().map(|job| Some(jobs.contains(job))).collect())
        });
        reader =
            reader.with_row_filter(RowFilter::new(vec![Box::new(is_wanted)])).with_batch_size(1);
    }
    let invalid = |error| io::Error::new(io::ErrorKind::InvalidData, error);
    Ok(reader.build().map_err(to_io)?.map(move |batch| batch.map_err(invalid)))
}

/// Visits every row, with the named columns. `visit` returns `None` if a cell that it needs is bad.
pub(crate) fn read_file(
    path: &Path,
    names: &[&str],
    mut visit: impl FnMut(Cells<'_>) -> Option<()>,
) -> io::Result<()> {
    read_batches(path, &Selection::columns(names))?
        .try_for_each(|batch| for_each_row(&batch?, &mut visit))
}

/// Keeps the system's own error, such as a full disk. Anything else is about the data.
fn to_io(error: ParquetError) -> io::Error {
    let source: Box<dyn std::error::Error + Send + Sync> = match error {
        ParquetError::External(source) => source,
        other => other.into(),
    };
    match source.downcast::<io::Error>() {
        Ok(error) if error.raw_os_error().is_some() => *error,
        Ok(error) => io::Error::new(io::ErrorKind::InvalidData, error),
        Err(other) => io::Error::new(io::ErrorKind::InvalidData, other),
    }
}
