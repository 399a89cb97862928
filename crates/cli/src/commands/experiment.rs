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
    folder: String,
}

fn list_jobs(experiment: &Experiment) -> Result<Exit> {
    experiment.warnings().iter().for_each(warn);
    let (labels, folder) = (experiment.describe(), experiment.folder().display().to_string());
    let planned = labels.iter().map(|label| Planned {
        label,
        jobs: experiment.jobs(label),
        folder: folder.clone(),
    });
    if experiment.running().json {
        print_json(planned)?;
        return Ok(Exit::Done);
    }
    let row = |Planned { label, jobs, .. }| {
        let numbers = (0..jobs.unwrap_or(3).min(3))
            .map(|repeat| (label.setting + repeat * labels.len() as u64).to_string());
        let more = jobs.is_none_or(|jobs| jobs > 3).then(|| "…".to_owned());
        vec![
            format!("N = {}", label.n),
            label.to_string(),
            label
                .max_steps
                .map(|steps| format!("up to {}", counted(steps, "step")))
                .unwrap_or_default(),
            jobs.map_or("jobs until --error is met".to_owned(), |jobs| counted(jobs, "job")),
            format!("numbered {}", numbers.chain(more).collect::<Vec<_>>().join(", ")),
        ]
    };
    let total: Option<u64> = labels.iter().map(|label| experiment.jobs(label)).sum();
    let total = total.map(|jobs| format!("{} in ", counted(jobs, "job"))).unwrap_or_default();
    let last = format!("{total}{}, into {folder}", counted(labels.len() as u64, "setting"));
    print_lines(summaries::align(&planned.map(row).collect::<Vec<_>>()).into_iter().chain([last]))?;
    Ok(Exit::Done)
}
