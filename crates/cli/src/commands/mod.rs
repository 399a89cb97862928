//! One module for each command, with its arguments and what it does.

mod boards;
mod check;
mod completions;
mod count;
mod experiment;
mod man;
mod report;
mod run;
mod sample;
mod serve;
mod solve;
mod status;
mod submit;
mod sweep;
mod thermo;
mod wording;

use std::ffi::OsString;

use clap::{ArgMatches, Command};

use crate::arguments::examples;
use crate::exit::{Exit, Result};

/// A command's arguments, and what runs it.
type Subcommand = (&'static str, fn() -> Command, fn(&ArgMatches) -> Result<Exit>);

/// In the order of the help.
const SUBCOMMANDS: &[Subcommand] = &[
    ("count", count::command, count::run),
    ("sweep", sweep::command, sweep::run),
    ("solve", solve::command, solve::run),
    ("sample", sample::command, sample::run),
    ("check", check::command, check::run),
    ("run", run::command, run::run),
    ("submit", submit::command, submit::run),
    ("status", status::command, status::run),
    ("thermo", thermo::command, thermo::run),
    ("report", report::command, report::run),
    ("serve", serve::command, serve::run),
    ("completions", completions::command, |matches| completions::run(matches, command())),
    ("man", man::command, |_| man::run(command())),
];

const EXIT_CODES: &str = "Exit codes:
  0  done                      2  bad usage or input         4  the system failed
  1  impossible, or attacks    3  the budget ended first     128 + signal  interrupted";

/// The program as far as this first argument needs it. Building all its commands would be a tenth
/// of the time of a short one.
pub(crate) fn command_for(first: Option<&OsString>) -> Command {
    match SUBCOMMANDS.iter().position(|(name, ..)| first.is_some_and(|first| first == name)) {
        Some(at) => with(&SUBCOMMANDS[at..=at]),
        None => command(),
    }
}

fn command() -> Command {
    with(SUBCOMMANDS)
}

fn with(subcommands: &[Subcommand]) -> Command {
    Command::new("queens")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Monte Carlo for N queens on a board and N² queens in a cube")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .max_term_width(100)
        .after_help(format!(
            "{}\n\n{EXIT_CODES}",
            examples(&[
                "count 100..1000:100",
                "sweep 100,1000 --schedule constant:7",
                "solve 8 --pin 0,0"
            ])
        ))
        .subcommands(subcommands.iter().map(|(_, command, _)| command()))
}

/// Runs the subcommand in `matches`, which `command` has parsed.
pub(crate) fn dispatch(matches: &ArgMatches) -> Result<Exit> {
    let (name, matches) = matches.subcommand().expect("clap requires a command");
    let (.., run) = SUBCOMMANDS
        .iter()
        .find(|subcommand| subcommand.0 == name)
        .expect("clap accepts only the commands that it was given");
    run(matches)
}
