//! The report: run folders, reduced to one page that says what they found.

mod compare;
mod read;
mod runs;

use std::path::Path;

use queens_experiment::{Error, Status};
use serde::Serialize;

use self::compare::Topic;
pub use self::compare::{Measure, Standing};
use self::read::Results;
use self::runs::{Heading, Run};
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
        "report/parts/table.js",
        "report/sweep/chains.js",
        "report/sweep/costs.js",
        "report/sweep/measures.js",
        "report/sweep/ranking.js",
        "report/sweep/section.js",
    ],
};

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
        let results = Results::read(&runs);
        Ok(Self(Contents {
            runs: runs.iter().map(Run::heading).collect(),
            warnings: runs.iter().flat_map(|run| run.folder.warnings()).collect(),
            topics: compare::topics(&runs, &results),
            results,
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
