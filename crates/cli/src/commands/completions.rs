//! `completions`.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use queens_experiment::Command::{Count, Sample, Solve, Sweep};

use crate::arguments::examples;
use crate::exit::{Exit, Result};

pub(super) fn command() -> Command {
    let shell = Arg::new("shell").value_name("SHELL").value_parser(value_parser!(Shell));
    Command::new("completions")
        .about("Print the script that lets a shell complete commands and flags")
        .arg(shell.required(true).help("The shell"))
        .after_help(examples(&[
            "completions bash > ~/.local/share/bash-completion/completions/queens",
            "completions zsh > ~/.zfunc/_queens",
            "completions fish > ~/.config/fish/completions/queens.fish",
        ]))
}

/// `program` is the whole command line, of which this command is one part.
pub(super) fn run(matches: &ArgMatches, mut program: Command) -> Result<Exit> {
    let shell: Shell = *matches.get_one("shell").expect("clap requires the shell");
    let commands = [Count, Sweep, Solve, Sample].map(|kind| (kind.to_string(), kind));
    for (name, kind) in commands.into_iter().chain([("check".to_owned(), Solve)]) {
        program = program.mut_subcommand(name, |command| {
            // These are for this copy only, since the validator has better messages than clap.
            command.mut_args(|arg| match kind.choices(arg.get_id().as_str()) {
                choices if choices.is_empty() => arg,
                choices => arg.value_parser(choices),
            })
        });
    }
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "queens", &mut script);
    io::stdout().lock().write_all(&script)?;
    Ok(Exit::Done)
}
