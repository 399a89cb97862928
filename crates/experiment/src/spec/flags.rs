//! Every flag: the methods' options, and the rest. The command line, experiment files, Python and the
//! web form all read this list.

use std::sync::LazyLock;

use itertools::Itertools;
use queens_core::{Accept, CountMethod, Method, Piece, SampleMethod, Space};

use crate::command::Command::{self, Count, Sample, Solve, Sweep};
use crate::options::{MethodOption, OF_COUNTS, OF_SEARCHES};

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
    /// It is empty if the command knows the setting only to say why it has no place there.
    pub help: &'static str,
    commands: &'static [Command],
}

impl Command {
    /// The settings that the command takes, besides `sizes`.
    pub fn flags(self) -> impl Iterator<Item = Flag> {
        all_flags().filter(move |flag| flag.commands.contains(&self))
    }

    /// Names that the setting `key` takes, for a shell to complete. It may take others too.
    pub fn choices(self, key: &str) -> Vec<&'static str> {
        match key {
            "method" if self == Count => CountMethod::all().iter().map(|it| it.name()).collect(),
            "method" if self == Sample => SampleMethod::all().iter().map(|it| it.name()).collect(),
            "method" => Method::all().iter().map(|it| it.name()).collect(),
            "accept" => Accept::all().iter().map(|it| it.name()).collect(),
            "piece" => Piece::all().iter().map(|it| it.name()).collect(),
            "queens" if self == Solve => vec!["most"],
            "space" if matches!(self, Count | Sample) => vec![Space::Free.name()],
            "space" => Space::all().iter().map(|it| it.name()).collect(),
            _ => Vec::new(),
        }
    }
}

/// Whether some command has a setting of this name.
pub(super) fn is_setting(name: &str) -> bool {
    /// These are about board files, and are no part of a request.
    const OF_FILES: [&str; 4] = ["size", "board", "header", "format"];
    OF_FILES.contains(&name) || all_flags().any(|flag| flag.key == name)
}

fn all_flags() -> impl Iterator<Item = Flag> {
    fn row<S>(option: &MethodOption<S>) -> (&'static str, Row) {
        let [heading, value, help] = option.help;
        (heading, (option.key, value, option.commands, help))
    }
    static FLAGS: LazyLock<Vec<Flag>> = LazyLock::new(|| {
        let options = OF_SEARCHES.iter().map(row).chain(OF_COUNTS.iter().map(row)).collect_vec();
        let mut flags = Vec::new();
        for &(heading, [before, after]) in GROUPS {
            let options =
                options.iter().filter(|option| option.0 == heading).map(|option| &option.1);
            flags.extend(before.iter().chain(options).chain(after).map(
                |&(key, value, commands, help)| {
                    let help = help
                        .strip_prefix(METHODS)
                        .map_or(help, |rest| with_methods(commands, rest));
                    Flag {
                        key,
                        value: Some(value).filter(|it| !it.is_empty()),
                        heading,
                        help,
                        commands,
                    }
                },
            ));
        }
        flags
    });
    FLAGS.iter().copied()
}

/// The key, the name of the value, the commands and the help.
type Row = (&'static str, &'static str, &'static [Command], &'static str);

/// Stands at the start of a help for the names of the command's methods.
const METHODS: &str = "METHODS";

/// It is called once for each such row, and the text is needed until the end.
fn with_methods(commands: &[Command], rest: &str) -> &'static str {
    let names = commands[0].choices("method").join(", ");
    let (others, last) = names.rsplit_once(", ").unwrap_or_default();
    format!("{others} or {last}{rest}").leak()
}

const ALL: &[Command] = &[Count, Sweep, Solve, Sample];
const SEARCHES: &[Command] = &[Sweep, Solve];
const WITHOUT_ATTACKS: &[Command] = &[Count, Sample];
const RUNS: &[Command] = &[Count, Sweep];

