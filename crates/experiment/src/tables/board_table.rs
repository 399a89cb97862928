//! Many boards as one Parquet file, outside any run folder.

use std::io::{self, ErrorKind, Write};

use arrow_array::RecordBatch;
use parquet::arrow::ArrowWriter;
use queens_core::Lister;

use super::columns::Columns;
use super::write::{new_writer, to_io, write_batch};

/// A batch has about this many queens, unless one board has more.
const BATCH_QUEENS: usize = 1 << 16;

/// Streams boards of one size into a Parquet file. Each is a row: its number from 0 in `board`,
/// and its queens in the lists `row` and `col`, as in a run's `boards`.
///
/// ```
/// let mut file = Vec::new();
/// let mut table = queens_experiment::BoardTable::new(&mut file, 4)?;
/// table.write(&[1, 3, 0, 2, 2, 0, 3, 1])?;
/// table.finish()?;
/// assert!(file.ends_with(b"PAR1"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct BoardTable<W: Write + Send> {
    writer: ArrowWriter<W>,
    n: usize,
    boards: u64,
}

impl<W: Write + Send> BoardTable<W> {
    /// For boards of side `n`.
    ///
    /// # Errors
    /// When `sink` fails.
    pub fn new(sink: W, n: usize) -> io::Result<Self> {
        Ok(Self { writer: new_writer(sink, &batch(&[]))?, n, boards: 0 })
    }

    /// Adds boards, each as the column of every row's queen, one after another. A row with
    /// [`Lister::EMPTY_ROW`] is left out of the lists.
    ///
    /// # Errors
    /// When `sink` fails, or the last board is not whole.
    pub fn write(&mut self, columns: &[u32]) -> io::Result<()> {
        if columns.len().checked_rem(self.n) != Some(0) {
            return Err(io::Error::new(ErrorKind::InvalidInput, "a board lacks some of its rows"));
        }
        for boards in columns.chunks(BATCH_QUEENS.next_multiple_of(self.n)) {
            let row = |(number, columns): (u64, _)| (number, columns, filled(columns).count());
            let rows: Vec<_> = (self.boards..).zip(boards.chunks(self.n)).map(row).collect();
            write_batch(&mut self.writer, &batch(&rows))?;
            self.boards += rows.len() as u64;
        }
        Ok(())
    }

    /// Writes the footer, without which the file cannot be read.
    ///
    /// # Errors
    /// When `sink` fails.
    pub fn finish(self) -> io::Result<()> {
        self.writer.into_inner().map_err(to_io)?.flush()
    }
}

/// The row and column of each queen.
fn filled(columns: &[u32]) -> impl Iterator<Item = (u32, u32)> {
    (0..).zip(columns.iter().copied()).filter(|queen| queen.1 != Lister::EMPTY_ROW)
}

/// Each row is a board's number, its columns, and how many queens it has.
fn batch(rows: &[(u64, &[u32], usize)]) -> RecordBatch {
    let list = |&(_, columns, queens): &(u64, _, usize), of: fn((u32, u32)) -> u32| {
        let mut values = filled(columns).map(of);
        (0..queens).map(move |_| values.next().unwrap_or_default())
    };
    Columns::of(rows)
        .integer("board", |row| row.0)
        .list("row", |row| list(row, |queen| queen.0))
        .list("col", |row| list(row, |queen| queen.1))
        .finish()
}

#[cfg(test)]
mod tests {
    use arrow_array::cast::AsArray;
    use arrow_array::types::Int32Type;
    use bytes::Bytes;
    use parquet::arrow::arrow_reader::ParquetRecordBatchReader;

    use super::*;
    use crate::tables::Cells;

    #[test]
    fn boards_come_back_numbered_across_writes() {
        let (mut file, two) = (Vec::new(), [1, 3, 0, 2, 2, 0, 3, 1]);
        let mut table = BoardTable::new(&mut file, 4).unwrap();
        table.write(&two).unwrap();
        assert!(table.write(&two[..5]).is_err());
        table.write(&two[..4]).unwrap();
        table.finish().unwrap();

        let mut batches = ParquetRecordBatchReader::try_new(Bytes::from(file), 10).unwrap();
        let batch = batches.next().unwrap().unwrap();
        let second = |name| {
            batch[name].as_list::<i32>().value(1).as_primitive::<Int32Type>().values().to_vec()
        };
        assert_eq!(batch.integers("board").unwrap(), [0, 1, 2]);
        assert_eq!([second("row"), second("col")], [[0, 1, 2, 3], [2, 0, 3, 1]]);
    }
}
