//! `run`.

use clap::{ArgMatches, Command};
use queens_experiment::Command::{Count, Sweep};
use queens_experiment::{Error, Flag, Request};

use super::experiment;
use crate::arguments::{dry_run, examples, path, path_of, setting, values_of};
use crate::exit::{Exit, Result};

pub(super) fn command() -> Command {
    Command::new("run")
        .about("Run the count or sweep that a TOML file describes")
        .arg(path("FILE", "The experiment file; flags given here replace its values"))
        .arg(dry_run())
        .args(overrides().map(setting))
        .after_help(examples(&[
            "run experiments/solve.toml --dry-run",
            "run experiments/solve.toml --shard 0/4",
        ]))
}

/// The flags of `run`: how to run, and how much.
fn overrides() -> impl Iterator<Item = Flag> {
    let of_count = |flag: &Flag| {
        flag.heading == "Running" || ["error", "replicas", "seed"].contains(&flag.key)
    };
    let chains = Sweep.flags().filter(|flag| flag.key == "chains");
    chains.chain(Count.flags().filter(of_count))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let path = path_of(matches);
    let mut request = Request::from_file(path)?;
    let given: Vec<_> =
        overrides().map(|flag| flag.key).filter(|key| matches.contains_id(key)).collect();
    if given.contains(&"error") || given.contains(&"replicas") {
        request.clear("error");
        request.clear("replicas");
    }
    for key in given {
        request.clear(key);
        values_of(matches, key).try_for_each(|value| request.add(key, value))?;
    }
    let experiment = request.experiment().map_err(|error| match error {
        Error::Usage(message) => Error::Usage(format!("{}: {message}", path.display())),
        other => other,
    })?;
    experiment::start(&experiment, matches)
}
