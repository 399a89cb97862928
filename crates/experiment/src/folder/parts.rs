//! Parts: the rows of some jobs, in one file of the same name in each table that they touch.
//!
//! A part is all or nothing. Each file's footer lists the part's tables, and the last of those is
//! put in place last and taken away first. So a part without it is not damaged, only cut off.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

use arrow_array::RecordBatch;

use super::layout::{Site, first_job_of};
use crate::disk::unless_missing;
use crate::error::Error;
use crate::tables::{BATCH_ROWS, Cells, Schemas, Seal, Selection, Table, TableFile, wrong};

pub(crate) type JobSet = roaring::RoaringTreemap;

/// Which files are compared with their checksums.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Those that the summaries come from, which leaves out the bulky traces and states.
    Results,
    Everything,
}

/// What a run's own files look like.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    /// The run's key after each time that it gained settings.
    pub(crate) keys: &'a [u64],
    pub(crate) has_unsealed: bool,
    pub(crate) schemas: &'a Schemas,
}

impl Origin<'_> {
    pub(super) fn owns(self, file: &TableFile) -> bool {
        file.seal.map_or(self.has_unsealed, |seal| self.keys.contains(&seal.run))
    }

    /// The key for new files.
    pub(crate) fn key(self) -> u64 {
        self.keys[self.keys.len() - 1]
    }
}

/// A part that is sound.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) name: String,
    pub(crate) tables: Vec<Table>,
    pub(crate) jobs: JobSet,
    /// Those of its jobs that an earlier part has too.
    pub(crate) twins: JobSet,
    /// That of all its files, unless they are of format 1.
    pub(crate) seal: Option<Seal>,
}

/// Something in the tables that must not stay there.
#[derive(Debug)]
pub(crate) enum Problem {
    /// A part that is being written or removed, or whose process died at that.
    CutOff {
        name: String,
        id: Option<u64>,
        tables: Vec<Table>,
    },
    /// A part with a file that is damaged, missing or from another run.
    Damaged {
        name: String,
        complaint: String,
    },
    Stray(PathBuf),
    /// So many jobs are in more than one part, one of which has this file.
    Twins {
        jobs: u64,
        example: PathBuf,
    },
}

impl Problem {
    /// `None` for what any kill may leave.
    pub(crate) fn complaint(&self) -> Option<String> {
        match self {
            Self::CutOff { .. } => None,
            Self::Damaged { complaint, .. } => Some(complaint.clone()),
            Self::Stray(file) => Some(format!(
                "{} is not one of the run's files, but would be read with its table",
                file.display()
            )),
            Self::Twins { jobs, example } => Some(format!(
                "{} and perhaps other parts repeat jobs that the tables already have, {jobs} in all",
                example.display()
            )),
        }
    }
}

/// Why a part was not read.
pub(crate) enum Trouble {
    Found(Problem),
    /// The system failed, which says nothing about the part.
    System(Error),
}

/// A part whose files are all there, and belong to the run and to each other.
pub(crate) struct OpenPart<'a> {
    site: &'a Site,
    name: &'a str,
    files: Vec<(Table, TableFile)>,
}

