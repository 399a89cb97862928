//! Reading one Parquet file.
//!
//! An error of the kind [`ErrorKind::InvalidData`] means that bytes were read and are wrong. Any
//! other is the system's, and says nothing about the file.

use std::fmt::Display;
use std::io::{self, BufReader, ErrorKind, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::{BooleanArray, RecordBatch};
use arrow_schema::SchemaRef;
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowPredicateFn, ArrowReaderMetadata, ParquetRecordBatchReaderBuilder, RowFilter,
};
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::file::reader::{ChunkReader, Length};
use xxhash_rust::xxh3::Xxh3;

use super::cells::{Cells, wrong};
use super::seal::{self, Seal, stamp};
use super::write::{MAGIC, NOTE_KEY};
use crate::disk::{Cursor, Handle};

/// The length of the footer, and then [`MAGIC`].
const TRAILER: usize = 8;
const CHUNK: usize = 1 << 18;

pub(crate) type JobFilter = Arc<dyn Fn(u64) -> bool + Send + Sync>;

/// Which cells of a file to read.
#[derive(Clone, Default)]
pub(crate) struct Selection<'a> {
    /// `None` is all of them.
    pub(crate) columns: Option<&'a [&'a str]>,
    /// The rows of other jobs are skipped without being decoded.
    pub(crate) jobs: Option<JobFilter>,
}

impl<'a> Selection<'a> {
    pub(crate) fn columns(names: &'a [&'a str]) -> Self {
        Self { columns: Some(names), jobs: None }
    }
}

/// A file whose footer has been read.
pub(crate) struct TableFile {
    source: Source,
    metadata: ArrowReaderMetadata,
    pub(crate) note: String,
    pub(crate) seal: Option<Seal>,
}

impl TableFile {
    /// With `verify`, a sealed file is first read whole and compared with its checksum.
    pub(crate) fn open(file: Handle, verify: bool) -> io::Result<Self> {
        let source = Source { size: file.size()?, file, failure: Arc::default() };
        let trailer = source.last(TRAILER as u64)?;
        let Some(&[a, b, c, d]) = trailer.strip_suffix(MAGIC) else {
            return Err(wrong("it has no footer"));
        };
        let tail = source.last(u64::from(u32::from_le_bytes([a, b, c, d])) + TRAILER as u64)?;
        let seal = Seal::find(&tail);
        if let Some((_, digits)) = seal.clone().filter(|_| verify) {
            let (mut hash, mut stamped) =
                (source.hash(source.size - tail.len() as u64)?, tail.clone());
            stamp(&mut hash, &mut stamped, digits);
            if stamped != tail {
                return Err(wrong("it does not match its checksum"));
            }
        }
        let metadata = source.decode(|| {
            let metadata = ParquetMetaDataReader::decode_metadata(&tail[..tail.len() - TRAILER])?;
            ArrowReaderMetadata::try_new(Arc::new(metadata), Default::default())
        })?;
        let entry = |key| {
            let entries = metadata.metadata().file_metadata().key_value_metadata()?;
            entries.iter().find(|entry| entry.key == key)?.value.clone()
        };
        if seal.is_some() != entry(seal::KEY).is_some() {
            return Err(wrong("its checksum cannot be read"));
        }
        let note = entry(NOTE_KEY).ok_or_else(|| wrong("another program wrote it"))?;
        Ok(Self { source, metadata, note, seal: seal.map(|seal| seal.0) })
    }

    pub(crate) fn schema(&self) -> &SchemaRef {
        self.metadata.schema()
    }

    pub(crate) fn rows(&self) -> i64 {
        self.metadata.metadata().file_metadata().num_rows()
    }

    pub(crate) fn bytes(&self) -> io::Result<Vec<u8>> {
        self.source.last(self.source.size)
    }

