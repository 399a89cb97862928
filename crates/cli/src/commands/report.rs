//! `report`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};
use queens_view::Report;
use serde_json::json;

use crate::arguments::{examples, output_switches, path};
use crate::exit::{Exit, Failure, Result};
use crate::output::{OutputFile, grouped, print_json, print_lines, tell, warn, with_flags};

pub(super) fn command() -> Command {
    let output = Arg::new("output").short('o').long("output").value_name("FILE");
    Command::new("report")
        .about("Write one page that says what a run found, and works offline")
        .arg(path("DIR", "The run folder, finished or not; several are compared").num_args(1..))
        .arg(
            output
                .value_parser(value_parser!(PathBuf))
                .help("Write the page to this file [default: DIR/report.html]"),
        )
        .args(output_switches())
        .after_help(examples(&["report runs/solve", "report runs/may runs/june -o both.html"]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let folders: Vec<&PathBuf> = matches.get_many("path").into_iter().flatten().collect();
    let named = matches.get_one::<PathBuf>("output");
    let path = match (named, &folders[..]) {
        (Some(path), _) => path.clone(),
        (None, [folder]) => folder.join("report.html"),
        (None, _) => {
            return Err(Failure::Usage("a report of several folders needs -o FILE".to_owned()));
        }
    };
    let report = Report::of_many(&folders)?;
    let file = OutputFile::new(&path).map_err(|failure| match failure {
        Failure::System(why) if named.is_none() => {
            Failure::System(format!("{why}; choose another place with -o FILE"))
        }
        other => other,
    })?;
    file.write(|mut file| file.write_all(report.html().as_bytes()))?;

    for warning in report.warnings() {
        warn(format_args!("{warning}; the report leaves it out"));
    }
    let done: u64 = report.statuses().map(|status| status.done).sum();
    let jobs: u64 = report.statuses().map(|status| status.jobs).sum();
    if done < jobs && !matches.get_flag("quiet") {
        let which = if folders.len() == 1 { "The" } else { "A" };
        let (done, jobs) = (grouped(done), grouped(jobs));
        tell(format_args!("{which} run is not complete: the report covers {done} of {jobs} jobs"));
    }
    if matches.get_flag("json") {
        let warnings: Vec<String> = report.warnings().iter().map(|text| with_flags(text)).collect();
        print_json([json!({
            "path": path.to_string_lossy(), "jobs": jobs, "done": done,
            "complete": report.statuses().all(|status| status.complete), "warnings": warnings,
        })])?;
    } else if !file.is_stream() {
        print_lines([path.display()])?;
    }
    Ok(Exit::Done)
}
