//! The files that a run folder holds, by their names alone.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::PathBuf;

use super::layout::{Site, WORKSPACE, first_file, first_job_of, is_litter};
use super::manifest::{self, Manifest};
use crate::error::{Context, Result, usage};
use crate::tables::Table;

/// The tables of a run at one moment.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Listing {
    /// The name of each part, with the tables that have a file of that name, in their order.
    pub(crate) parts: BTreeMap<String, Vec<Table>>,
    /// Files that other programs would read with a table, and that are not of it.
    pub(crate) strays: Vec<PathBuf>,
}

impl Listing {
    pub(crate) fn of(site: &Site) -> Result<Self> {
        let mut listing = Self::default();
        // Last table first, so that a part that is being put in place meanwhile shows no gap.
        for table in Table::GROWING.into_iter().rev().chain(Table::SUMMARIES) {
            let folder = site.path.join(table.name());
            for file in site.names(&folder)? {
                let name = file.to_string_lossy();
                if Table::GROWING.contains(&table) && first_job_of(&name).is_some() {
                    listing.parts.entry(name.into_owned()).or_default().insert(0, table);
                } else if !(name == first_file(table) || name.starts_with('.') || is_litter(&name))
                {
                    listing.strays.push(folder.join(file));
                }
            }
        }
        Ok(listing)
    }
}

impl Site {
    /// The manifest of the run that is here, or `None` if a new run may begin here.
    ///
    /// # Errors
    /// When the folder holds anything else.
    pub(crate) fn stored_run(&self) -> Result<Option<Manifest>> {
        let (path, shown) = (&self.path, self.path.display());
        // Listed before the manifest is looked for, because another shard may be creating both.
        let names = match self.disk.names(path) {
            Err(error)
                if error.kind() == ErrorKind::NotADirectory && self.disk.open(path).is_ok() =>
            {
                return Err(usage!("{shown} is a file; choose a folder with ‹out›"));
            }
            names => names.cannot("open", path)?,
        };
        let has_workspace = names.iter().any(|name| name == WORKSPACE);
        let mut stranger = None;
        for name in names.iter().map(|name| name.to_string_lossy()) {
            let is_ours = name == WORKSPACE
                || is_litter(&name)
                || (has_workspace && self.is_blank_table(&name)?);
            if !is_ours {
                stranger = Some(name);
                break;
            }
        }
        let manifest = path.join(manifest::FILE);
        match (self.disk.has_file(&manifest).cannot("read", &manifest)?, stranger) {
            (true, _) => Manifest::read(self).map(Some),
            (false, None) => Ok(None),
            (false, Some(name)) => Err(usage!(
                "{shown} already holds `{name}` and is not a run folder; choose an empty or new one with ‹out›"
            )),
        }
    }

    /// A start that was killed before it wrote the manifest leaves such tables.
    fn is_blank_table(&self, name: &str) -> Result<bool> {
        let Some(table) = Table::all().find(|table| table.name() == name) else { return Ok(false) };
        let mut files = self.names(&self.path.join(name))?;
        files.retain(|file| !is_litter(&file.to_string_lossy()));
        if files != [first_file(table)] {
            return Ok(false);
        }
        match self.open(table, first_file(table), false) {
            Err(error) if error.kind() == ErrorKind::InvalidData => Ok(false),
            file => Ok(file.cannot("read", &self.file(table, first_file(table)))?.note.is_empty()),
        }
    }
}
