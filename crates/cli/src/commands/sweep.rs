//! `sweep`.

use clap::{ArgMatches, Command};
use queens_experiment::Command::Sweep;
use queens_experiment::Experiment;

use super::experiment;
use crate::arguments::{SIZES_HELP, dry_run, examples, request_of, with_settings};
use crate::exit::{Exit, Result};

pub(super) fn command() -> Command {
    with_settings(Sweep, "SIZES", SIZES_HELP)
        .about("Run many independent chains for every combination of settings, and record them all")
        .arg(dry_run())
        .after_help(format!(
            "Repeat a setting to sweep over its values.\n\n{}",
            examples(&[
                "sweep 100,1000 --chains 500 --schedule constant:7 --schedule log",
                "sweep 1000 --schedule constant:6..10:0.5",
                "sweep 1000 --method metropolis --method min-conflicts --method auto",
                "sweep 12 --cube --chains 40 --space heights --space free",
                "sweep 16,32 --method tempering --measure --betas T=0.15..1:0.05 --chains 32",
            ])
        ))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    experiment::start(&experiment(matches)?, matches)
}

pub(super) fn experiment(matches: &ArgMatches) -> Result<Experiment> {
    Ok(request_of(Sweep, matches)?.experiment()?)
}
