//! The report: run folders, reduced to one page that says what they found.

mod compare;
mod differences;
mod read;
mod room;
mod runs;

use std::path::Path;

use itertools::Itertools;
use queens_experiment::{Error, Status};
use serde::Serialize;

use self::compare::Topic;
pub use self::compare::{Measure, Standing};
use self::read::{Details, Results, Rows};
use self::room::{fitted, size_of};
use self::runs::Heading;
use crate::page::{Page, modules};

const PAGE: Page = Page {
    body: include_str!("../../web/report/body.html"),
    style: concat!(
        include_str!("../../web/report/style.css"),
        include_str!("../../web/report/print.css")
    ),
    modules: modules![
        "report/main.js",
        "report/count/classroom.js",
        "report/count/figures.js",
        "report/count/known.js",
        "report/count/results.js",
        "report/count/section.js",
        "report/ladders.js",
        "report/parts/axes.js",
        "report/parts/csv.js",
        "report/parts/figure.js",
        "report/parts/layout.js",
        "report/parts/numbers.js",
        "report/parts/series.js",
        "report/parts/styles.js",
        "report/parts/svg.js",
        "report/parts/table.js",
        "report/sweep/chains.js",
        "report/sweep/costs.js",
        "report/sweep/measures.js",
        "report/sweep/ranking.js",
        "report/sweep/section.js",
        "report/sweep/verdicts.js",
        "report/thermodynamics.js",
    ],
};

/// With the 4.8 MB of the scripts, this keeps a page under 10 MB.
const MAX_DATA_BYTES: usize = 5_000_000;
/// The settings that have a row in a table, and those that also have curves of their own.
const MAX_LISTED: usize = 2000;
const MAX_DETAILED: usize = 200;

/// The figures of one run or several, finished or not.
///
/// ```no_run
/// let report = queens_view::Report::of("runs/solve".as_ref())?;
/// std::fs::write("solve.html", report.html())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Report(Contents);

/// What the page's scripts get. `web/types.d.ts` describes it from their side.
#[derive(Debug, Serialize)]
struct Contents {
    /// Never empty.
    runs: Vec<Heading>,
    warnings: Vec<String>,
    topics: Vec<Topic>,
    results: Results,
}

impl Report {
    /// Reads a run folder, which may be in use. The tables are streamed, and a file that cannot
    /// be used is left out and named in [`Report::warnings`].
    ///
    /// # Errors
    /// As [`Status::of`].
    pub fn of(folder: &Path) -> Result<Self, Error> {
        Self::of_many(&[folder])
    }

    /// One page that compares several runs. Their rows are never pooled.
    ///
    /// # Errors
    /// As [`Status::of`], or when there is no folder.
    pub fn of_many(folders: &[impl AsRef<Path>]) -> Result<Self, Error> {
        if folders.is_empty() {
            return Err(Error::Usage("a report needs at least one run folder".to_owned()));
        }
        let runs = runs::open(&folders.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
        let all_rows = Rows::of(&runs);
        let whole = compare::topics(&runs, &all_rows);
        let (topics, rows) = fitted(MAX_LISTED, MAX_DATA_BYTES / 2, |most| {
            let topics = whole.iter().map(|topic| topic.abridged(most / whole.len())).collect_vec();
            let rows = all_rows.only(topics.iter().flat_map(Topic::settings));
            (topics, rows)
        });
        let headings = Heading::of_all(&runs);
        let room = MAX_DATA_BYTES.saturating_sub(size_of(&(&headings, &topics, &rows)));
        let details = fitted(MAX_DETAILED, room, |most| {
            let detailed = topics.iter().flat_map(|topic| topic.detailed(most / topics.len()));
            Details::read(&runs, &rows, detailed.collect())
        });
        Ok(Self(Contents {
            runs: headings,
            warnings: runs.iter().flat_map(|run| run.folder.warnings()).collect(),
            topics,
            results: Results { rows, details },
        }))
    }

    /// How far the run was when it was read. Of several runs, the first.
    pub fn status(&self) -> &Status {
        &self.0.runs[0].status
    }

    /// How far each run was. A folder that was named twice comes once.
    pub fn statuses(&self) -> impl Iterator<Item = &Status> {
        self.0.runs.iter().map(|run| &run.status)
    }

    /// A message for each file that was left out. The page shows them too.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The page: one file that fetches nothing.
    pub fn html(&self) -> String {
        PAGE.render(&self.0)
    }
}
