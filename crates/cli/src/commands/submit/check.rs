//! Checking a command as its jobs will, so that a mistake shows now and not after hours in a queue.

use std::env;
use std::path::{self, Path, PathBuf};

use clap::{ArgMatches, Command};
use queens_experiment::Experiment;

use crate::commands::{count, run, sweep};
use crate::exit::{Failure, Result};
use crate::output::warn;

/// A command's arguments, and the experiment that they ask for.
type Kind = (Command, fn(&ArgMatches) -> Result<Experiment>);

/// The folder that `words` would run into, starting in `chdir`. `None` if they name no command
/// that has a folder.
pub(super) fn folder_of(
    words: &[String],
    shards: u32,
    chdir: Option<&Path>,
) -> Result<Option<PathBuf>> {
    let kinds: [Kind; 3] = [
        (count::command(), count::experiment),
        (sweep::command(), sweep::experiment),
        (run::command(), run::experiment),
    ];
    let is_named = |kind: &Kind| words.first().is_some_and(|name| name == kind.0.get_name());
    let Some((command, experiment)) = kinds.into_iter().find(is_named) else { return Ok(None) };
    let command = command.bin_name(format!("queens {}", words[0]));
    let parse = |more: Option<String>| {
        let matches = command.clone().try_get_matches_from(words.iter().cloned().chain(more));
        matches.map_err(|error| {
            Failure::Usage(error.to_string().trim_start_matches("error: ").trim_end().to_owned())
        })
    };
    let (whole, shard) = (parse(None)?, parse(Some(format!("--shard=0/{shards}")))?);
    refuse_what_a_job_cannot_take(&whole)?;

    let check = || {
        experiment(&shard)?;
        let experiment = experiment(&whole)?;
        if experiment.shard().is_some() {
            return Err(Failure::Usage("leave `shard` out of the file: submit sets it".to_owned()));
        }
        experiment.check_folder()?;
        experiment.warnings().iter().for_each(warn);
        Ok(path::absolute(experiment.folder()).unwrap_or_else(|_| experiment.folder()))
    };
    chdir.map_or_else(check, |folder| within(folder, check)).map(Some)
}

fn refuse_what_a_job_cannot_take(matches: &ArgMatches) -> Result<()> {
    let values = |key| matches.try_get_many::<String>(key).ok().flatten().into_iter().flatten();
    let mistake = if matches.contains_id("shard") {
        "leave out --shard: each task of the array is one shard"
    } else if matches.contains_id("threads") {
        "leave out --threads: ask Slurm, with --cpus-per-task"
    } else if matches.get_flag("dry-run") {
        "leave out --dry-run: to submit nothing, give --test-only before --"
    } else if ["pins", "blocked", "instance", "from", "prices"]
        .into_iter()
        .flat_map(values)
        .any(|name| name == "-")
    {
        "a job has no standard input; name a file in place of -"
    } else {
        return Ok(());
    };
    Err(Failure::Usage(mistake.to_owned()))
}

fn within<T>(folder: &Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let lost = |error| Failure::System(format!("cannot return to the working folder: {error}"));
    let home = env::current_dir().map_err(lost)?;
    // Slurm would run the jobs in /tmp instead.
    env::set_current_dir(folder)
        .map_err(|error| Failure::Usage(format!("--chdir {}: {error}", folder.display())))?;
    let result = work();
    env::set_current_dir(home).map_err(lost)?;
    result
}
