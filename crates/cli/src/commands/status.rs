//! `status`.

use clap::{ArgMatches, Command};
use queens_experiment::{Status, Summaries};
use serde_json::json;

use crate::arguments::{examples, output_switches, path, path_of, switch};
use crate::exit::{Exit, Result};
use crate::output::{grouped, print_json, print_lines, warn};
use crate::summaries;

pub(super) fn command() -> Command {
    Command::new("status")
        .about("Say how far a run is")
        .arg(path("DIR", "The run folder"))
        .arg(switch("verify", "Read every file, and compare it with its checksum"))
        .args(output_switches())
        .after_help(examples(&["status runs/solve", "status runs/solve --verify"]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let look = if matches.get_flag("verify") { Status::verified } else { Status::of };
    let status = look(path_of(matches))?;
    for complaint in &status.damaged {
        warn(format_args!("{complaint}; running the command again mends that"));
    }
    if matches.get_flag("json") {
        let mut line = json!(status);
        line["results"] = match &status.summaries {
            Summaries::Count(counts) => json!(counts),
            Summaries::Sweep(settings) => json!(settings),
        };
        print_json([line])?;
        return Ok(Exit::Done);
    }
    let state = match (status.complete, status.done == status.jobs) {
        (true, _) => "complete",
        (false, true) if !status.damaged.is_empty() => "run the command again to mend the folder",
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
