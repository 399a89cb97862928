//! `submit`: a Slurm array with one task for each shard, and a job that finishes the run.

mod check;
mod options;
mod program;
mod slurm;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs, iter};

use clap::{Arg, ArgMatches, Command, ValueHint};

use self::options::Options;
use self::slurm::{Sbatch, SlurmJob};
use crate::arguments::{examples, values_of};
use crate::exit::{Exit, Failure, Result};
use crate::output::{print_lines, tell, warn};

const USAGE: &str = "queens submit SHARDS[%AT_ONCE] [SBATCH_OPTION]... -- COMMAND [ARGUMENT]...";
/// Within the run folder, the file that names its latest finishing job.
const LATEST_JOB: &str = ".queens/finishing-job";

pub(super) fn command() -> Command {
    let words = Arg::new("words").value_name("ARGUMENT").num_args(1..).trailing_var_arg(true);
    Command::new("submit")
        .about("Submit a count or sweep to Slurm, as an array of shards and a finishing job")
        .override_usage(USAGE)
        .arg(words.allow_hyphen_values(true).value_hint(ValueHint::AnyPath).help(
            "The number of shards, and how many may run at once; options for sbatch; -- ; and \
             a run, sweep or count command without --shard and --threads",
        ))
        .after_help(format!(
            "Prints the job numbers of the array and of the finishing job.\n\n{}",
            examples(&[
                "submit 16 --cpus-per-task 64 --time 2:00:00 -- run big.toml --out runs/big",
                "submit 8%2 --wait -- count 5000 --replicas 4000",
            ])
        ))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let words: Vec<String> = values_of(matches, "words").cloned().collect();
    let refuse = |what: &str| Failure::Usage(format!("{what}\nUsage: {USAGE}"));
    let (shards, array) = (words.first().and_then(|word| parse_shards(word)))
        .ok_or_else(|| refuse("start with the number of shards"))?;
    let mut parts = words[1..].splitn(2, |word| word == "--");
    let options = Options::parse(parts.next().unwrap_or_default())?;
    let work = parts.next().unwrap_or_default();
    let folder = check::folder_of(work, shards, options.chdir.as_deref())?
        .ok_or_else(|| refuse("give run, sweep or count after --"))?;
    let command = iter::once(program::find()?.into()).chain(work.iter().map(Into::into)).collect();
    Submission { options, shards, array, command, note: folder.join(LATEST_JOB) }.send()
}

/// `16` or `16%4`, as the number of shards and the option that makes their array.
fn parse_shards(text: &str) -> Option<(u32, String)> {
    let positive = |text: &str| text.parse().ok().filter(|number| (1..10_000_000).contains(number));
    let (shards, limit) = match text.split_once('%') {
        Some((shards, at_once)) => (positive(shards)?, format!("%{}", positive(at_once)?)),
        None => (positive(text)?, String::new()),
    };
    Some((shards, format!("--array=0-{}{limit}", shards - 1)))
}

struct Submission {
    options: Options,
    shards: u32,
    array: String,
    /// The program and its arguments.
    command: Vec<OsString>,
    note: PathBuf,
}

impl Submission {
    fn send(&self) -> Result<Exit> {
        let array = [Some(self.array.clone()), self.array_dependency()?];
        if self.options.test_only {
            let test = [Some("--test-only".to_owned())];
            self.sbatch(self.shards, array.into_iter().chain(test))?.finish()?;
            return Ok(Exit::Done);
        }
        let mut sbatch = self.sbatch(self.shards, array)?;
        let array = sbatch.job();
        sbatch.finish()?;
        let array = array.ok_or_else(|| Failure::System("sbatch gave no job number".to_owned()))?;
        // A closed pipe must not leave the array without its finishing job.
        let printed = print_lines([format!("array {}", array.number)]);

        // afterany, not afterok: the finishing job also does whatever a failed task left undone.
        let after = Some(format!("--dependency=afterany:{}", array.number));
        let waits = self.options.wait || env::var_os("SBATCH_WAIT").is_some();
        let wait = waits.then(|| "--wait".to_owned());
        let mut sbatch = self.sbatch(0, [after, array.cluster_option(), wait])?;
        let Some(finish) = sbatch.job() else {
            warn("the array has no finishing job; after it, run the command without submit");
            return sbatch.finish().map(|()| Exit::System);
        };
        remember(&finish, &self.note);
        let printed = printed.and(print_lines([format!("finish {}", finish.number)]));
        sbatch.finish()?;
        printed?;
        Ok(Exit::Done)
    }

    fn sbatch(&self, shards: u32, own: impl IntoIterator<Item = Option<String>>) -> Result<Sbatch> {
        let options = self.options.shared.iter().cloned().chain(own.into_iter().flatten());
        Sbatch::start(&options.collect::<Vec<_>>(), shards, &self.command)
    }

    /// An earlier submission holds the folder until its finishing job ends, so we queue behind it.
    fn array_dependency(&self) -> Result<Option<String>> {
        let earlier = fs::read_to_string(&self.note).ok().and_then(|line| SlurmJob::parse(&line));
        let mut conditions = Vec::from_iter(self.options.dependency.clone());
        if let Some(SlurmJob { number, .. }) = earlier.filter(SlurmJob::is_queued) {
            if conditions.iter().any(|condition| condition.contains('?')) {
                return Err(Failure::Usage(format!(
                    "job {number} is still to finish this run, and Slurm cannot add waiting for \
                     it to a --dependency with `?`; submit once it has ended"
                )));
            }
            tell(format_args!(
                "The shards wait for job {number}, which is still to finish this run.\n\
                 Once it is running, `scancel {number}` saves its work and lets them start."
            ));
            conditions.push(format!("afterany:{number}"));
        }
        Ok((!conditions.is_empty()).then(|| format!("--dependency={}", conditions.join(","))))
    }
}

fn remember(job: &SlurmJob, note: &Path) {
    let folder = note.parent().map_or(Ok(()), fs::create_dir_all);
    if let Err(error) = folder.and_then(|()| fs::write(note, format!("{job}\n"))) {
        warn(format_args!(
            "cannot write {}: {error}; do not submit again until job {} has ended",
            note.display(),
            job.number
        ));
    }
}
