//! Every setting, once: the command line, experiment files and the web form all read this table.

use std::sync::LazyLock;

use itertools::Itertools;
use queens_core::{Accept, CountMethod, Method, Space};

use crate::command::Command::{self, Count, Sample, Solve, Sweep};

/// One setting: `--key VALUE` on a command line, `key = value` in a file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Flag {
    /// Its name.
    pub key: &'static str,
    /// What its value is called in help. `None` for a switch, whose value is `true` or `false`.
    pub value: Option<&'static str>,
    /// The group that it is listed under.
    pub heading: &'static str,
    /// What it does. Other settings are named with the marks that [`respell`](crate::respell) reads.
    pub help: &'static str,
    commands: &'static [Command],
}

impl Command {
    /// The settings that the command takes, besides `sizes`.
    pub fn flags(self) -> impl Iterator<Item = Flag> {
        let flags = GROUPS.iter().flat_map(|&(heading, rows)| {
            rows.iter().map(move |&(key, value, commands, help)| Flag {
                key,
                value: Some(value).filter(|value| !value.is_empty()),
                heading,
                help: if help == OF_COUNT_METHODS { &COUNT_METHODS } else { help },
                commands,
            })
        });
        flags.filter(move |flag| flag.commands.contains(&self))
    }

    /// Names that the setting `key` takes, for a shell to complete. It may take others too.
    pub fn choices(self, key: &str) -> Vec<&'static str> {
        match key {
            "method" if self == Count => CountMethod::all().iter().map(|it| it.name()).collect(),
            "method" if self == Sample => vec!["auto", "exact", "chain"],
            "method" => Method::all().iter().map(|it| it.name()).collect(),
            "accept" => Accept::all().iter().map(|it| it.name()).collect(),
            "space" => Space::all().iter().map(|it| it.name()).collect(),
            _ => Vec::new(),
        }
    }
}

/// Whether some command has a setting of this name.
pub(super) fn is_setting(name: &str) -> bool {
    /// These are about board files, and are no part of a request.
    const OF_FILES: [&str; 4] = ["size", "board", "header", "format"];
    OF_FILES.contains(&name) || GROUPS.iter().flat_map(|group| group.1).any(|row| row.0 == name)
}

/// The key, the name of the value, the commands and the help.
type Row = (&'static str, &'static str, &'static [Command], &'static str);

/// Stands in a row for [`COUNT_METHODS`], which is not known until the program runs.
const OF_COUNT_METHODS: &str = "";
static COUNT_METHODS: LazyLock<String> = LazyLock::new(|| {
    let names = CountMethod::all().iter().join(", ");
    let (others, last) = names.rsplit_once(", ").unwrap_or_default();
    format!("{others} or {last}; repeat it to compare them [default: auto]")
});

const ALL: &[Command] = &[Count, Sweep, Solve, Sample];
const SEARCHES: &[Command] = &[Sweep, Solve];
const RUNS: &[Command] = &[Count, Sweep];

