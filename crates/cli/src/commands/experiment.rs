//! What `count`, `sweep` and `run` share: running an experiment, or listing its jobs.

use clap::ArgMatches;
use queens_driver::Halt;
use queens_experiment::{Experiment, Label, Outcome, Summaries};
use serde::Serialize;

use crate::exit::{Exit, Result};
use crate::output::{counted, print_json, print_lines, tell, warn};
use crate::progress::supervise;
use crate::summaries;

pub(super) fn start(experiment: &Experiment, matches: &ArgMatches) -> Result<Exit> {
    if matches.get_flag("dry-run") {
        return list_jobs(experiment);
    }
    let (outcome, signal) =
        supervise(experiment.running(), |control, warn| experiment.run(control, warn))?;
    let outcome = outcome?;
    // One shard's replicas are only part of each estimate.
    let is_partial =
        experiment.shard().is_some() && matches!(outcome.summaries, Summaries::Count(_));
    let printed = match &outcome.summaries {
        _ if is_partial => Ok(()),
        summaries if !experiment.running().json => print_lines(summaries::lines(summaries)),
        summaries => print_json(summaries.json_lines(&outcome.labels)),
    };
    tell(closing_words(experiment, &outcome));
    if let Some(signal) = signal {
        return Ok(signal);
    }
    printed?;
    let falls_short = match &outcome.summaries {
        Summaries::Count(counts) if !is_partial => counts.iter().any(|count| !count.complete),
        _ => false,
    };
    Ok(if outcome.halt.is_some() || falls_short { Exit::Budget } else { Exit::Done })
}

fn closing_words(experiment: &Experiment, outcome: &Outcome) -> String {
    let kept = match outcome.jobs_before {
        0 => String::new(),
        jobs => format!(" (it already had {})", counted(jobs, "job")),
    };
    let next = match (outcome.halt, experiment.shard()) {
        (Some(Halt::TimeLimit), _) => {
            "\nThe time limit ended the run; the same command continues it.".to_owned()
        }
        (Some(_), _) => "\nThe run was interrupted; the same command continues it.".to_owned(),
        (None, Some(shard)) => format!(
            "\nShard {shard} is done. After the last shard, run the command without --shard."
        ),
        (None, None) => String::new(),
    };
    let lacking = outcome.summaries.lacking(&outcome.labels);
    let mut missing: Vec<_> = lacking.iter().map(|label| label.n.to_string()).collect();
    missing.dedup();
    let missing = match missing.is_empty() || experiment.shard().is_some() {
        true => String::new(),
        false => format!("\nThere is no result yet for N = {}.", missing.join(", ")),
    };
    format!("Results are in {}{kept}{missing}{next}", experiment.folder().display())
}

#[derive(Serialize)]
struct Planned<'a> {
    #[serde(flatten)]
    label: &'a Label,
    jobs: Option<u64>,
    folder: &'a str,
}

fn list_jobs(experiment: &Experiment) -> Result<Exit> {
    experiment.warnings().iter().for_each(warn);
    // The settings are sound even if this folder will not take them.
    let labels = experiment.check_folder().unwrap_or_else(|error| {
        warn(error);
        experiment.describe()
    });
    if experiment.running().json {
        let folder = &experiment.folder().display().to_string();
        print_json(labels.iter().map(|label| Planned {
            label,
            jobs: experiment.jobs(label),
            folder,
        }))?;
    } else {
        print_lines(summaries::plan_lines(experiment, &labels))?;
    }
    Ok(Exit::Done)
}
