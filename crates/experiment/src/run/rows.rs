//! How the outcomes of a sweep and of a count become rows.

use arrow_array::RecordBatch;
use queens_core::{Rung, RungSamples};
use queens_driver::{ChainOutcome, CountOutcome, TracePoint};

use crate::folder::{Batches, PartFiles, Spool};
use crate::grid::Grid;
use crate::results::Results;
use crate::tables::count::{ReplicaRow, pieces, replicas};
use crate::tables::rungs::{LadderRow, diagnostics, ladders, trips};
use crate::tables::samples::{binning, histograms};
use crate::tables::sweep::{TraceRow, boards, chains, snapshots, traces};
use crate::tables::{BATCH_ROWS, Table, Tabulate};

/// A batch has about this many bytes at most in any one column.
const BATCH_BYTES: usize = 1 << 20;

/// A job's outcome, with the beginning of its trace if that is on disk.
pub(super) type Finished<Outcome> = (Outcome, Option<Spool>);

/// One kind of job, as a run folder stores it.
pub(super) trait Rows: Sync {
    type Outcome: Send;

    fn job(outcome: &Self::Outcome) -> u64;

    /// Roughly the memory that it holds.
    fn bytes(outcome: &Self::Outcome) -> usize;

    fn files<'a>(&'a self, jobs: &'a [Finished<Self::Outcome>], grid: &'a Grid) -> PartFiles<'a>;

    /// Called once the jobs are on disk.
    fn pool(jobs: &[Finished<Self::Outcome>], results: &Results);
}

/// Any one of a run's tasks can give the columns of all.
impl<T: Tabulate> Rows for T {
    type Outcome = ChainOutcome<T::Kept>;

    fn job(outcome: &Self::Outcome) -> u64 {
        outcome.job
    }

    fn bytes(outcome: &Self::Outcome) -> usize {
        size_of_val(outcome)
            + outcome.trace.capacity() * size_of::<TracePoint>()
            + size_of_val(&outcome.rungs[..])
            + outcome.samples.iter().map(RungSamples::bytes).sum::<usize>()
            + outcome
                .snapshots
                .iter()
                .map(|it| size_of_val(it) + T::heap_bytes(&it.state))
                .sum::<usize>()
            + T::heap_bytes(&outcome.kept)
    }

    fn files<'a>(&'a self, jobs: &'a [Finished<Self::Outcome>], grid: &'a Grid) -> PartFiles<'a> {
        let outcomes = || jobs.iter().map(|job| &job.0);
        let rows_of =
            |bytes: Option<usize>| BATCH_BYTES.div_ceil(bytes.unwrap_or(0).max(1)).min(BATCH_ROWS);
        let boards_at_once = rows_of(outcomes().map(|it| 4 * T::heap_bytes(&it.kept)).max());
        // A schedule from a table is a long text, and every row repeats it.
        let chains_at_once =
            rows_of(grid.labels.iter().filter_map(|it| Some(it.schedule.as_ref()?.len())).max());
        let with_boards = outcomes().filter(|_| grid.schemas.has_boards());
        let to_chains =
            |rows: &[&Self::Outcome]| chains(self, rows, &grid.labels, &grid.schemas.chains);
        let states = outcomes().flat_map(|it| it.snapshots.iter().map(|state| (it.job, state)));
        let mut files = vec![
            (Table::Traces, trace_batches(jobs)),
            (Table::Boards, batches(with_boards, boards_at_once, |rows| boards(self, rows))),
            (Table::Snapshots, batches(states, boards_at_once, |rows| snapshots(self, rows))),
        ];
        files.extend(ladder_files(outcomes().map(|it| (it.job, &it.rungs[..], &it.samples[..]))));
        files.push((Table::Chains, batches(outcomes(), chains_at_once, to_chains)));
        files
    }

    fn pool(jobs: &[Finished<Self::Outcome>], results: &Results) {
        let chains = jobs.iter().map(|job| &job.0);
        chains
            .clone()
            .for_each(|it| results.add_ladder((it.setting, it.chain), &it.rungs, &it.samples));
        results.add_chains(
            chains.map(|it| (it.setting, it.ending, it.steps, it.reading.best_energy, it.seconds)),
        );
    }
}

pub(super) struct Replicas;

impl Rows for Replicas {
    type Outcome = CountOutcome;

    fn job(outcome: &CountOutcome) -> u64 {
        outcome.job
    }

    fn bytes(outcome: &CountOutcome) -> usize {
        size_of_val(outcome)
            + size_of_val(&outcome.replica.rungs[..])
            + outcome.replica.samples.iter().map(RungSamples::bytes).sum::<usize>()
    }

    fn files<'a>(&self, jobs: &'a [Finished<CountOutcome>], grid: &'a Grid) -> PartFiles<'a> {
        let outcomes = || jobs.iter().map(|job| &job.0);
        let rows = |exact: bool| {
            let kind = outcomes().filter(move |outcome| outcome.replica.exact.is_some() == exact);
            kind.map(|outcome| ReplicaRow { outcome, label: &grid.labels[outcome.setting] })
        };
        let ladders = outcomes().map(|it| (it.job, &it.replica.rungs[..], &it.replica.samples[..]));
        let mut files = Vec::from(ladder_files(ladders));
        files.push((Table::Pieces, batches(rows(true), BATCH_ROWS, pieces)));
        files.push((Table::Replicas, batches(rows(false), BATCH_ROWS, replicas)));
        files
    }

    /// The driver has put the replicas themselves in the ledger.
    fn pool(jobs: &[Finished<CountOutcome>], results: &Results) {
        jobs.iter().for_each(|(it, _)| {
            results.add_ladder((it.setting, it.number), &it.replica.rungs, &it.replica.samples)
        });
    }
}

fn ladder_files<'a>(
    jobs: impl Iterator<Item = (u64, &'a [Rung], &'a [RungSamples])> + Clone + 'a,
) -> [(Table, Batches<'a>); 5] {
    let sampled = jobs.clone().flat_map(|(job, _, samples)| {
        samples.iter().enumerate().map(move |(position, rung)| ((job, position), rung))
    });
    let bins =
        sampled.clone().flat_map(|(at, rung)| rung.histogram.iter().map(move |&bin| (at, bin)));
    let blocks = sampled.flat_map(|(at, rung)| rung.blocks.iter().map(move |it| (at, (rung, it))));
    let rows = jobs.flat_map(|(job, rungs, _)| {
        rungs.iter().enumerate().map(move |(position, rung)| LadderRow { job, position, rung })
    });
    let checked = rows.clone().filter(|row| row.rung.diagnostics().iter().any(Option::is_some));
    let travelled = rows.clone().filter(|row| row.rung.trips.is_some());
    [
        (Table::Ladders, batches(rows, BATCH_ROWS, ladders)),
        (Table::Diagnostics, batches(checked, BATCH_ROWS, diagnostics)),
        (Table::Trips, batches(travelled, BATCH_ROWS, trips)),
        (Table::Histograms, batches(bins, BATCH_ROWS, histograms)),
        (Table::Binning, batches(blocks, BATCH_ROWS, binning)),
    ]
}

/// The rows of each job follow each other: first those from its spool, and then those in memory.
fn trace_batches<Kept>(jobs: &[Finished<ChainOutcome<Kept>>]) -> Batches<'_> {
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