#[rustfmt::skip]
const GROUPS: &[(&str, &[Row])] = &[
    ("Method", &[
        ("method", "M", &[Count], OF_COUNT_METHODS),
        ("method", "M", &[Sweep], "metropolis, tempering, min-conflicts, exact or auto [default: metropolis]"),
        ("method", "M", &[Solve], "auto, metropolis, tempering, min-conflicts or exact [default: auto]"),
        ("method", "M", &[Sample], "exact, which counts the solutions and draws an index; chain, which rests on a Markov chain's mixing; or auto, for exact where that is quick [default: auto]"),
        ("count", "K", &[Sample], "How many solutions to draw [default: 1]"),
        ("all", "", &[Solve], "List every solution, one to a line"),
        ("distinct", "", &[Solve], "With ‹all›: one solution of each class under the symmetries that keep the instance"),
        ("distinct", "", &[Count], "Where a count is exact, also count its classes under the symmetries that keep the instance"),
        ("error", "E", &[Count], "Work until the standard error of ln(count) is at most E [default: 0.05]"),
        ("replicas", "R", &[Count], "Instead of ‹error›: exactly R ladders or populations for each size"),
        ("chains", "K", &[Sweep], "Chains for each setting [default: 100]"),
        ("chains", "K", &[Solve], "Chains that race [default: 1; for auto in a cube, 8, or with no budget up to one for each thread]"),
        ("chain", "I", &[Solve], "Run only chain I, to replay one row of a sweep"),
        ("max-steps", "S", SEARCHES, "Steps for each chain [default: by method and size, 1e7 for most]"),
        ("schedule", "SPEC", SEARCHES, "β by step: constant:7, constant:T=0.2, log, power:2, exp, linear:from=1,to=5, geometric:t0=100,alpha=0.9999, reheat, table:FILE; in a sweep also a range, constant:6..10:0.5 [default: log; in a cube geometric:from=1,to=5]"),
        ("accept", "RULE", SEARCHES, "metropolis, greedy, always or heat-bath [default: metropolis]"),
        ("start", "START", SEARCHES, "min-conflicts: greedy or random [default: greedy]. In a cube: random, latin, noisy-latin:P, balanced or lattice [default: random; for auto, lattice]"),
        ("measure", "", &[Sweep], "tempering: run all of ‹max-steps›, to measure the rungs, and do not stop at a solution"),
        ("trace-every", "S", &[Sweep], "Record every S-th step; 0 for no trace [default: a few hundred points at most]"),
        ("seed", "S", ALL, "0 to 2^63−1 [default: 0]"),
    ]),
    ("Estimators", &[
        ("population", "P", &[Count], "smc: particles that a population starts with [default: 50000/N, held between 24 and 128]"),
        ("ladder-steps", "S", &[Count], "tempering: steps of one ladder [default: 40·N² + 20000·N, or more if a rung is slow]"),
        ("delta", "D", &[Count], "stepping: the rise of β between temperatures [default: 0.001]"),
        ("samples", "M", &[Count], "stepping: samples at each temperature [default: 1000]"),
        ("beta-max", "B", &[Count], "stepping: the last β, β*; one value, or a list with one for each size, smallest first [default: 2 ln N + 4]"),
        ("restart", "", &[Count], "stepping: at every temperature, start again from a scrambled diagonal"),
        ("calibrate", "", &[Count], "stepping: also count by auto, and report the β* at which ln Z crosses that count"),
        ("force", "", &[Count], "exact: go ahead even if it would take days"),
    ]),
    ("Instance", &[
        ("pin", "R,C", ALL, "A queen that must stay, 0-based with row 0 on top; repeatable"),
        ("pins", "FILE", ALL, "Pins from a file (- is standard input)"),
        ("block", "R,C", ALL, "A cell that must stay empty, and stops no attack; numbered like a pin, and repeatable"),
        ("blocked", "FILE", ALL, "Blocked cells from a file (- is standard input)"),
        ("instance", "FILE", ALL, "Size, pins and blocked cells from one file; the size may then be left out"),
        ("from", "FILE", SEARCHES, "Start from this board or cube (- is standard input)"),
        ("base", "0|1", ALL, "The number of the first row and column, in cells and files"),
    ]),
    ("Cube", &[
        ("cube", "", SEARCHES, "N² queens in an N×N×N cube"),
        ("space", "SPACE", SEARCHES, "free, heights or columns [default: free]"),
        ("shuffle", "RHO", SEARCHES, "The probability that a move permutes the heights in a square [default: 0]"),
        ("torus", "", SEARCHES, "Let the lines wrap round during the search"),
    ]),
    ("Running", &[
        ("out", "DIR", RUNS, "The run folder; the same command resumes it [default: under runs/, named after the settings]"),
        ("name", "TEXT", RUNS, "A title for the report"),
        ("threads", "T", ALL, "[default: the cores that this process may use]"),
        ("time-limit", "TIME", &[Count, Sweep, Sample], "Stop after 90s, 5m or 2h, and keep what there is"),
        ("time-limit", "TIME", &[Solve], "Stop after 90s, 5m or 2h, and keep what there is. It replaces the default of ‹max-steps›, unless the schedule runs from= to= over those steps"),
        ("shard", "I/K", RUNS, "Do only share I of K, from 0"),
        ("checkpoint-every", "TIME", RUNS, "How often a running job is saved [default: 30s]"),
        ("json", "", ALL, "One JSON object a line on standard output"),
        ("quiet", "", ALL, "No progress"),
    ]),
];
