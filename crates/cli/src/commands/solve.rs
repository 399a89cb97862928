//! `solve`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};
use queens_core::{Queens, Quota, Refutation, Setting, Shape};
use queens_driver::{Halt, Race};
use queens_experiment::{
    self as experiment, Base, Format, Picture, Solution, Verdict, write_board,
};
use serde::{Serialize, Serializer};

use super::boards;
use super::wording::{name_attack, spell_energy, with_rules};
use crate::arguments::{examples, output, output_of, request_of, values_of, with_settings};
use crate::exit::{Exit, Failure, Result};
use crate::output::{OutputFile, counted, print_json, tell, warn};
use crate::progress::supervise;

/// A drawn board is the default up to here, where it still fits a terminal.
const DRAWN_BY_DEFAULT: usize = 64;
/// A larger drawing would pass the 2 GiB that `check` reads.
const DRAWN_AT_MOST: usize = 46_000;

#[derive(Serialize)]
struct JsonLine<'a> {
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
    let proof =
        Arg::new("proof").long("proof").value_name("FILE").value_parser(value_parser!(PathBuf));
    with_settings(experiment::Command::Solve, "N", "The side of the board or cube")
        .about("Give one board: a solution, or for a cube or with prices the lowest energy found")
        .arg(format.help(
            "board, columns, csv or svg [default: board up to N = 64, then columns; for a cube csv]",
        ))
        .arg(output("Write the board to this file; as a picture if it ends in .svg, and with --all as a table if in .parquet"))
        .arg(proof.help("If line costs prove that there is no solution, write them here, for check"))
        .after_help(examples(&[
            "solve 8 --pin 0,0",
            "solve 1e6 -o million.txt",
            "solve 1000 --method metropolis --schedule constant:8 --json",
            "solve --instance blocked.lp --proof proof.json",
            "solve 8 --all --distinct",
            "solve 12 --cube --time-limit 5s",
            "solve 10 --cube --prices prices.csv",
            "solve 10 --cube --queens most",
        ]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let request = request_of(experiment::Command::Solve, matches)?;
    let asked_format = matches.get_one::<Format>("format").copied();
    let proof_path = matches.get_one::<PathBuf>("proof");
    if request.lists() {
        if proof_path.is_some() {
            return Err(Failure::Usage(
                "--proof does not apply to --all; leave one out".to_owned(),
            ));
        }
        return boards::write(&request.lister()?, asked_format, matches);
    }
    let solver = request.solver()?;
    let (race, running, path) = (solver.race(), solver.running(), output_of(matches));
    let is_picture =
        path.and_then(Path::extension).is_some_and(|it| it.eq_ignore_ascii_case("svg"));
    let format = choose_format(&race.setting, asked_format.or(is_picture.then_some(Format::Svg)))?;
    let file = path.map(OutputFile::new).transpose()?;
    if proof_path.is_some_and(|path| path == "-") {
        return Err(Failure::Usage(
            "--proof: name a file, since standard output is for the board".to_owned(),
        ));
    }
    let proof_file = proof_path.map(|path| OutputFile::new(path)).transpose()?;

    let (solution, signal) = supervise(running, |control, warn| solver.run(control, warn))?;
    let solution = solution?;
    let queens = solution.queens.as_ref();
    let write = |queens, out: &mut dyn Write| write_in(format, queens, &race.setting, out);
    match (queens, &file) {
        (Some(queens), Some(file)) => file.write(|mut file| write(queens, &mut file))?,
        (Some(queens), None) if !running.json => write(queens, &mut io::stdout().lock())?,
        _ => {}
    }
    if let Some(file) = &proof_file {
        write_proof(&solution, file)?;
    }
    if running.json {
        let text = queens
            .zip(asked_format)
            .filter(|_| file.is_none())
            .map(|(queens, format)| as_text(queens, format, &race.setting));
        print_json([JsonLine {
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
    let quota = setting.variation.queens;
    let fills_rows = [Quota::Usual, Quota::Exactly(setting.n)].contains(&quota);
    match (setting.shape, asked) {
        (Shape::Cube, None) | (_, Some(Format::Csv)) => Ok(Format::Csv),
        (Shape::Cube, Some(format)) if format != Format::Svg => {
            refuse(format!("--format {format} cannot hold a cube; use --format csv"))
        }
        (_, Some(Format::Board)) if setting.n > DRAWN_AT_MOST => {
            refuse(format!("--format board draws up to N = {DRAWN_AT_MOST}; use --format columns"))
        }
        (_, Some(Format::Columns)) if !fills_rows => refuse(format!(
            "--format columns needs one queen in each row, so it cannot go with --queens {quota}; \
             use --format csv"
        )),
        (_, Some(format)) => Ok(format),
        (_, None) if setting.n <= DRAWN_BY_DEFAULT => Ok(Format::Board),
        (_, None) => Ok(if fills_rows { Format::Columns } else { Format::Csv }),
    }
}

/// A picture also shows the puzzle.
fn write_in(
    format: Format,
    queens: &Queens,
    setting: &Setting,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Format::Svg => {
            out.write_all(Picture::of(queens).with_puzzle(&setting.puzzle()).svg().as_bytes())
        }
        // In the free space, a board that is no solution may leave rows empty.
        Format::Columns if queens.columns().is_none() => {
            warn("this board has no one queen in each row, so it is written as csv");
            write_board(queens, Format::Csv, out)
        }
        _ => write_board(queens, format, out),
    }
}

fn write_proof(solution: &Solution, file: &OutputFile) -> Result<()> {
    let Some(proof) = &solution.line_costs else {
        warn(match solution.status {
            Verdict::Impossible => "--proof wrote nothing: it was not line costs that proved this",
            _ => "--proof wrote nothing, since nothing was proved impossible",
        });
        return Ok(());
    };
    file.write(|file| {
        let mut out = io::BufWriter::new(file);
        serde_json::to_writer(&mut out, proof)?;
        writeln!(out).and_then(|()| out.flush())
    })
}

fn as_text(queens: &Queens, format: Format, setting: &Setting) -> io::Result<String> {
    let mut bytes = Vec::new();
    write_in(format, queens, setting, &mut bytes)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}

/// Pins are named with coordinates counted from `first`, as the user gave them.
fn verdict(race: &Race, solution: &Solution, first: u32) -> String {
    let Some(start) = &solution.start else {
        return "unknown: stopped before the search began".to_owned();
    };
    let puzzle = race.setting.puzzle();
    let what = format!("N = {}{}", solution.n, with_rules(&puzzle));
    let [total, pairs, price] =
        [solution.energy, solution.attacking_pairs, solution.price].map(Option::unwrap_or_default);
    let (energy, is_most) =
        (spell_energy(&puzzle, total, pairs, price), puzzle.variation().queens == Quota::Most);
    let queens = counted(solution.queen_count.unwrap_or_default() as u64, "queen");
    // The winner's steps are the fewest of several, so they say little about one chain.
    let rivals = match race.chains.end - race.chains.start {
        1 => String::new(),
        chains => format!(" in the best of {}", counted(chains, "chain")),
    };
    let steps = counted(solution.steps, "step");
    let how =
        format!("method {}, start {start}, {steps}{rivals}, seed {}", solution.method, race.seed);
    match solution.status {
        Verdict::Solved if is_most => {
            format!("solved: {what}: {queens}, and no more can stand ({how})")
        }
        Verdict::Solved if total > 0 => {
            format!("solved: {what}, {energy}, within the target ({how})")
        }
        Verdict::Solved => format!("solved: {what} ({how})"),
        Verdict::Best if is_most => format!("best found: {what}: {queens} ({how})"),
        Verdict::Best => format!("best found: {what}, {energy} ({how})"),
        Verdict::Impossible => {
            format!("impossible: {}", refutation(&race.setting, solution, first))
        }
        _ => {
            let why = match solution.halt {
                Some(Halt::TimeLimit) => "--time-limit ran out",
                Some(_) => "interrupted",
                None => "--max-steps ran out",
            };
            format!("unknown: {why}; this board is no solution, with {energy} ({how})")
        }
    }
}

fn refutation(setting: &Setting, solution: &Solution, first: u32) -> String {
    let puzzle = setting.puzzle();
    let what = format!("N = {}{}", setting.n, with_rules(&puzzle));
    if let Some(pair) = setting.pins.as_ref().and_then(|pins| puzzle.attacks(pins, 1).pop()) {
        return format!("the pins {}", name_attack(&puzzle, &pair, first));
    }
    let by = match solution.proof {
        Some(Refutation::Costs) => "line costs",
        Some(theorem) if solution.proof == puzzle.obstruction() => {
            return format!("{what}: there is no solution: {}", theorem.reason());
        }
        _ => "an exact search",
    };
    let what = if with_rules(&puzzle).is_empty() { what } else { what + "," };
    match (&setting.pins, &setting.blocked) {
        (None, None) => format!("{by} proved that {what} has no solution"),
        (Some(_), None) => format!("{by} proved that no solution of {what} has these pins"),
        (_, Some(_)) => format!("{by} proved that this instance of {what} has no solution"),
    }
}
