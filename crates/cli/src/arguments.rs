//! The arguments that commands share. Settings come from the table in `queens-experiment`, and go
//! back there as text to be checked.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use queens_experiment::{self as experiment, Error, Flag, Request};

use crate::output::with_flags;

pub(crate) const SIZES_HELP: &str =
    "1000, 8,12,100, 4..27 or 100..1000:100; a range includes both ends";

pub(crate) fn examples(lines: &[&str]) -> String {
    lines.iter().fold("Examples:".to_owned(), |text, line| format!("{text}\n  queens {line}"))
}

pub(crate) fn with_settings(
    command: experiment::Command,
    sizes: &'static str,
    help: &'static str,
) -> Command {
    let sizes = Arg::new("sizes")
        .value_name(sizes)
        .help(help)
        .required_unless_present("instance")
        .allow_negative_numbers(true);
    Command::new(command.to_string()).arg(sizes).args(command.flags().map(setting))
}

pub(crate) fn setting(flag: Flag) -> Arg {
    let arg = Arg::new(flag.key)
        .long(flag.key)
        .help(with_flags(flag.help))
        .hide(flag.help.is_empty())
        .help_heading(flag.heading)
        .action(ArgAction::Append);
    match flag.value {
        // A leading minus reaches the validator, which has a better message for it.
        Some(value) => arg
            .value_name(value)
            .allow_negative_numbers(true)
            .allow_hyphen_values(flag.value == Some("R,C") || flag.key == "betas")
            .value_hint(match value {
                "FILE" => ValueHint::FilePath,
                "DIR" => ValueHint::DirPath,
                _ => ValueHint::Other,
            }),
        None => arg
            .value_name("BOOL")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
    }
}

pub(crate) fn path(name: &'static str, help: &'static str) -> Arg {
    Arg::new("path").value_name(name).help(help).required(true).value_parser(value_parser!(PathBuf))
}

pub(crate) fn output(help: &'static str) -> Arg {
    let output = Arg::new("output").short('o').long("output").value_name("FILE");
    output.value_parser(value_parser!(PathBuf)).help(help)
}

/// The file of `-o`, where `-` is as good as none.
pub(crate) fn output_of(matches: &ArgMatches) -> Option<&Path> {
    matches.get_one::<PathBuf>("output").map(PathBuf::as_path).filter(|path| *path != "-")
}

pub(crate) fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

pub(crate) fn output_switches() -> [Arg; 2] {
    [switch("json", "One JSON object on standard output"), switch("quiet", "No progress")]
}

pub(crate) fn dry_run() -> Arg {
    switch("dry-run", "Check the settings and list the jobs, but run nothing")
        .help_heading("Running")
}

/// The one path that a command takes as its argument.
pub(crate) fn path_of(matches: &ArgMatches) -> &PathBuf {
    matches.get_one("path").expect("clap requires the path")
}

/// The request that a `count`, `sweep` or `solve` command line makes.
pub(crate) fn request_of(
    command: experiment::Command,
    matches: &ArgMatches,
) -> Result<Request, Error> {
    let mut request = Request::new(command);
    for key in command.flags().map(|flag| flag.key).chain(["sizes"]) {
        values_of(matches, key).try_for_each(|value| request.add(key, value))?;
    }
    Ok(request)
}

pub(crate) fn values_of<'a>(
    matches: &'a ArgMatches,
    key: &str,
) -> impl Iterator<Item = &'a String> + use<'a> {
    matches.get_many(key).into_iter().flatten()
}
