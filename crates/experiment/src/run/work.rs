//! Running the jobs that a folder lacks. What has finished is written even after an error.

use std::cmp::Reverse;

use itertools::Itertools;
use queens_driver::{Batch, Control, Halt, Shard, Tracing};

use super::recorder::{Destination, Recorder};
use super::rows::Replicas;
use crate::error::Result;
use crate::spec::Plan;
use crate::tables::Tabulate;

/// Why the work stopped early, if it did, and how many jobs it wrote.
type Worked = Result<(Option<Halt>, u64)>;

/// Runs the missing jobs of the settings at some positions.
pub(super) type Work<'a> = &'a dyn Fn(Destination<'_>, &[usize], &Control) -> Worked;

/// The work of a count or sweep of queens.
pub(super) fn of_plan(
    plan: &Plan,
    to: Destination<'_>,
    chosen: &[usize],
    control: &Control,
) -> Worked {
    if let Plan::Sweep(sweep) = plan {
        let tasks = chosen.iter().filter_map(|&at| Some((at, to.grid.labels[at].search()?)));
        return of_tasks(tasks, (sweep.seed, sweep.tracing, sweep.shard), to, control);
    }
    let (Some(count), Some(ledger)) = (&to.contents.count, &to.contents.results.ledger) else {
        unreachable!("the plan of an experiment is a sweep or a count");
    };
    let mut is_chosen = vec![false; to.grid.labels.len()];
    chosen.iter().for_each(|&position| is_chosen[position] = true);
    ledger.choose(|position| is_chosen[position]);
    let recorder = Recorder::new(&Replicas, to)?;
    let (halt, written) = (count.run(control, ledger, &recorder), recorder.finish());
    Ok((halt?, written?))
}

/// The chains of some tasks, each of which comes with its position in the run.
pub(super) fn of_tasks<'a, T: Tabulate + 'a>(
    tasks: impl Iterator<Item = (usize, &'a T)>,
    settings: (u64, Tracing, Shard),
    to: Destination<'_>,
    control: &Control,
) -> Worked {
    // Largest first, so that small jobs fill the gaps at the end.
    let tasks = tasks.sorted_by_key(|&(at, _)| (Reverse(to.grid.labels[at].n), at)).collect_vec();
    let Some(&(_, any)) = tasks.first() else { return Ok((None, 0)) };
    let with_chains = tasks.into_iter().map(|(at, task)| (at, task, to.grid.jobs(at).unwrap_or(0)));
    let mut batch = Batch::grown(to.grid.numbering.clone(), with_chains);
    (batch.seed, batch.tracing, batch.shard) = settings;
    let recorder = Recorder::new(any, to)?;
    let (halt, written) = (batch.run(control, &recorder), recorder.finish());
    Ok((halt?, written?))
}
