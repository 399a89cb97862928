//! One module for each kind of command.

mod check;
mod experiment;
mod report;
mod serve;
mod solve;
mod status;

use clap::ArgMatches;
use queens_experiment::Command;

use crate::arguments::request_of;
use crate::exit::{Exit, Result};

pub(crate) fn dispatch(matches: &ArgMatches) -> Result<Exit> {
    match matches.subcommand() {
        Some(("count", matches)) => experiment::run(&request_of(Command::Count, matches)?, matches),
        Some(("sweep", matches)) => experiment::run(&request_of(Command::Sweep, matches)?, matches),
        Some(("run", matches)) => experiment::run_file(matches),
        Some(("solve", matches)) => solve::run(matches),
        Some(("check", matches)) => check::run(matches),
        Some(("status", matches)) => status::run(matches),
        Some(("report", matches)) => report::run(matches),
        Some(("serve", matches)) => serve::run(matches),
        _ => unreachable!("clap requires one of the commands that it was given"),
    }
}
