//! `count`.

use clap::{ArgMatches, Command};
use queens_experiment::Command::Count;
use queens_experiment::Experiment;

use super::experiment;
use crate::arguments::{SIZES_HELP, dry_run, examples, request_of, with_settings};
use crate::exit::{Exit, Result};

pub(super) fn command() -> Command {
    with_settings(Count, "SIZES", SIZES_HELP)
        .about("Estimate the number of solutions, with a standard error")
        .arg(dry_run())
        .after_help(examples(&[
            "count 100..1000:100",
            "count 500 --error 0.01 --out runs/tight",
            "count 100 --method smc --method tempering",
            "count 8 --pin 4,1 --pin 3,3",
            "count 35 --wrap",
        ]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    experiment::start(&experiment(matches)?, matches)
}

pub(super) fn experiment(matches: &ArgMatches) -> Result<Experiment> {
    Ok(request_of(Count, matches)?.experiment()?)
}
