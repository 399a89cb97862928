//! The report: a run folder, reduced to what one light page can show.

mod boards;
mod chains;
mod histogram;
mod ladders;
mod replicas;
mod traces;

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use queens_experiment::{
    CountSummary, Error, Label, RunFolder, RungSummary, Status, Summaries, SweepSummary,
};
use serde::Serialize;
use serde_json::Value;

use self::chains::{Chains, Outcomes};
use self::replicas::Replicas;
use self::traces::Curves;
use crate::page::{Page, modules};
use crate::picture::{Picture, thinned};

const PAGE: Page = Page {
    body: include_str!("../../web/report/body.html"),
    style: include_str!("../../web/report/style.css"),
    modules: modules![
        "report/main.js",
        "report/chains.js",
        "report/counts.js",
        "report/known.js",
        "report/ladders.js",
        "report/layout.js",
        "report/sweep.js",
        "report/variants.js",
    ],
};

/// Figures that show one size at a time are offered for at most this many sizes and settings.
const MAX_DETAILED_SIZES: usize = 40;
const MAX_DETAILED_SETTINGS: usize = 200;

/// Something for each of some settings, by their number in the grid.
type BySetting<T> = BTreeMap<usize, T>;

/// The figures of a run, finished or not.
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
    status: Status,
    version: String,
    settings: Vec<(String, Vec<String>)>,
    grid: Vec<Label>,
    warnings: Vec<String>,
    /// The settings that get figures of their own.
    detailed: Vec<usize>,
    ladders: BySetting<Vec<RungSummary>>,
    results: Results,
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Results {
    Sweep {
        summaries: Vec<SweepSummary>,
        outcomes: BySetting<Outcomes>,
        curves: BySetting<Curves>,
        /// The best of each detailed size.
        boards: Vec<Picture>,
    },
    Count {
        summaries: BySetting<CountSummary>,
        replicas: BySetting<Replicas>,
    },
}

impl Report {
    /// Reads a run folder, which may be in use. The tables are streamed, and a file that cannot
    /// be read is left out and named in [`Report::warnings`].
    ///
    /// # Errors
    /// As [`Status::of`].
    pub fn of(folder: &Path) -> Result<Self, Error> {
        let run = RunFolder::open(folder)?;
        let detailed = choose_detailed(run.labels());
        let results = match run.status().summaries.clone() {
            Summaries::Sweep(summaries) => {
                let chains = Chains::read(&run);
                Results::Sweep {
                    summaries,
                    outcomes: chains.outcomes(&detailed),
                    curves: traces::read(&run, &chains, &detailed),
                    boards: boards::read(&run, &chains, &detailed),
                }
            }
            Summaries::Count(counts) => Results::Count {
                summaries: counts.into_iter().map(|own| (own.setting as usize, own)).collect(),
                replicas: replicas::read(&run, &detailed),
            },
        };
        Ok(Self(Contents {
            ladders: ladders::read(&run, &detailed),
            warnings: run.warnings(),
            settings: settings_as_text(&run),
            version: run.version().to_owned(),
            grid: run.labels().to_vec(),
            status: run.status().clone(),
            detailed,
            results,
        }))
    }

    /// How far the run was when it was read.
    pub fn status(&self) -> &Status {
        &self.0.status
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

/// Whole sizes, evenly spread, so that every setting of a size can be compared. Ascending.
fn choose_detailed(grid: &[Label]) -> Vec<usize> {
    let sizes = grid.iter().map(|setting| setting.n).dedup().collect_vec();
    let room = MAX_DETAILED_SETTINGS * sizes.len() / grid.len();
    let sizes = thinned(sizes, room.clamp(1, MAX_DETAILED_SIZES));
    grid.iter()
        .positions(|setting| sizes.contains(&setting.n))
        .take(MAX_DETAILED_SETTINGS)
        .collect()
}

/// Each key with its values. As numbers, JavaScript would round a large seed.
fn settings_as_text(run: &RunFolder) -> Vec<(String, Vec<String>)> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let texts = |value: &Value| match value {
        Value::Array(values) => values.iter().map(text).collect(),
        single => vec![text(single)],
    };
    run.settings().iter().map(|(key, value)| (key.clone(), texts(value))).collect()
}