/// Each heading, with the flags that come before the methods' options, and those that come after.
#[rustfmt::skip]
const GROUPS: &[(&str, [&[Row]; 2])] = &[
    ("Method", [&[
        ("method", "M", &[Count], "METHODS; repeat it to compare them [default: auto]"),
        ("method", "M", &[Sweep], "METHODS [default: metropolis]"),
        ("method", "M", &[Solve], "METHODS [default: auto]"),
        ("method", "M", &[Sample], "exact, which counts the solutions and draws an index; chain, which rests on a Markov chain's mixing; smc, which picks from the populations of a count; or auto, which finds one that suits [default: auto]"),
        ("count", "K", &[Sample], "How many solutions to draw [default: 1]"),
        ("all", "", &[Solve], "List every solution, one to a line"),
        ("distinct", "", &[Solve], "With ‹all›: one solution of each class under the symmetries that keep the instance"),
        ("distinct", "", &[Count], "Where a count is exact, also count its classes under the symmetries that keep the instance"),
        ("error", "E", &[Count], "Work until the standard error of ln(count) is at most E [default: 0.05]"),
        ("replicas", "R", &[Count], "Instead of ‹error›: exactly R ladders or populations for each size"),
        ("chains", "K", &[Sweep], "Chains for each setting [default: 100]"),
        ("chains", "K", &[Solve], "Chains that race [default: 1; for auto in a cube, 8, or with no budget up to one for each thread]"),
        ("chain", "I", &[Solve], "Run only chain I, to replay one row of a sweep"),
    ], &[
        ("trace-every", "S", &[Sweep], "Record every S-th step; 0 for no trace. A search's trace is no equilibrium sample: for that, see ‹measure› [default: a few hundred points at most]"),
        ("seed", "S", ALL, "0 to 2^63−1 [default: 0]"),
    ]]),
    ("Measuring", [&[], &[]]),
    ("Estimators", [&[], &[
        ("calibrate", "", &[Count], "stepping: also count by auto, and report the β* at which ln Z crosses that count"),
    ]]),
    ("Puzzle", [&[
        ("piece", "PIECE", ALL, "On a board: queen; semiqueen, which lacks the diagonals row + column; or superqueen, which also moves as a knight [default: queen]"),
        ("wrap", "", ALL, "The board or cube is a torus: its lines go on round the edges"),
        ("queens", "K", &[Count, Sweep, Sample], "K queens on any distinct cells [default: one in each row and column; N² in a cube]"),
        ("queens", "K", &[Solve], "K queens on any distinct cells, or most for as many as can stand with no attack [default: one in each row and column; N² in a cube]"),
        ("space", "SPACE", WITHOUT_ATTACKS, "free: N queens on any distinct cells"),
        ("prices", "FILE", SEARCHES, "What a queen adds to the energy on each cell: rows of row,col,price or x,y,z,price, or a matrix (- is standard input)"),
        ("attack-cost", "W", SEARCHES, "What an attacking pair adds to the energy; a large one asks for the cheapest solution [default: 1]"),
        ("prices", "FILE", WITHOUT_ATTACKS, ""),
        ("attack-cost", "W", WITHOUT_ATTACKS, ""),
        ("target", "E", WITHOUT_ATTACKS, ""),
    ], &[]]),
    ("Instance", [&[
        ("pin", "R,C", ALL, "A queen that must stay, 0-based with row 0 on top; X,Y,Z in a cube; repeatable"),
        ("pins", "FILE", ALL, "Pins from a file (- is standard input)"),
        ("block", "R,C", ALL, "A cell that must stay empty, and stops no attack; numbered like a pin, and repeatable"),
        ("blocked", "FILE", ALL, "Blocked cells from a file (- is standard input)"),
        ("instance", "FILE", ALL, "Size, pins and blocked cells from one file; the size may then be left out"),
        ("from", "FILE", SEARCHES, "Start from this board or cube (- is standard input)"),
        ("base", "0|1", ALL, "The number of the first row and column, in cells and files"),
    ], &[]]),
    ("Cube", [&[
        ("cube", "", SEARCHES, "N² queens in an N×N×N cube"),
    ], &[]]),
    ("Running", [&[
        ("out", "DIR", RUNS, "The run folder; the same command resumes it [default: under runs/, named after the settings]"),
        ("name", "TEXT", RUNS, "A title for the report"),
        ("threads", "T", ALL, "[default: the cores that this process may use]"),
        ("time-limit", "TIME", &[Count, Sweep, Sample], "Stop after 90s, 5m or 2h, and keep what there is"),
        ("time-limit", "TIME", &[Solve], "Stop after 90s, 5m or 2h, and keep what there is. It replaces the default of ‹max-steps›, unless the schedule runs from= to= over those steps"),
        ("shard", "I/K", RUNS, "Do only share I of K, from 0"),
        ("checkpoint-every", "TIME", RUNS, "How often a running job is saved [default: 30s]"),
        ("json", "", ALL, "One JSON object a line on standard output"),
        ("quiet", "", ALL, "No progress"),
    ], &[]]),
];
