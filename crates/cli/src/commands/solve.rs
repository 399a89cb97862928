//! `solve`.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};
use queens_core::{Queens, Setting, Shape};
use queens_driver::{Halt, Race};
use queens_experiment::{self as experiment, Base, Format, Solution, Verdict, write_board};
use serde::{Serialize, Serializer};

use super::check::name_attack;
use crate::arguments::{examples, request_of, values_of, with_settings};
use crate::exit::{Exit, Failure, Result};
use crate::output::{OutputFile, counted, print_json, tell};
use crate::progress::supervise;

/// A drawn board is the default up to here, where it still fits a terminal.
const DRAWN_BY_DEFAULT: usize = 64;
/// A larger drawing would pass the 2 GiB that `check` reads.
const DRAWN_AT_MOST: usize = 46_000;

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    solution: &'a Solution,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    queens: Option<Cells<'a>>,
}

/// Streams the cells, since a list of a hundred million would not fit in memory.
struct Cells<'a>(Option<&'a Queens>);

impl Serialize for Cells<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let cells = self.0.into_iter().flat_map(Queens::cells);
        match self.0.map(Queens::shape) {
            Some(Shape::Cube) => serializer.collect_seq(cells),
            _ => serializer.collect_seq(cells.map(|[row, column, _]| [row, column])),
        }
    }
}

pub(super) fn command() -> Command {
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

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let solver = request_of(experiment::Command::Solve, matches)?.solver()?;
    let (race, running) = (solver.race(), solver.running());
    let asked_format = matches.get_one::<Format>("format").copied();
    let format = choose_format(&race.setting, asked_format)?;
    let path = matches.get_one::<PathBuf>("output").filter(|path| *path != Path::new("-"));
    let file = path.map(|path| OutputFile::new(path)).transpose()?;

    let (solution, signal) = supervise(running, |control, warn| solver.run(control, warn))?;
    let solution = solution?;
    let queens = solution.queens.as_ref();
    match (queens, &file) {
        (Some(queens), Some(file)) => file.write(|file| write_board(queens, format, file))?,
        (Some(queens), None) if !running.json => write_board(queens, format, io::stdout().lock())?,
        _ => {}
    }
    if running.json {
        let text = queens
            .zip(asked_format)
            .filter(|_| file.is_none())
            .map(|(queens, format)| as_text(queens, format));
        print_json([Line {
            solution: &solution,
            text: text.transpose()?,
            queens: file.is_none().then_some(Cells(queens)),
        }])?;
    } else {
        let from_one = values_of(matches, "base").any(|base| matches!(base.parse(), Ok(Base::One)));
        tell(verdict(race, &solution, from_one.into()));
    }
    Ok(signal.unwrap_or(match solution.status {
        Verdict::Solved | Verdict::Best => Exit::Done,
        Verdict::Impossible => Exit::No,
        _ => Exit::Budget,
    }))
}

fn choose_format(setting: &Setting, asked: Option<Format>) -> Result<Format> {
    let refuse = |why: String| Err(Failure::Usage(why));
    match (setting.shape, asked) {
        (Shape::Cube, None) | (_, Some(Format::Csv)) => Ok(Format::Csv),
        (Shape::Cube, Some(format)) => {
            refuse(format!("--format {format} cannot hold a cube; use --format csv"))
        }
        (_, Some(Format::Board)) if setting.n > DRAWN_AT_MOST => {
            refuse(format!("--format board draws up to N = {DRAWN_AT_MOST}; use --format columns"))
        }
        (_, Some(format)) => Ok(format),
        (_, None) => {
            Ok(if setting.n <= DRAWN_BY_DEFAULT { Format::Board } else { Format::Columns })
        }
    }
}

fn as_text(queens: &Queens, format: Format) -> io::Result<String> {
    let mut bytes = Vec::new();
    write_board(queens, format, &mut bytes)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}

/// Pins are named with coordinates counted from `first`, as the user gave them.
fn verdict(race: &Race, solution: &Solution, first: u32) -> String {
    let Some(start) = &solution.start else {
        return "unknown: stopped before the search began".to_owned();
    };
    let (n, energy) = (solution.n, solution.energy.unwrap_or_default());
    // The winner's steps are the fewest of several, so they say little about one chain.
    let rivals = match race.chains.end - race.chains.start {
        1 => String::new(),
        chains => format!(" in the best of {}", counted(chains, "chain")),
    };
    let steps = counted(solution.steps, "step");
    let how =
        format!("method {}, start {start}, {steps}{rivals}, seed {}", solution.method, race.seed);
    match (solution.status, race.setting.pins.as_deref()) {
        (Verdict::Solved, _) => format!("solved: N = {n} ({how})"),
        (Verdict::Best, _) => format!("best found: N = {n}, energy {energy} ({how})"),
        (Verdict::Impossible, None) => {
            format!("impossible: an exact search proved that N = {n} has no solution")
        }
        (Verdict::Impossible, Some(pins)) => match pins.attacks(1).first() {
            Some(pair) => {
                format!("impossible: the pins {}", name_attack(pins.shape(), pair, first))
            }
            None => format!(
                "impossible: an exact search proved that no solution of N = {n} has these pins"
            ),
        },
        _ => {
            let why = match solution.halt {
                Some(Halt::TimeLimit) => "--time-limit ran out",
                Some(_) => "interrupted",
                None => "--max-steps ran out",
            };
            format!("unknown: {why}; this board is no solution, with energy {energy} ({how})")
        }
    }
}
