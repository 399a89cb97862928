//! A sweep in a run folder.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use queens_core::{Ending, Shape};
use queens_driver::{Sweep, SweepOutcome, TracePoint};

use super::recorder::{Rows, batches};
use super::rungs::ladder_batches;
use super::{JobSet, Stored, read_parts};
use crate::error::Result;
use crate::folder::{Damage, Folder, PartFiles};
use crate::label::{Label, setting_of};
use crate::results::tally::Tally;
use crate::summary::SweepSummary;
use crate::tables::sweep::{ChainRow, boards, chains, traces};
use crate::tables::{Cells, Table};

pub(super) struct SweepRows<'a> {
    sweep: &'a Sweep,
    labels: &'a [Label],
    totals: Mutex<Vec<Tally>>,
}

impl<'a> SweepRows<'a> {
    /// Takes in the chains that the folder already has.
    pub(super) fn load(
        sweep: &'a Sweep,
        labels: &'a [Label],
        folder: &Path,
    ) -> Result<(Stored<Self>, Vec<Damage>)> {
        let parse = |cells: Cells<'_>| {
            let status = cells.text("status")?;
            let endings = [Ending::Solved, Ending::StepLimit, Ending::Impossible];
            let ending = endings.into_iter().find(|ending| ending.name() == status)?;
            Some((
                cells.integer("job")?,
                ending,
                cells.integer("steps")?,
                cells.integer("best_energy")?,
                cells.real("seconds")?,
            ))
        };
        let (mut done, mut totals) = (JobSet::default(), vec![Tally::default(); labels.len()]);
        let columns = ["job", "status", "steps", "best_energy", "seconds"];
        let damages = read_parts(
            folder,
            &[Table::Chains],
            &columns,
            parse,
            |(job, ending, steps, best, seconds)| {
                if job < sweep.jobs() && done.insert(job) {
                    totals[setting_of(job, labels)].add(ending, steps, best, seconds);
                }
            },
        )?;
        Ok((Stored { rows: Self { sweep, labels, totals: Mutex::new(totals) }, done }, damages))
    }

    pub(super) fn summaries(&self) -> Vec<SweepSummary> {
        let totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        totals
            .iter()
            .zip(self.labels)
            .map(|(totals, label)| totals.summary(label, self.sweep.chains))
            .collect()
    }

    fn shape(&self) -> Shape {
        self.sweep.settings[0].shape
    }
}

impl Rows for SweepRows<'_> {
    type Outcome = SweepOutcome;

    fn job(outcome: &SweepOutcome) -> u64 {
        outcome.job
    }

    fn bytes(outcome: &SweepOutcome) -> usize {
        let queen = if outcome.best.columns().is_some() { 4 } else { 12 };
        size_of::<SweepOutcome>()
            + outcome.trace.capacity() * size_of::<TracePoint>()
            + size_of_val(&outcome.rungs[..])
            + queen * outcome.best.cells().len()
    }

    fn files<'a>(&'a self, outcomes: &'a [SweepOutcome]) -> PartFiles<'a> {
        let points = outcomes
            .iter()
            .flat_map(|outcome| outcome.trace.iter().map(|point| (outcome.job, point)));
        let queens = outcomes.iter().map(|outcome| outcome.best.cells().len()).fold(1, usize::max);
        let rows = outcomes
            .iter()
            .map(|outcome| ChainRow { outcome, label: &self.labels[outcome.setting] });
        vec![
            (Table::Traces, batches(points, 8192, traces)),
            (
                Table::Boards,
                batches(outcomes.iter(), 65_536usize.div_ceil(queens), |rows| {
                    boards(self.shape(), rows)
                }),
            ),
            (
                Table::Ladders,
                ladder_batches(outcomes.iter().map(|outcome| (outcome.job, &outcome.rungs[..]))),
            ),
            (Table::Chains, batches(rows, 8192, chains)),
        ]
    }

    fn written(&self, outcomes: &[SweepOutcome], _: &Folder) -> Result<()> {
        let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        for outcome in outcomes {
            totals[outcome.setting].add(
                outcome.ending,
                outcome.steps,
                outcome.reading.best_energy,
                outcome.seconds,
            );
        }
        Ok(())
    }
}
