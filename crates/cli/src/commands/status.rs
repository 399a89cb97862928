//! `status`.

use clap::{ArgMatches, Command};
use queens_experiment::Status;

use crate::arguments::{examples, output_switches, path, path_of};
use crate::exit::{Exit, Result};
use crate::output::{grouped, print_json, print_lines, tell};
use crate::summaries;

pub(super) fn command() -> Command {
    Command::new("status")
        .about("Say how far a run is")
        .arg(path("DIR", "The run folder"))
        .args(output_switches())
        .after_help(examples(&["status runs/solve"]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let status = Status::of(path_of(matches))?;
    for complaint in &status.damaged {
        tell(format_args!("warning: {complaint}; running the command again redoes its jobs"));
    }
    if matches.get_flag("json") {
        print_json([&status])?;
        return Ok(Exit::Done);
    }
    let state = match (status.complete, status.done == status.jobs) {
        (true, _) => "complete",
        (false, true) => "run the command without --shard to write the summary tables",
        (false, false) => "not complete",
    };
    let headline = format!(
        "{}: {} of {} jobs done; {state}",
        status.command,
        grouped(status.done),
        grouped(status.jobs)
    );
    print_lines([headline].into_iter().chain(summaries::lines(&status.summaries)))?;
    Ok(Exit::Done)
}
