//! `run`.

use clap::{ArgMatches, Command};
use queens_experiment::Command::{Count, Sweep};
use queens_experiment::{Error, Experiment, Flag, Request, expand_home};

use super::experiment;
use crate::arguments::{dry_run, examples, path, path_of, setting, values_of};
use crate::exit::{Exit, Failure, Result};

pub(super) fn command() -> Command {
    Command::new("run")
        .about("Run the count or sweep that a TOML file describes, or continue the one in a folder")
        .arg(path(
            "FILE|DIR",
            "An experiment file or a run folder; flags given here replace its values",
        ))
        .arg(dry_run())
        .args(overrides().map(setting))
        .after_help(examples(&[
            "run experiments/solve.toml --dry-run",
            "run experiments/solve.toml --shard 0/4",
            "run runs/solve --chains 1000",
        ]))
}

/// The flags of `run`: how to run, and how much.
fn overrides() -> impl Iterator<Item = Flag> {
    let of_count = |flag: &Flag| {
        flag.heading == "Running" || ["error", "replicas", "distinct", "seed"].contains(&flag.key)
    };
    let chains = Sweep.flags().filter(|flag| flag.key == "chains");
    chains.chain(Count.flags().filter(of_count))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    experiment::start(&experiment(matches)?, matches)
}

pub(super) fn experiment(matches: &ArgMatches) -> Result<Experiment> {
    let path = &expand_home(path_of(matches));
    if path.is_dir() {
        if matches.contains_id("out") {
            let why =
                "--out: a run goes on in its own folder; to keep that as it is, copy it first";
            return Err(Failure::Usage(why.to_owned()));
        }
        return Ok(Experiment::of_folder(path, |request| apply_overrides(matches, request))?);
    }
    let mut request = Request::from_file(path)?;
    apply_overrides(matches, &mut request)?;
    request.experiment().map_err(|error| match error {
        Error::Usage(message) => Failure::Usage(format!("{}: {message}", path.display())),
        other => other.into(),
    })
}

fn apply_overrides(matches: &ArgMatches, request: &mut Request) -> Result<(), Error> {
    let given: Vec<_> =
        overrides().map(|flag| flag.key).filter(|key| matches.contains_id(key)).collect();
    given.iter().for_each(|key| request.make_room_for(key));
    for key in given {
        values_of(matches, key).try_for_each(|value| request.add(key, value))?;
    }
    Ok(())
}
