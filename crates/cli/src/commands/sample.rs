//! `sample`.

use clap::{ArgMatches, Command};
use queens_experiment::Command::Sample;

use super::boards;
use crate::arguments::{examples, output, request_of, with_settings};
use crate::exit::{Exit, Result};

pub(super) fn command() -> Command {
    with_settings(Sample, "N", "The side of the board")
        .about("Draw independent solutions, each uniform over all solutions")
        .arg(output("Write the boards to this file; as a table if it ends in .parquet"))
        .after_help(format!(
            "Each line has one board's columns, from 0, with -1 in a row that has no queen.\n\n{}",
            examples(&[
                "sample 8 --count 5 --pin 0,3",
                "sample 100 --count 1000 -o boards.parquet",
                "sample --instance blocked.lp --json",
            ])
        ))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    boards::write(&request_of(Sample, matches)?.lister()?, None, matches)
}
