//! How the outcomes of a sweep and of a count become rows.

use arrow_array::RecordBatch;
use queens_core::Rung;
use queens_driver::{CountOutcome, SweepOutcome, TracePoint};

use crate::folder::{Batches, PartFiles, Spool};
use crate::grid::Grid;
use crate::results::Results;
use crate::tables::count::{ReplicaRow, pieces, replicas};
use crate::tables::rungs::{LadderRow, diagnostics, ladders};
use crate::tables::sweep::{LabelledChain, TraceRow, boards, chains, traces};
use crate::tables::{BATCH_ROWS, Table};

/// A batch has about this many bytes at most in any one column.
const BATCH_BYTES: usize = 1 << 20;

/// A job's outcome, with the beginning of its trace if that is on disk.
pub(super) type Finished<Outcome> = (Outcome, Option<Spool>);

pub(super) trait Rows: Send + Sized {
    fn job(&self) -> u64;

    /// Roughly the memory that it holds.
    fn bytes(&self) -> usize;

    fn files<'a>(jobs: &'a [Finished<Self>], grid: &'a Grid) -> PartFiles<'a>;

    /// Called once the jobs are on disk.
    fn pool(jobs: &[Finished<Self>], results: &Results);
}

impl Rows for SweepOutcome {
    fn job(&self) -> u64 {
        self.job
    }

    fn bytes(&self) -> usize {
        let queen = if self.best.columns().is_some() { 4 } else { 12 };
        size_of::<Self>()
            + self.trace.capacity() * size_of::<TracePoint>()
            + size_of_val(&self.rungs[..])
            + queen * self.best.cells().len()
    }

    fn files<'a>(jobs: &'a [Finished<Self>], grid: &'a Grid) -> PartFiles<'a> {
        let outcomes = || jobs.iter().map(|job| &job.0);
        let rows_of =
            |bytes: Option<usize>| BATCH_BYTES.div_ceil(bytes.unwrap_or(0).max(1)).min(BATCH_ROWS);
        let boards_at_once = rows_of(outcomes().map(|it| 16 * it.best.cells().len()).max());
        // A schedule from a table is a long text, and every row repeats it.
        let chains_at_once =
            rows_of(grid.labels.iter().filter_map(|it| Some(it.schedule.as_ref()?.len())).max());
        let labelled = outcomes()
            .map(|outcome| LabelledChain { outcome, label: &grid.labels[outcome.setting] });
        let [ladders, diagnostics] = ladder_files(outcomes().map(|it| (it.job, &it.rungs[..])));
        vec![
            (Table::Traces, trace_batches(jobs)),
            (Table::Boards, batches(outcomes(), boards_at_once, |rows| boards(grid.shape(), rows))),
            ladders,
            diagnostics,
            (Table::Chains, batches(labelled, chains_at_once, chains)),
        ]
    }

    fn pool(jobs: &[Finished<Self>], results: &Results) {
        let chains = jobs.iter().map(|job| &job.0);
        chains.clone().for_each(|it| results.add_ladder(it.setting, &it.rungs));
        results.add_chains(
            chains.map(|it| (it.setting, it.ending, it.steps, it.reading.best_energy, it.seconds)),
        );
    }
}

impl Rows for CountOutcome {
    fn job(&self) -> u64 {
        self.job
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.replica.rungs[..])
    }

    fn files<'a>(jobs: &'a [Finished<Self>], grid: &'a Grid) -> PartFiles<'a> {
        let outcomes = || jobs.iter().map(|job| &job.0);
        let rows = |exact: bool| {
            let kind = outcomes().filter(move |outcome| outcome.replica.exact.is_some() == exact);
            kind.map(|outcome| ReplicaRow { outcome, label: &grid.labels[outcome.setting] })
        };
        let [ladders, diagnostics] =
            ladder_files(outcomes().map(|it| (it.job, &it.replica.rungs[..])));
        vec![
            ladders,
            diagnostics,
            (Table::Pieces, batches(rows(true), BATCH_ROWS, pieces)),
            (Table::Replicas, batches(rows(false), BATCH_ROWS, replicas)),
        ]
    }

    /// The driver has put the replicas themselves in the ledger.
    fn pool(jobs: &[Finished<Self>], results: &Results) {
        jobs.iter().for_each(|(it, _)| results.add_ladder(it.setting, &it.replica.rungs));
    }
}

fn ladder_files<'a>(
    jobs: impl Iterator<Item = (u64, &'a [Rung])> + Clone + 'a,
) -> [(Table, Batches<'a>); 2] {
    let rows = jobs.flat_map(|(job, rungs)| {
        rungs.iter().enumerate().map(move |(position, rung)| LadderRow { job, position, rung })
    });
    let checked = rows.clone().filter(|row| row.rung.diagnostics().iter().any(Option::is_some));
    [
        (Table::Ladders, batches(rows, BATCH_ROWS, ladders)),
        (Table::Diagnostics, batches(checked, BATCH_ROWS, diagnostics)),
    ]
}

/// The rows of each job follow each other: first those from its spool, and then those in memory.
fn trace_batches(jobs: &[Finished<SweepOutcome>]) -> Batches<'_> {
    Box::new(jobs.chunk_by(|_, next| next.1.is_none()).flat_map(|jobs| {
        let (first, spool) = &jobs[0];
        let spooled = spool.iter().flat_map(Spool::points).map(|points| {
            Ok(traces(&points?.into_iter().map(|point| (first.job, point)).collect::<Vec<_>>()))
        });
        let held = jobs
            .iter()
            .flat_map(|(it, _)| it.trace.iter().map(|point| (it.job, TraceRow::of(point))));
        spooled.chain(batches(held, BATCH_ROWS, traces))
    }))
}

/// Cuts rows into batches of bounded size, so that a part is never held twice in memory.
fn batches<'a, Row: 'a>(
    mut rows: impl Iterator<Item = Row> + 'a,
    rows_per_batch: usize,
    to_batch: impl Fn(&[Row]) -> RecordBatch + 'a,
) -> Batches<'a> {
    Box::new(std::iter::from_fn(move || {
        let chunk: Vec<Row> = rows.by_ref().take(rows_per_batch).collect();
        (!chunk.is_empty()).then(|| Ok(to_batch(&chunk)))
    }))
}