    /// The batches, of at most `rows` rows each. An error is the last item.
    pub(crate) fn batches(
        &self,
        selection: &Selection<'_>,
        rows: usize,
    ) -> impl Iterator<Item = io::Result<RecordBatch>> + Send + use<> {
        let source = self.source.clone();
        let mut builder = ParquetRecordBatchReaderBuilder::new_with_metadata(
            source.clone(),
            self.metadata.clone(),
        );
        let mask = |names: &[&str]| {
            ProjectionMask::columns(self.metadata.parquet_schema(), names.iter().copied())
        };
        if let Some(names) = selection.columns {
            builder = builder.with_projection(mask(names));
        }
        if let Some(is_wanted) = selection.jobs.clone() {
            let predicate = ArrowPredicateFn::new(mask(&["job"]), move |batch| {
                Ok(BooleanArray::from_iter(
                    batch.integers("job")?.iter().map(|&job| Some(is_wanted(job))),
                ))
            });
            builder = builder.with_row_filter(RowFilter::new(vec![Box::new(predicate)]));
        }
        let mut reader = Some(source.decode(|| builder.with_batch_size(rows).build()));
        std::iter::from_fn(move || {
            let next = reader.take()?.and_then(|mut open| {
                let batch = source.decode(|| open.next().transpose())?;
                reader = Some(Ok(open));
                Ok(batch)
            });
            next.transpose()
        })
    }
}

/// A file as the Parquet library reads it. That library turns the system's errors into text, so
/// they are kept here.
#[derive(Clone)]
struct Source {
    file: Handle,
    size: u64,
    failure: Arc<Mutex<Option<io::Error>>>,
}

impl Source {
    fn last(&self, length: u64) -> io::Result<Vec<u8>> {
        self.range(self.size.checked_sub(length).ok_or_else(|| wrong("it is too short"))?, length)
    }

    fn range(&self, start: u64, length: u64) -> io::Result<Vec<u8>> {
        if start.saturating_add(length) > self.size {
            return Err(wrong("it is too short"));
        }
        let mut bytes = vec![0; length as usize];
        Cursor::new(self.file.clone(), start).read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn hash(&self, length: u64) -> io::Result<Xxh3> {
        let (mut hash, mut file) = (Xxh3::new(), Cursor::new(self.file.clone(), 0));
        let mut buffer = vec![0; CHUNK.min(length as usize)];
        for start in (0..length).step_by(CHUNK) {
            let chunk = &mut buffer[..(length - start).min(CHUNK as u64) as usize];
            file.read_exact(chunk)?;
            hash.update(chunk);
        }
        Ok(hash)
    }

    fn keep(&self, error: io::Error) -> io::Error {
        if error.kind() == ErrorKind::InvalidData {
            return error;
        }
        *self.failure.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
        ErrorKind::Other.into()
    }

    /// Runs the library. It may panic on a damaged file that has no checksum to say so first.
    fn decode<T, E: Display>(&self, work: impl FnOnce() -> Result<T, E>) -> io::Result<T> {
        let result = catch_unwind(AssertUnwindSafe(work));
        if let Some(failure) = self.failure.lock().unwrap_or_else(PoisonError::into_inner).take() {
            return Err(failure);
        }
        result.map_err(|_| wrong("it cannot be decoded"))?.map_err(wrong)
    }
}

impl Length for Source {
    fn len(&self) -> u64 {
        self.size
    }
}

impl ChunkReader for Source {
    type T = BufReader<Watched>;

    fn get_read(&self, start: u64) -> parquet::errors::Result<Self::T> {
        Ok(BufReader::new(Watched(Cursor::new(self.file.clone(), start), self.clone())))
    }

    fn get_bytes(&self, start: u64, length: usize) -> parquet::errors::Result<Bytes> {
        Ok(self.range(start, length as u64).map_err(|error| self.keep(error))?.into())
    }
}

struct Watched(Cursor, Source);

impl Read for Watched {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).map_err(|error| self.1.keep(error))
    }
}
