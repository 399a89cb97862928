//! Keeping the summary tables up to date.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::error::Result;
use crate::folder::{Folder, Origin};
use crate::grid::Grid;
use crate::results::{Results, Snapshot};

/// Each update lengthens the file. Past this size, a tenth of the run's time so far lies between two.
const LARGE: usize = 2 << 20;

pub(super) struct Summariser<'a> {
    folder: &'a Folder,
    grid: &'a Grid,
    results: &'a Results,
    origin: Origin<'a>,
    started: Instant,
    /// When the next update is due, after the first. It is held while one is written, so that an
    /// older summary cannot replace a newer one.
    due: Mutex<Option<Instant>>,
}

impl<'a> Summariser<'a> {
    pub(super) fn new(
        folder: &'a Folder,
        grid: &'a Grid,
        results: &'a Results,
        origin: Origin<'a>,
    ) -> Self {
        Self { folder, grid, results, origin, started: Instant::now(), due: Mutex::default() }
    }

    /// Writes `counts` or `summary` as the run goes. It claims no jobs, since it is not final.
    pub(super) fn update(&self) -> Result<()> {
        let mut due = self.due.lock().unwrap_or_else(PoisonError::into_inner);
        let now = Instant::now();
        if due.is_some_and(|due| now < due) {
            return Ok(());
        }
        let snapshot = self.results.snapshot(self.grid);
        let main = (snapshot.main_table(), snapshot.batch(snapshot.main_table(), self.grid));
        drop(snapshot);
        let bytes = self.folder.write_summary(main, 0, self.origin, due.is_none())?;
        *due = Some(if bytes > LARGE { now + (now - self.started) / 10 } else { now });
        Ok(())
    }

    /// Writes all the summaries, as those of so many jobs.
    pub(super) fn finish(self, snapshot: &Snapshot, jobs: u64) -> Result<()> {
        let is_first = self.due.into_inner().unwrap_or_else(PoisonError::into_inner).is_none();
        snapshot.tables().try_for_each(|table| {
            let (rows, is_first) =
                (snapshot.batch(table, self.grid), is_first || table != snapshot.main_table());
            self.folder.write_summary((table, rows), jobs, self.origin, is_first).map(drop)
        })
    }
}
