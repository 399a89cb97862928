//! Parts: the rows of some jobs, in one file of the same name in each table that they touch.
//!
//! A part is all or nothing. Each file's footer lists the part's tables, and the last of those is
//! renamed into place last, so a part without it was cut off and is simply redone.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use arrow_array::RecordBatch;
use itertools::Itertools;

use super::{Folder, file_names, ignore_missing, publish};
use crate::error::{Context, Result};
use crate::tables::{Cells, Table, note_of, read_file};

/// The batches for each table of a part. A table without any gets no file.
pub(crate) type PartFiles<'a> = Vec<(Table, Box<dyn Iterator<Item = RecordBatch> + 'a>)>;

/// A part whose files are all there.
pub(crate) struct Part {
    folder: PathBuf,
    name: String,
    tables: Vec<Table>,
}

/// A part that cannot be used.
pub(crate) struct Damage {
    name: String,
    /// Which file is bad, and how. `None` if the part was merely cut off.
    pub(crate) complaint: Option<String>,
}

impl Part {
    fn file(&self, table: Table) -> PathBuf {
        self.folder.join(table.name()).join(&self.name)
    }

    /// The rows of one table, each turned into a `T`.
    pub(crate) fn read<T>(
        &self,
        table: Table,
        columns: &[&str],
        parse: impl Fn(Cells<'_>) -> Option<T>,
    ) -> Result<Result<Vec<T>, Damage>> {
        let mut rows = Vec::new();
        if !self.tables.contains(&table) {
            return Ok(Ok(rows));
        }
        match read_file(&self.file(table), columns, |cells| parse(cells).map(|row| rows.push(row)))
        {
            Ok(()) => Ok(Ok(rows)),
            Err(error) => self.damage(table, error).map(Err),
        }
    }

    /// Sorts a failure to read into damage and trouble with the system.
    fn damage(&self, table: Table, error: io::Error) -> Result<Damage> {
        let file = self.file(table);
        let complaint = match error.kind() {
            io::ErrorKind::NotFound => format!("{} is missing", file.display()),
            io::ErrorKind::InvalidData => {
                format!("{} is truncated or damaged ({error})", file.display())
            }
            _ => return Err(error).cannot("read", &file),
        };
        Ok(Damage { name: self.name.clone(), complaint: Some(complaint) })
    }

    fn inspect(folder: &Path, name: String) -> Result<Result<Self, Damage>> {
        let mut part = Self { folder: folder.to_owned(), name, tables: Vec::new() };
        let mut listed = String::new();
        // Last file first: `status` takes no lock, and must not see a gap in a part that is
        // being put in place meanwhile.
        for table in Table::GROWING.into_iter().rev() {
            match note_of(&part.file(table)) {
                Ok(note) => listed = note,
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                Err(error) => return part.damage(table, error).map(Err),
            }
            part.tables.insert(0, table);
        }
        let listed: Vec<Table> = Table::GROWING
            .into_iter()
            .filter(|table| listed.split(',').contains(&table.name()))
            .collect();
        match listed.iter().find(|table| !part.tables.contains(table)) {
            None => Ok(Ok(part)),
            Some(_) if listed.starts_with(&part.tables) => {
                Ok(Err(Damage { name: part.name, complaint: None }))
            }
            Some(&table) => part.damage(table, io::ErrorKind::NotFound.into()).map(Err),
        }
    }
}

/// Every part in a run folder, in the order of their first jobs.
pub(crate) fn survey(folder: &Path) -> Result<impl Iterator<Item = Result<Result<Part, Damage>>>> {
    let mut names = BTreeSet::new();
    for table in Table::GROWING {
        let files = file_names(&folder.join(table.name()))?.into_iter();
        names.extend(files.filter(|name| name.starts_with("part-") && name.ends_with(".parquet")));
    }
    Ok(names.into_iter().map(|name| Part::inspect(folder, name)))
}

impl Folder {
    /// Writes a part. A job is in one part only, so its first job makes the name unique.
    pub(crate) fn write_part(&self, first_job: u64, files: PartFiles<'_>) -> Result<()> {
        let files = files.into_iter().map(|(table, batches)| (table, batches.peekable()));
        let files: Vec<_> = files
            .filter_map(|(table, mut batches)| batches.peek().is_some().then_some((table, batches)))
            .collect();
        let note = files.iter().map(|file| file.0.name()).join(",");
        let stage = |(table, batches)| Ok((table, self.stage_table(batches, note.clone())?));
        let staged: Vec<(Table, PathBuf)> = files.into_iter().map(stage).collect::<Result<_>>()?;
        let name = format!("part-{first_job:010}.parquet");
        let _turn = self.locks.take_turn()?;
        staged
            .iter()
            .try_for_each(|(table, file)| publish(file, &self.path.join(table.name()).join(&name)))
    }

    /// Runs `look`, which finds the parts that are damaged or cut off, while no other process
    /// adds any, and then takes those out of the tables.
    pub(crate) fn recover<T>(
        &self,
        look: impl FnOnce() -> Result<(T, Vec<Damage>)>,
        warn: &dyn Fn(&str),
    ) -> Result<T> {
        let _turn = self.locks.take_turn()?;
        let (found, damages) = look()?;
        for Damage { name, complaint } in damages {
            // The last file goes first, so that a kill in between leaves a part that is cut off.
            for table in Table::GROWING.into_iter().rev() {
                let file = self.path.join(table.name()).join(&name);
                match complaint {
                    Some(_) => self.set_aside(&file)?,
                    None => ignore_missing(std::fs::remove_file(&file)).cannot("remove", &file)?,
                }
            }
            if let Some(complaint) = complaint {
                warn(&format!(
                    "{complaint}; its part is moved to damaged/ and those jobs will be redone"
                ));
            }
        }
        Ok(found)
    }
}
