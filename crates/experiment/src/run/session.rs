//! One process's work in a run folder: take it over, mend it, run what it lacks, and summarise.

use queens_driver::{Control, Halt, Shard};

use super::recorder::Destination;
use super::summariser::Summariser;
use super::work::Work;
use crate::error::Result;
use crate::folder::{Depth, Folder, Listing, Site};
use crate::grid::{Admission, Grid};
use crate::label::Label;
use crate::results::{Contents, Snapshot};
use crate::spec::Spec;
use crate::summary::Summaries;

/// While another process keeps changing the folder, it is read no more often than this. Whichever
/// ends last leaves it in order.
const MOST_LOOKS: usize = 4;

/// What came of [`Experiment::run`](super::Experiment::run).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The results of the settings that were asked for, with the jobs of earlier runs.
    pub summaries: Summaries,
    /// Why the run stopped early, if it did.
    pub halt: Option<Halt>,
    /// The jobs that earlier runs had finished in the folder.
    pub jobs_before: u64,
    /// The settings that were asked for, with the numbers that they have in the folder.
    pub labels: Vec<Label>,
}

impl Outcome {
    fn new(run: &Admission, snapshot: Snapshot, halt: Option<Halt>, jobs_before: u64) -> Self {
        let summaries = snapshot.of_settings(&run.chosen);
        Self { summaries, halt, jobs_before, labels: run.chosen_labels() }
    }

    /// Also counts the classes of each exact count's solutions, under the symmetries that keep its
    /// pins and blocked cells. That takes about the square root of the count's own work.
    pub(super) fn with_distinct(mut self) -> Self {
        let Summaries::Count(counts) = &mut self.summaries else { return self };
        for count in counts {
            let total = count.exact.as_ref().and_then(|digits| digits.parse().ok());
            count.distinct = total.and_then(|total| {
                let label = self.labels.iter().find(|label| label.setting == count.setting)?;
                Some(label.count()?.distinct(total).to_string())
            });
        }
        self
    }
}

pub(super) struct Session<'a> {
    pub(super) specs: &'a [Spec],
    pub(super) asked: &'a Grid,
    pub(super) site: &'a Site,
    pub(super) control: &'a Control,
    pub(super) warn: &'a (dyn Fn(&str) + Sync),
    pub(super) work: Work<'a>,
}

impl Session<'_> {
    fn shard(&self) -> Option<Shard> {
        self.specs[0].shard
    }

    fn admit(&self) -> Result<Admission> {
        Admission::of(self.specs, self.asked, self.site)
    }

    pub(super) fn run(&self) -> Result<Outcome> {
        // What is refused is refused before anything is touched.
        let mut fitted = self.admit()?.wants_more.then(|| self.fit_memory()).transpose()?;
        let Some(folder) = Folder::claim(self.site, self.shard(), self.control)? else {
            return self.look_only();
        };
        let (mut jobs_before, mut looks) = (None, 0);
        loop {
            let Some((run, contents)) = self.take_over(&folder)? else { return self.look_only() };
            looks += 1;
            if looks == 1 && self.shard().is_none() {
                folder.clear_staging()?;
            }
            // A finished run can be summarised on a machine that could not have run it.
            if fitted.is_none() && contents.done.len() < contents.jobs(&run.grid) {
                fitted = Some(self.fit_memory()?);
            }
            let (grid, origin) = (&run.grid, run.grid.origin(&run.manifest));
            let summariser = Summariser::new(&folder, grid, &contents.results, origin);
            let summariser = self.shard().is_none().then_some(summariser);
            let to = Destination {
                folder: &folder,
                grid,
                key: origin.key(),
                contents: &contents,
                summariser: summariser.as_ref(),
                warn: self.warn,
            };
            let (halt, written) =
                (self.work)(to, &run.chosen, fitted.as_ref().unwrap_or(self.control))?;
            let jobs_before = *jobs_before.get_or_insert(contents.done.len());
            let snapshot = contents.results.snapshot(grid);
            if let Some(summariser) = summariser {
                // Where locks do not hold, another process may have written the same jobs.
                if looks < MOST_LOOKS && !folder.holds_only(&contents.parts)? {
                    continue;
                }
                summariser.finish(&snapshot, contents.done.len() + written)?;
            }
            return Ok(Outcome::new(&run, snapshot, halt, jobs_before));
        }
    }

    /// The control, with no more threads than memory has jobs for. It also refuses what the disk could not hold.
    fn fit_memory(&self) -> Result<Control> {
        self.specs.iter().try_fold(self.control.clone(), |control, spec| {
            spec.plan.check_disk(&self.site.path)?;
            let threads = spec.plan.threads_that_fit(control.threads(), self.warn)?;
            Ok(control.with_threads(threads))
        })
    }

    /// Writes the manifest, reads the folder, and mends it. `None` if a halt came while waiting.
    fn take_over(&self, folder: &Folder) -> Result<Option<(Admission, Contents)>> {
        let mut looks = 0;
        loop {
            let Some(turn) = self.site.take_turn(self.control)? else { return Ok(None) };
            let (listing, run) = (Listing::of(self.site)?, self.admit()?);
            let origin = run.grid.origin(&run.manifest);
            folder.ensure_tables(origin)?;
            if run.is_unwritten {
                folder.write_manifest(&run.manifest)?;
            }
            drop(turn);
            let contents = self.read(listing, &run)?;
            looks += 1;
            if contents.problems.is_empty() || looks == MOST_LOOKS {
                return Ok(Some((run, contents)));
            }
            for problem in &contents.problems {
                folder.mend(problem, &contents.parts, origin.key(), self.warn)?;
            }
        }
    }

    fn read(&self, listing: Listing, run: &Admission) -> Result<Contents> {
        // Every shard would read all the traces again, and a halt should not wait for them.
        let is_brief = || self.shard().is_some() || self.control.halt().is_some();
        let depth = || if is_brief() { Depth::Results } else { Depth::Everything };
        let (grid, origin) = (&run.grid, run.grid.origin(&run.manifest));
        Contents::read(
            self.site,
            listing,
            (grid, grid.count(&run.manifest, self.shard())?),
            origin,
            depth,
        )
    }

    /// The outcome of a run that was halted while it waited for its turn.
    fn look_only(&self) -> Result<Outcome> {
        let (listing, run) = (Listing::of(self.site)?, self.admit()?);
        let contents = self.read(listing, &run)?;
        let snapshot = contents.results.snapshot(&run.grid);
        Ok(Outcome::new(&run, snapshot, self.control.halt(), contents.done.len()))
    }
}
