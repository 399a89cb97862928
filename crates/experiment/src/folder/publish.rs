//! Writing a part.
//!
//! All its files are drafted and synced before the first is renamed into its table. So whoever
//! finds half a part can put the rest in place, whether its writer is dead or merely slow.

use std::io::{self, ErrorKind};
use std::sync::PoisonError;

use arrow_array::RecordBatch;
use itertools::Itertools;

use super::layout::part_name;
use super::listing::Listing;
use super::parts::Part;
use super::writer::{Folder, fresh_id, is_missing, persist};
use crate::disk::unless_missing;
use crate::error::{Context, Result};
use crate::tables::{Footer, Seal, Table, write_file};

pub(crate) type Batches<'a> = Box<dyn Iterator<Item = io::Result<RecordBatch>> + 'a>;

/// The batches for each table of a part, in the order of [`Table::GROWING`]. A table without any
/// gets no file.
pub(crate) type PartFiles<'a> = Vec<(Table, Batches<'a>)>;

impl Folder {
    pub(crate) fn write_part<'a>(
        &self,
        run: u64,
        first_job: u64,
        files: impl Fn() -> PartFiles<'a>,
    ) -> Result<()> {
        persist(|| {
            let seal = Seal { run, id: fresh_id(), first_job };
            let plain = part_name(first_job, None);
            match self.reserve(&plain)? {
                true => self.publish(&plain, seal, files()),
                false => self.publish_apart(seal, files()),
            }
        })
    }

    /// Under a name that no other part has had, or will have.
    pub(super) fn publish_apart(&self, seal: Seal, files: PartFiles<'_>) -> Result<()> {
        let name = part_name(seal.first_job, Some(seal.id));
        let drafts = self.site.staging().join(&name);
        self.site.disk.create_folder(&drafts).cannot("write in", &self.site.path)?;
        self.publish(&name, seal, files)
    }

    /// Whether the name is ours now. Only one process can create the folder for its drafts.
    fn reserve(&self, name: &str) -> Result<bool> {
        let (site, drafts) = (&self.site, self.site.staging().join(name));
        match site.disk.create_folder(&drafts) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(false),
            created => created.cannot("write in", &site.path)?,
        }
        for file in Table::GROWING.map(|table| site.file(table, name)) {
            if site.disk.has_file(&file).cannot("read", &file)? {
                return self.remove(&drafts).map(|()| false);
            }
        }
        Ok(true)
    }

    fn publish(&self, name: &str, seal: Seal, files: PartFiles<'_>) -> Result<()> {
        let discard_drafts = || _ = self.site.disk.remove(&self.site.staging().join(name));
        let files = files.into_iter().map(|(table, batches)| (table, batches.peekable()));
        let (tables, files): (Vec<Table>, Vec<_>) = files
            .filter_map(|(table, mut batches)| batches.peek().is_some().then_some((table, batches)))
            .unzip();
        let note = tables.iter().map(|table| table.name()).join(",");
        for (&table, batches) in tables.iter().zip(files) {
            let write = |file| write_file(file, &[], batches, Footer { note: &note, seal });
            let draft = self.site.staged_file(table, name, seal.id);
            self.draft(&draft, write).inspect_err(|_| discard_drafts())?;
        }
        // After any other failure the drafts stay, and the next run puts them in place.
        if let Err(error) = self.put_in_place(name, seal.id, &tables) {
            if is_missing(&error) {
                self.withdraw(name, seal.id)?;
            }
            return Err(error);
        }
        discard_drafts();
        self.published
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(name.to_owned(), tables);
        Ok(())
    }

    /// Renames the drafts of a part in order, but for those that someone else has renamed.
    pub(super) fn put_in_place(&self, name: &str, id: u64, tables: &[Table]) -> Result<()> {
        tables.iter().try_for_each(|&table| {
            match self.put(&self.site.staged_file(table, name, id), &self.site.file(table, name)) {
                Err(error) if is_missing(&error) && self.is_in_place(table, name, id)? => Ok(()),
                put => put,
            }
        })
    }

    fn is_in_place(&self, table: Table, name: &str, id: u64) -> Result<bool> {
        let file = unless_missing(self.site.open(table, name, false));
        let file = file.cannot("read", &self.site.file(table, name))?;
        Ok(file.and_then(|file| file.seal).is_some_and(|seal| seal.id == id))
    }

    /// Takes back the files of a part that cannot be completed.
    fn withdraw(&self, name: &str, id: u64) -> Result<()> {
        for table in Table::GROWING.into_iter().rev() {
            if self.is_in_place(table, name, id)? {
                self.remove(&self.site.file(table, name))?;
            }
        }
        Ok(())
    }

    /// Whether the tables hold just these parts, and those published since this was last asked.
    pub(crate) fn holds_only(&self, parts: &[Part]) -> Result<bool> {
        let mut known =
            std::mem::take(&mut *self.published.lock().unwrap_or_else(PoisonError::into_inner));
        known.extend(parts.iter().map(|part| (part.name.clone(), part.tables.clone())));
        Ok(Listing::of(&self.site)? == Listing { parts: known, strays: Vec::new() })
    }
}
