//! Reading every part of a run, and checking it against the manifest. Nothing here writes.

use queens_core::{Replica, Rung};
use queens_driver::Count;

use super::pooled::Results;
use crate::command::Command;
use crate::error::Result;
use crate::folder::{Depth, JobSet, Listing, OpenPart, Origin, Part, Problem, Site, Trouble};
use crate::grid::Grid;
use crate::tables::samples::SamplesRead;
use crate::tables::sweep::ChainRow;
use crate::tables::{Cells, Selection, Table, count, rungs, sweep};

/// What a run folder held at one moment.
pub(crate) struct Contents {
    /// All its settings, if it is a count.
    pub(crate) count: Option<Count>,
    /// Each job that is done is in them once.
    pub(crate) results: Results,
    pub(crate) done: JobSet,
    pub(crate) parts: Vec<Part>,
    pub(crate) problems: Vec<Problem>,
}

/// What the summaries need of one part.
#[derive(Default)]
struct Rows {
    jobs: JobSet,
    chains: Vec<ChainRow>,
    replicas: Vec<(u64, Replica, f64)>,
    rungs: Vec<(u64, u64, Rung)>,
    samples: SamplesRead,
}

impl Contents {
    /// `depth` is asked anew for each part.
    pub(crate) fn read(
        site: &Site,
        listing: Listing,
        (grid, count): (&Grid, Option<Count>),
        origin: Origin<'_>,
        depth: impl Fn() -> Depth,
    ) -> Result<Self> {
        let problems = listing.strays.into_iter().map(Problem::Stray).collect();
        let results = Results::new(grid, count.as_ref());
        let mut contents =
            Self { count, results, done: JobSet::new(), parts: Vec::new(), problems };
        for (name, listed) in &listing.parts {
            let depth = depth();
            let read = OpenPart::new(site, name, listed, origin, depth)
                .and_then(|part| Ok((Rows::read(&part, grid, depth)?, part)));
            match read {
                Ok((rows, part)) => contents.add(name, &part, rows, grid),
                Err(Trouble::Found(problem)) => contents.problems.push(problem),
                Err(Trouble::System(error)) => return Err(error),
            }
        }
        if let Some(part) = contents.parts.iter().find(|part| !part.twins.is_empty()) {
            let jobs = contents.parts.iter().map(|part| part.twins.len()).sum();
            let example = site.file(part.tables[part.tables.len() - 1], &part.name);
            contents.problems.push(Problem::Twins { jobs, example });
        }
        Ok(contents)
    }

    fn add(&mut self, name: &str, part: &OpenPart<'_>, rows: Rows, grid: &Grid) {
        let twins = &rows.jobs & &self.done;
        let chains = rows.chains.iter().filter(|chain| !twins.contains(chain.job));
        self.results.add_chains(
            chains.map(|it| (it.setting, it.ending, it.steps, it.best_energy, it.seconds)),
        );
        if let Some(ledger) = &self.results.ledger {
            let replicas = rows.replicas.iter().filter(|replica| !twins.contains(replica.0));
            replicas.for_each(|(job, replica, seconds)| ledger.add(*job, replica, *seconds));
        }
        for ladder in rows.rungs.chunk_by(|a, b| a.0 == b.0) {
            let job = ladder[0].0;
            if let Some(place) = grid.locate(job).filter(|_| !twins.contains(job)) {
                let rungs: Vec<_> = ladder.iter().map(|row| row.2).collect();
                self.results.add_ladder(place, &rungs, rows.samples.of_job(job));
            }
        }
        self.done |= &rows.jobs;
        let (name, tables, seal) = (name.to_owned(), part.tables().collect(), part.seal());
        self.parts.push(Part { name, tables, jobs: rows.jobs, twins, seal });
    }

    /// The jobs in all, of the settings that are worked on. With an error as its goal, a count
    /// can only forecast them.
    pub(crate) fn jobs(&self, grid: &Grid) -> u64 {
        match &self.results.ledger {
            Some(ledger) => ledger.progress().jobs,
            None => (0..grid.labels.len()).filter_map(|position| grid.jobs(position)).sum(),
        }
    }
}

impl Rows {
    fn read(part: &OpenPart<'_>, grid: &Grid, depth: Depth) -> Result<Self, Trouble> {
        let mut rows = Self::default();
        for table in part.tables().filter(|table| Table::OF_JOBS.contains(table)) {
            let jobs = part.jobs_in(table)?;
            let is_ours = (table == Table::Chains) == (grid.command() == Command::Sweep)
                && jobs.iter().all(|job| grid.locate(job).is_some())
                && (part.is_sealed() || agrees_with_labels(part, table, grid)?);
            if !is_ours {
                return Err(part.stranger(table));
            }
            rows.jobs |= jobs;
        }
        if !part.is_sealed() {
            check_same_jobs(part, &rows.jobs, depth)?;
        }
        part.read(Table::Chains, &Selection::columns(sweep::CHAIN_COLUMNS), |batch| {
            let setting_of = |job| Some(grid.numbering.locate(job)?.0);
            sweep::read_chains(batch, setting_of).map(|chains| rows.chains.extend(chains))
        })?;
        for table in [Table::Pieces, Table::Replicas] {
            part.read(table, &Selection::columns(count::REPLICA_COLUMNS), |batch| {
                count::read_replicas(batch).map(|replicas| rows.replicas.extend(replicas))
            })?;
        }
        part.read(Table::Ladders, &Selection::default(), |batch| {
            rungs::read_ladders(batch).map(|rungs| rows.rungs.extend(rungs))
        })?;
        let mut rungs = rows.rungs.iter_mut();
        part.read(Table::Diagnostics, &Selection::default(), |batch| {
            rungs::read_diagnostics(batch, &mut rungs)
        })?;
        let mut rungs = rows.rungs.iter_mut();
        part.read(Table::Trips, &Selection::default(), |batch| {
            rungs::read_trips(batch, &mut rungs)
        })?;
        part.read(Table::Histograms, &Selection::default(), |it| rows.samples.read_histograms(it))?;
        part.read(Table::Binning, &Selection::default(), |it| rows.samples.read_binning(it))?;
        Ok(rows)
    }
}

/// Without a seal, only its rows can tell whose a file is.
fn agrees_with_labels(part: &OpenPart<'_>, table: Table, grid: &Grid) -> Result<bool, Trouble> {
    let agrees = if table == Table::Chains { sweep::agrees } else { count::agrees };
    let mut all_agree = true;
    part.read(table, &Selection::default(), |batch| {
        let places = batch.integers("job")?.iter().filter_map(|&job| grid.numbering.locate(job));
        let jobs: Vec<_> =
            places.map(|(setting, repeat)| (&grid.labels[setting], repeat)).collect();
        agrees(batch, &jobs).map(|these_agree| all_agree &= these_agree)
    })?;
    Ok(all_agree)
}

/// In format 1, two processes without locks could each write some of the files of one name.
fn check_same_jobs(part: &OpenPart<'_>, jobs: &JobSet, depth: Depth) -> Result<(), Trouble> {
    for table in part.tables() {
        let is_same = match table {
            Table::Ladders => part.jobs_in(table)?.is_subset(jobs),
            Table::Traces | Table::Boards if depth == Depth::Everything => {
                part.jobs_in(table)? == *jobs
            }
            _ => true,
        };
        if !is_same {
            return Err(part.damage(table, "does not have the jobs of the other files of its name"));
        }
    }
    Ok(())
}