impl<'a> OpenPart<'a> {
    /// `listed` are the tables in which the name was seen; there is at least one.
    pub(crate) fn new(
        site: &'a Site,
        name: &'a str,
        listed: &[Table],
        origin: Origin<'_>,
        depth: Depth,
    ) -> Result<Self, Trouble> {
        let mut part = Self { site, name, files: Vec::new() };
        let cut_off =
            |id, tables| Trouble::Found(Problem::CutOff { name: name.to_owned(), id, tables });
        let guide = listed[listed.len() - 1];
        let guide_file =
            part.open(guide, origin, depth)?.ok_or_else(|| cut_off(None, Vec::new()))?;
        let (note, seal) = (guide_file.note.clone(), guide_file.seal);
        let is_noted = |table: &Table| note.split(',').any(|name| name == table.name());
        let tables: Vec<Table> = Table::GROWING.into_iter().filter(is_noted).collect();
        if let Some(&table) = listed.iter().find(|table| !tables.contains(table)) {
            return Err(part.damage(table, "does not belong with the other files of its name"));
        }

        let (last, mut guide_file) = (tables[tables.len() - 1], Some(guide_file));
        for &table in tables.iter().rev() {
            let file =
                if table == guide { guide_file.take() } else { part.open(table, origin, depth)? };
            let Some(file) = file else {
                let last_file = site.disk.has_file(&site.file(last, name));
                let is_whole =
                    table != last && last_file.map_err(|error| part.blame(last, error))?;
                let is_renamed =
                    seal.is_some_and(|seal| Some(seal.first_job) != first_job_of(name));
                return Err(match (is_whole, is_renamed) {
                    (_, true) => part.damage(guide, "is a copy of a file of another part"),
                    (true, _) => part.damage(table, "is missing"),
                    _ => cut_off(seal.map(|seal| seal.id), tables),
                });
            };
            if (&file.note, file.seal) != (&note, seal) {
                return Err(part.damage(table, "does not belong with the other files of its name"));
            }
            part.files.insert(0, (table, file));
        }
        Ok(part)
    }

    fn open(
        &self,
        table: Table,
        origin: Origin<'_>,
        depth: Depth,
    ) -> Result<Option<TableFile>, Trouble> {
        let verify = depth == Depth::Everything || !(table == Table::Traces || table.has_states());
        let file = unless_missing(self.site.open(table, self.name, verify));
        let Some(file) = file.map_err(|error| self.blame(table, error))? else { return Ok(None) };
        if !origin.owns(&file) {
            return Err(self.stranger(table));
        }
        if file.schema().fields() != origin.schemas.empty(table).schema().fields() {
            return Err(self.damage(table, "does not have the columns of its table"));
        }
        Ok(Some(file))
    }

    pub(crate) fn seal(&self) -> Option<Seal> {
        self.files[0].1.seal
    }

    pub(crate) fn is_sealed(&self) -> bool {
        self.files.iter().all(|(_, file)| file.seal.is_some())
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = Table> {
        self.files.iter().map(|file| file.0)
    }

    /// Visits the batches of a table, of which the part may have none.
    pub(crate) fn read(
        &self,
        table: Table,
        selection: &Selection<'_>,
        mut visit: impl FnMut(&RecordBatch) -> io::Result<()>,
    ) -> Result<(), Trouble> {
        let files = self.files.iter().filter(|file| file.0 == table);
        let mut batches = files.flat_map(|(_, file)| file.batches(selection, BATCH_ROWS));
        batches.try_for_each(|batch| visit(&batch?)).map_err(|error| self.blame(table, error))
    }

    /// The jobs that have rows in a table.
    pub(crate) fn jobs_in(&self, table: Table) -> Result<JobSet, Trouble> {
        let (mut jobs, has_one_row_each) = (JobSet::new(), Table::OF_JOBS.contains(&table));
        self.read(table, &Selection::columns(&["job"]), |batch| {
            for rows in batch.integers("job")?.chunk_by(|a, b| !has_one_row_each && a == b) {
                if !jobs.insert(rows[0]) && has_one_row_each {
                    return Err(wrong("it has a job twice"));
                }
            }
            Ok(())
        })?;
        Ok(jobs)
    }

    pub(crate) fn stranger(&self, table: Table) -> Trouble {
        self.damage(table, "is from another run")
    }

    pub(crate) fn damage(&self, table: Table, what: impl Display) -> Trouble {
        let complaint = format!("{} {what}", self.site.file(table, self.name).display());
        Trouble::Found(Problem::Damaged { name: self.name.to_owned(), complaint })
    }

    /// Only bytes that were read and are wrong count as damage.
    fn blame(&self, table: Table, source: io::Error) -> Trouble {
        if source.kind() == ErrorKind::InvalidData {
            return self.damage(table, format_args!("is truncated or damaged ({source})"));
        }
        let path = self.site.file(table, self.name);
        Trouble::System(Error::System { action: "read", path, source })
    }
}
