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

use clap::{ArgMatches, Command};

use crate::arguments::examples;
use crate::exit::{Exit, Result};

/// A command's arguments, and what runs it.
type Subcommand = (fn() -> Command, fn(&ArgMatches) -> Result<Exit>);

/// In the order of the help.
const SUBCOMMANDS: &[Subcommand] = &[
    (count::command, count::run),
    (sweep::command, sweep::run),
    (solve::command, solve::run),
    (sample::command, sample::run),
    (check::command, check::run),
    (run::command, run::run),
    (submit::command, submit::run),
    (status::command, status::run),
    (report::command, report::run),
    (serve::command, serve::run),
    (completions::command, |matches| completions::run(matches, command())),
    (man::command, |_| man::run(command())),
];

const EXIT_CODES: &str = "Exit codes:
  0  done                      2  bad usage or input         4  the system failed
  1  impossible, or attacks    3  the budget ended first     128 + signal  interrupted";

pub(crate) fn command() -> Command {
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
        .subcommands(SUBCOMMANDS.iter().map(|(command, _)| command()))
}

/// Runs the subcommand in `matches`, which `command` has parsed.
pub(crate) fn dispatch(command: &Command, matches: &ArgMatches) -> Result<Exit> {
    let (name, matches) = matches.subcommand().expect("clap requires a command");
    let mut subcommands = command.get_subcommands().zip(SUBCOMMANDS);
    let (_, (_, run)) = subcommands
        .find(|(subcommand, _)| subcommand.get_name() == name)
        .expect("clap accepts only the commands that it was given");
    run(matches)
}
