//! Writing one Parquet file.

use std::io::{self, Write};

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;
use itertools::Itertools;
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use super::seal::{self, Seal, Sealer};

/// The key of the footer entry in which a file carries a note for this program.
pub(super) const NOTE_KEY: &str = "queens";
/// The first and last bytes of every Parquet file.
pub(crate) const MAGIC: &[u8] = b"PAR1";
const ROW_GROUP_ROWS: usize = 1 << 18;
const SAMPLED_ROWS: usize = 512;
/// A row group is held in memory until it is written, and one row may be a huge board.
const ROW_GROUP_BYTES: usize = 16 << 20;

/// What a file says about itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Footer<'a> {
    pub(crate) note: &'a str,
    pub(crate) seal: Seal,
}

/// Writes the batches, of which there must be at least one.
///
/// The file begins with the bytes of `earlier`, a whole Parquet file or nothing. Its footer does
/// not refer to them.
pub(crate) fn write_file(
    sink: impl Write + Send,
    earlier: &[u8],
    mut batches: impl Iterator<Item = io::Result<RecordBatch>>,
    footer: Footer<'_>,
) -> io::Result<()> {
    let first = batches.next().ok_or(io::ErrorKind::InvalidInput)??;
    let entries = [(NOTE_KEY, footer.note.to_owned()), (seal::KEY, footer.seal.text())];
    let mut writer = new_writer(Sealer::new(sink), &first)?;
    for (key, value) in entries {
        writer.append_key_value_metadata(KeyValue::new(key.to_owned(), value));
    }
    writer.write_all(earlier.strip_prefix(MAGIC).unwrap_or_default())?;
    [Ok(first)]
        .into_iter()
        .chain(batches)
        .try_for_each(|batch| write_batch(&mut writer, &batch?))?;
    writer.flush().map_err(to_io)?;
    writer.inner_mut().hold();
    writer.into_inner().map_err(to_io)?.finish()
}

pub(super) fn write_batch<W: Write + Send>(
    writer: &mut ArrowWriter<W>,
    batch: &RecordBatch,
) -> io::Result<()> {
    writer.write(batch).map_err(to_io)?;
    if writer.in_progress_size() > ROW_GROUP_BYTES { writer.flush().map_err(to_io) } else { Ok(()) }
}

/// A writer for batches like `sample`, which may be empty.
///
/// Numbers are plain or in a dictionary. As differences they would be cheaper, but fastparquet and
/// nanoparquet decode those wrongly and say nothing.
pub(super) fn new_writer<W: Write + Send>(
    sink: W,
    sample: &RecordBatch,
) -> io::Result<ArrowWriter<W>> {
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_max_row_group_row_count(Some(ROW_GROUP_ROWS))
        // With room for every value of a row group, no column changes its encoding halfway.
        .set_dictionary_page_size_limit(2 * size_of::<i64>() * ROW_GROUP_ROWS)
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        // A query for a few jobs can then skip the other files.
        .set_column_statistics_enabled("job".into(), EnabledStatistics::Chunk);
    for (field, column) in sample.schema().fields().iter().zip(sample.columns()) {
        if repeats(column) {
            properties =
                properties.set_column_dictionary_enabled(field.name().as_str().into(), true);
        }
    }
    ArrowWriter::try_new(sink, sample.schema(), Some(properties.build())).map_err(to_io)
}

/// Whether a dictionary would save zstd more time than it takes: for text, and for integers of which
/// the first few mostly recur.
fn repeats(column: &dyn Array) -> bool {
    let Some(integers) = column.as_primitive_opt::<Int64Type>() else {
        return column.data_type() == &DataType::Utf8;
    };
    let first = &integers.values()[..integers.len().min(SAMPLED_ROWS)];
    2 * first.iter().unique().count() < first.len()
}

/// Keeps the system's own error, such as a full disk.
pub(super) fn to_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(source) => {
            source.downcast().map_or_else(io::Error::other, |own| *own)
        }
        other => io::Error::other(other),
    }
}
