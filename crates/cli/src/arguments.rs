//! The command line. Settings come from the table in `queens-experiment`, and go back there as
//! text to be checked.

use std::net::{AddrParseError, IpAddr, Ipv4Addr};
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use queens_experiment::{self as experiment, Base, Error, Flag, Format, Request};

const SIZES_HELP: &str = "1000, 8,12,100, 4..27 or 100..1000:100; a range includes both ends";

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
        .subcommands([count(), sweep(), solve(), check(), run(), status(), report(), serve()])
}

fn examples(lines: &[&str]) -> String {
    lines.iter().fold("Examples:".to_owned(), |text, line| format!("{text}\n  queens {line}"))
}

fn count() -> Command {
    with_settings(experiment::Command::Count, "SIZES", SIZES_HELP)
        .about("Estimate the number of solutions, with a standard error")
        .arg(dry_run())
        .after_help(examples(&[
            "count 100..1000:100",
            "count 500 --error 0.01 --out runs/tight",
            "count 100 --method smc --method tempering",
            "count 8 --pin 4,1 --pin 3,3",
        ]))
}

fn sweep() -> Command {
    with_settings(experiment::Command::Sweep, "SIZES", SIZES_HELP)
        .about("Run many independent chains for every combination of settings, and record them all")
        .arg(dry_run())
        .after_help(format!(
            "Repeat a setting to sweep over its values.\n\n{}",
            examples(&[
                "sweep 100,1000 --chains 500 --schedule constant:7 --schedule log",
                "sweep 1000 --method metropolis --method min-conflicts --method auto",
                "sweep 12 --cube --chains 40 --space heights --space free",
            ])
        ))
}

fn solve() -> Command {
    let format =
        Arg::new("format").long("format").value_name("F").value_parser(str::parse::<Format>);
    let output = Arg::new("output")
        .short('o')
        .long("output")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf));
    with_settings(experiment::Command::Solve, "N", "The side of the board or cube")
        .about("Give one board: a solution, or for a cube the lowest energy found")
        .arg(format.help(
            "board, columns or csv [default: board up to N = 64, then columns; for a cube csv]",
        ))
        .arg(output.help("Write the board to this file"))
        .after_help(examples(&[
            "solve 8 --pin 0,0",
            "solve 1e6 -o million.txt",
            "solve 1000 --method metropolis --schedule constant:8 --json",
            "solve 12 --cube --time-limit 5s",
        ]))
}

fn check() -> Command {
    Command::new("check")
        .about("Count the attacking pairs in a board or cube file")
        .arg(path(
            "FILE",
            "A grid, a list of columns or a list of coordinates; - is standard input",
        ))
        .arg(
            Arg::new("base")
                .long("base")
                .value_name("0|1")
                .value_parser(str::parse::<Base>)
                .help("The number of the first row and column"),
        )
        .arg(
            Arg::new("size")
                .long("size")
                .value_name("N")
                .help("The side, where the file leaves it open"),
        )
        .arg(switch("board", "The file is a board").conflicts_with("cube"))
        .arg(switch("cube", "The file is a cube"))
        .args(output_switches())
        .after_help(examples(&["check board.csv", "solve 1000 | queens check -"]))
}

fn run() -> Command {
    Command::new("run")
        .about("Run the count or sweep that a TOML file describes")
        .arg(path("FILE", "The experiment file; flags given here replace its values"))
        .arg(dry_run())
        .args(run_overrides().map(setting))
        .after_help(examples(&[
            "run experiments/solve.toml --dry-run",
            "run experiments/solve.toml --shard 0/4",
        ]))
}

fn status() -> Command {
    Command::new("status")
        .about("Say how far a run is")
        .arg(path("DIR", "The run folder"))
        .args(output_switches())
        .after_help(examples(&["status runs/solve"]))
}

fn report() -> Command {
    Command::new("report")
        .about("Write DIR/report.html, one page of a run's figures that works offline")
        .arg(path("DIR", "The run folder; the run need not be finished"))
        .args(output_switches())
        .after_help(examples(&["report runs/solve"]))
}

fn serve() -> Command {
    let port = Arg::new("port").long("port").value_name("P").value_parser(value_parser!(u16));
    let host = Arg::new("host").long("host").value_name("ADDRESS").value_parser(parse_host);
    Command::new("serve")
        .about("Serve a page on which to watch a chain live")
        .arg(port.default_value("8080").help("The port; 0 takes any free one"))
        .arg(host.default_value("127.0.0.1").help("The IP address to listen on"))
        .arg(switch("quiet", "Print the address and nothing else"))
        .after_help(examples(&["serve", "serve --port 0"]))
}

fn parse_host(text: &str) -> Result<IpAddr, AddrParseError> {
    if text == "localhost" { Ok(Ipv4Addr::LOCALHOST.into()) } else { text.parse() }
}

/// The flags of `run`: how to run, and how much.
pub(crate) fn run_overrides() -> impl Iterator<Item = Flag> {
    let of_count = |flag: &Flag| {
        flag.heading == "Running" || ["error", "replicas", "seed"].contains(&flag.key)
    };
    let chains = experiment::Command::Sweep.flags().filter(|flag| flag.key == "chains");
    chains.chain(experiment::Command::Count.flags().filter(of_count))
}

fn with_settings(command: experiment::Command, sizes: &'static str, help: &'static str) -> Command {
    let sizes =
        Arg::new("sizes").value_name(sizes).help(help).required(true).allow_negative_numbers(true);
    Command::new(command.to_string()).arg(sizes).args(command.flags().map(setting))
}

fn setting(flag: Flag) -> Arg {
    let arg = Arg::new(flag.key)
        .long(flag.key)
        .help(flag.help)
        .help_heading(flag.heading)
        .action(ArgAction::Append);
    match flag.value {
        // A leading minus reaches the validator, which has a better message for it.
        Some(value) => arg
            .value_name(value)
            .allow_negative_numbers(true)
            .allow_hyphen_values(flag.key == "pin"),
        None => arg
            .value_name("BOOL")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
    }
}

fn path(name: &'static str, help: &'static str) -> Arg {
    Arg::new("path").value_name(name).help(help).required(true).value_parser(value_parser!(PathBuf))
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

fn output_switches() -> [Arg; 2] {
    [switch("json", "One JSON object on standard output"), switch("quiet", "No progress")]
}

fn dry_run() -> Arg {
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
