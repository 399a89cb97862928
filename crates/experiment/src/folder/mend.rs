//! Taking out of the tables what must not be there. Two processes may do so at once.

use std::sync::Arc;

use itertools::Either;

use super::parts::{JobSet, Part, Problem};
use super::publish::{Batches, PartFiles};
use super::writer::{Folder, fresh_id, is_missing};
use crate::disk::unless_missing;
use crate::error::{Context, Result};
use crate::tables::{BATCH_ROWS, Seal, Selection, Table};

/// Boards are copied a few at a time, since one may hold ten million queens.
const BOARDS_AT_ONCE: usize = 8;

impl Folder {
    /// `parts` are the sound ones, and `run` is the key for any that must be written again.
    pub(crate) fn mend(
        &self,
        problem: &Problem,
        parts: &[Part],
        run: u64,
        warn: &dyn Fn(&str),
    ) -> Result<()> {
        let remedy = match problem {
            Problem::CutOff { name, id, tables } => {
                return self.complete_or_remove(name, *id, tables);
            }
            Problem::Damaged { name, .. } => {
                let mut files = Table::GROWING.into_iter().rev();
                files.try_for_each(|table| self.set_aside(&self.site.file(table, name)))?;
                "its part is moved to damaged/ and those jobs will be redone"
            }
            Problem::Stray(file) => self.set_aside(file).map(|()| "it is moved to damaged/")?,
            Problem::Twins { .. } => self.drop_twins(parts, run).map(|()| "one of each is kept")?,
        };
        warn(&format!("{}; {remedy}", problem.complaint().unwrap_or_default()));
        Ok(())
    }

    fn complete_or_remove(&self, name: &str, id: Option<u64>, tables: &[Table]) -> Result<()> {
        let Some(&last) = tables.last() else { return Ok(()) };
        if let Some(id) = id {
            match self.put_in_place(name, id, tables) {
                Err(error) if is_missing(&error) => {}
                completed => return completed,
            }
        }
        let last = self.site.file(last, name);
        match self.site.disk.has_file(&last).cannot("read", &last)? {
            true => Ok(()),
            false => self.remove_part(name),
        }
    }

    fn remove_part(&self, name: &str) -> Result<()> {
        let disk = &self.site.disk;
        Table::GROWING.into_iter().rev().try_for_each(|table| {
            let file = self.site.file(table, name);
            let removed = disk.remove(&file).and_then(|()| disk.sync_parent(&file));
            unless_missing(removed).map(drop).cannot("remove", &file)
        })
    }

    /// A job stays in the smallest part that has it, and any other is written again without it.
    /// That makes the other smaller, so a job only ever moves to a part that ranks higher, and
    /// processes that see different parts cannot both drop it.
    fn drop_twins(&self, parts: &[Part], run: u64) -> Result<()> {
        let mut ranked: Vec<&Part> = parts.iter().collect();
        ranked.sort_by_key(|part| (part.jobs.len(), &part.name));
        let mut taken = JobSet::new();
        for part in ranked {
            let kept = &part.jobs - &taken;
            taken |= &kept;
            if kept.len() == part.jobs.len() {
                continue;
            }
            if let Some(first_job) = kept.min() {
                let seal = Seal { run, id: fresh_id(), first_job };
                match self.publish_apart(seal, self.rows_of(part, kept)) {
                    // Another process has come first. The next look shows what it made.
                    Err(error) if is_missing(&error) => continue,
                    published => published?,
                }
            }
            self.remove_part(&part.name)?;
        }
        Ok(())
    }

    fn rows_of(&self, part: &Part, jobs: JobSet) -> PartFiles<'static> {
        let selection =
            Selection { columns: None, jobs: Some(Arc::new(move |job| jobs.contains(job))) };
        let batches = |table: Table| -> Batches<'static> {
            let rows = if table.has_states() { BOARDS_AT_ONCE } else { BATCH_ROWS };
            Box::new(match self.site.open(table, &part.name, true) {
                Ok(file) => Either::Left(file.batches(&selection, rows)),
                Err(error) => Either::Right([Err(error)].into_iter()),
            })
        };
        part.tables.iter().map(|&table| (table, batches(table))).collect()
    }
}
