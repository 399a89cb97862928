//! `report`.

use std::io::Write;

use clap::{ArgMatches, Command};
use queens_view::Report;
use serde_json::json;

use crate::arguments::{examples, output_switches, path, path_of};
use crate::exit::{Exit, Result};
use crate::output::{OutputFile, grouped, print_json, print_lines, tell};

pub(super) fn command() -> Command {
    Command::new("report")
        .about("Write DIR/report.html, one page of a run's figures that works offline")
        .arg(path("DIR", "The run folder; the run need not be finished"))
        .args(output_switches())
        .after_help(examples(&["report runs/solve"]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let folder = path_of(matches);
    let report = Report::of(folder)?;
    let path = folder.join("report.html");
    OutputFile::new(&path)?.write(|mut file| file.write_all(report.html().as_bytes()))?;

    for warning in report.warnings() {
        tell(format_args!("warning: {warning}; the report leaves it out"));
    }
    let status = report.status();
    if status.done < status.jobs && !matches.get_flag("quiet") {
        let (done, jobs) = (grouped(status.done), grouped(status.jobs));
        tell(format_args!("The run is not complete: the report covers {done} of {jobs} jobs"));
    }
    if matches.get_flag("json") {
        print_json([json!({
            "path": path.to_string_lossy(), "jobs": status.jobs, "done": status.done,
            "complete": status.complete, "warnings": report.warnings(),
        })])?;
    } else {
        print_lines([path.display()])?;
    }
    Ok(Exit::Done)
}
