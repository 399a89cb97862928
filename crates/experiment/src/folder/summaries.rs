//! The files that hold no job: summaries, and the empty first file of each growing table.
//!
//! pandas, polars and DuckDB each open a file more than once, and fail if its layout changes in
//! between. So a new summary is the old file with rows and a footer appended: a size or an offset
//! that was taken from the old one is as good in the new.

use std::io::{self, ErrorKind};

use arrow_array::RecordBatch;
use xxhash_rust::xxh3::xxh3_64;

use super::layout::{Site, first_file};
use super::parts::Origin;
use super::writer::{Folder, fresh_id, persist};
use crate::error::{Context, Result};
use crate::tables::{Footer, Seal, Table, TableFile, write_file};

/// A run drops the earlier versions in a summary once, when it starts, if they exceed this.
const MOST_HISTORY: usize = 1 << 20;

impl Site {
    /// A table's first file, unless that is missing, damaged or from another run.
    fn first_file(&self, table: Table, origin: Origin<'_>) -> Result<Option<TableFile>> {
        let is_sound = |file: &TableFile| {
            origin.owns(file) && (Table::SUMMARIES.contains(&table) || file.rows() == 0)
        };
        match self.open(table, first_file(table), true) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidData) => {
                Ok(None)
            }
            file => {
                Ok(Some(file.cannot("read", &self.file(table, first_file(table)))?)
                    .filter(is_sound))
            }
        }
    }

    /// How many jobs a summary table was derived from, if it has been written.
    pub(crate) fn summarised_jobs(&self, table: Table, origin: Origin<'_>) -> Result<Option<u64>> {
        Ok(self.first_file(table, origin)?.and_then(|file| file.note.parse().ok()))
    }

    /// A complaint if a table's first file is there, and is not sound.
    pub(crate) fn check_first_file(
        &self,
        table: Table,
        origin: Origin<'_>,
    ) -> Result<Option<String>> {
        let path = self.file(table, first_file(table));
        let is_there = self.disk.has_file(&path).cannot("read", &path)?;
        let is_unsound = is_there && self.first_file(table, origin)?.is_none();
        Ok(is_unsound.then(|| format!("{} is damaged, or is from another run", path.display())))
    }
}

impl Folder {
    /// Gives every table a first file that is sound.
    pub(crate) fn ensure_tables(&self, origin: Origin<'_>) -> Result<()> {
        for table in Table::all() {
            if self.site.first_file(table, origin)?.is_none() {
                persist(|| self.write_blank_table(table, origin))?;
            }
        }
        Ok(())
    }

    /// The table's folder appears with its file already in it.
    fn write_blank_table(&self, table: Table, origin: Origin<'_>) -> Result<()> {
        let (site, name) = (&self.site, first_file(table));
        let footer = Footer { note: "", seal: Seal { run: origin.keys[0], ..Seal::default() } };
        let write =
            |file| write_file(file, &[], [Ok(origin.schemas.empty(table))].into_iter(), footer);
        let folder = site.path.join(table.name());
        if !site.names(&site.path)?.iter().any(|name| name == table.name()) {
            let draft = site.staging().join(format!("{:016x}", fresh_id()));
            site.disk.create_folder(&draft).cannot("write in", &site.path)?;
            self.replace(&draft.join(name), write)?;
            // If another process has made the folder meanwhile, the file alone will do.
            let put = self.put(&draft, &folder);
            if put.is_ok() || site.names(&folder)?.is_empty() {
                return put;
            }
            self.remove(&draft)?;
        }
        self.replace(&folder.join(name), write)
    }

    /// Replaces a summary table, noting how many jobs it is derived from, or 0 while more are to
    /// come. `is_first` says that this run has not written it yet. Returns the size of the file.
    pub(crate) fn write_summary(
        &self,
        (table, batch): (Table, RecordBatch),
        jobs: u64,
        origin: Origin<'_>,
        is_first: bool,
    ) -> Result<usize> {
        let (path, note) = (self.site.file(table, first_file(table)), jobs.to_string());
        let encode = |earlier: &[u8], id| {
            let (mut bytes, seal) = (Vec::new(), Seal { run: origin.key(), id, first_job: 0 });
            let footer = Footer { note: &note, seal };
            write_file(&mut bytes, earlier, [Ok(batch.clone())].into_iter(), footer).map(|()| bytes)
        };
        // The hash of the rows tells whether there is anything new to write.
        let id = xxh3_64(&encode(&[], 0).cannot("write", &path)?);
        let old = self.site.first_file(table, origin)?;
        let earlier =
            old.as_ref().map_or(Ok(Vec::new()), TableFile::bytes).cannot("read", &path)?;
        if old.and_then(|old| old.seal).is_some_and(|seal| seal.id == id) {
            return Ok(earlier.len());
        }
        let kept = if is_first && earlier.len() > MOST_HISTORY { &[] } else { &earlier[..] };
        let bytes = encode(kept, id).cannot("write", &path)?;
        self.replace(&path, |mut file| io::Write::write_all(&mut file, &bytes))?;
        Ok(bytes.len())
    }
}
