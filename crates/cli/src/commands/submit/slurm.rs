//! Calling Slurm's commands.

use std::ffi::OsString;
use std::fmt;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::exit::{Exit, Failure, Result};

/// The user's options follow these, and so override them.
const DEFAULTS: [&str; 5] =
    ["--job-name=queens", "--nodes=1", "--ntasks=1", "--requeue", "--open-mode=append"];

/// The command reaches the job as its arguments, so no shell ever parses it.
const SCRIPT: &str = r#"#!/bin/sh
shards=$1
shift
[ "$shards" = 0 ] || set -- "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"
# With exec, Slurm's signals reach the program, which saves its work.
exec "$@" --threads "$SLURM_CPUS_ON_NODE"
"#;

/// A job that Slurm has accepted, spelt as `sbatch --parsable` does: `12`, or `12;cluster`.
pub(super) struct SlurmJob {
    pub(super) number: u64,
    cluster: Option<String>,
}

impl SlurmJob {
    pub(super) fn parse(line: &str) -> Option<Self> {
        let mut fields = line.trim().split(';');
        Some(Self { number: fields.next()?.parse().ok()?, cluster: fields.next().map(Into::into) })
    }

    /// The option that addresses this job's cluster.
    pub(super) fn cluster_option(&self) -> Option<String> {
        self.cluster.as_ref().map(|name| format!("--clusters={name}"))
    }

    /// Whether it still waits or runs. Slurm forgets a job soon after its end.
    pub(super) fn is_queued(&self) -> bool {
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--format=%i", &format!("--jobs={}", self.number)]);
        squeue.args(self.cluster_option()).env_remove("SQUEUE_STATES").output().is_ok_and(|done| {
            let lines = String::from_utf8_lossy(&done.stdout);
            lines.lines().any(|line| line.trim().parse() == Ok(self.number))
        })
    }
}

impl fmt::Display for SlurmJob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.number)?;
        self.cluster.iter().try_for_each(|name| write!(f, ";{name}"))
    }
}

/// A call of `sbatch` that may still be waiting for its job.
pub(super) struct Sbatch(Child);

impl Sbatch {
    /// Submits `command`, as one of so many `shards`, or with 0 as the whole run.
    pub(super) fn start(options: &[String], shards: u32, command: &[OsString]) -> Result<Self> {
        let mut sbatch = Command::new("sbatch");
        sbatch.args(DEFAULTS).args(options).args(["--parsable", "/dev/stdin"]);
        sbatch.arg(shards.to_string()).args(command).stdin(Stdio::piped()).stdout(Stdio::piped());
        // These would apply to both jobs, and each is meant for one.
        sbatch.env_remove("SBATCH_WAIT").env_remove("SBATCH_ARRAY_INX");
        let mut child = sbatch.spawn().map_err(|error| cannot_run(&error))?;
        // If sbatch has refused the options and gone, its exit code says so.
        _ = child.stdin.take().map(|mut input| input.write_all(SCRIPT.as_bytes()));
        Ok(Self(child))
    }

    /// The job, as soon as Slurm has accepted it. A site's plug-ins may print other lines first.
    pub(super) fn job(&mut self) -> Option<SlurmJob> {
        let lines = BufReader::new(self.0.stdout.as_mut()?).lines();
        lines.map_while(io::Result::ok).find_map(|line| SlurmJob::parse(&line))
    }

    /// If `sbatch` fails, it has said why, and its exit code becomes ours.
    pub(super) fn finish(self) -> Result<()> {
        match self.0.wait_with_output().map_err(|error| cannot_run(&error))?.status.code() {
            Some(0) => Ok(()),
            Some(code) => Err(Failure::Silent(Exit::Relayed(code as u8))),
            None => Err(Failure::System("sbatch was killed".to_owned())),
        }
    }
}

fn cannot_run(error: &io::Error) -> Failure {
    Failure::System(match error.kind() {
        io::ErrorKind::NotFound => "cannot find sbatch; submit needs a machine with Slurm".into(),
        _ => format!("cannot run sbatch: {error}"),
    })
}
