//! `check`.

use clap::{Arg, ArgMatches, Command, value_parser};
use queens_core::{Cell, Shape};
use queens_experiment::{Base, BoardReading, ReadOptions, read_boards_file};
use serde_json::{Value, json};

use crate::arguments::{examples, output_switches, path, path_of, switch};
use crate::exit::{Exit, Failure, Result};
use crate::output::{counted, grouped, print_json, print_lines, with_flags};

const PAIRS_SHOWN: usize = 5;

pub(super) fn command() -> Command {
    Command::new("check")
        .about("Count the attacking pairs of each board or cube in a file")
        .arg(path(
            "FILE",
            "Grids, lists, tables, FEN, JSON or a solver's output; - is standard input",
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
        .arg(
            Arg::new("header")
                .long("header")
                .value_name("BOOL")
                .value_parser(value_parser!(bool))
                .help("Whether the first line of numbers is a header or the size, and no queen"),
        )
        .args(output_switches())
        .after_help(examples(&["check board.csv", "solve 1000 | queens check -"]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let mut options = ReadOptions::default();
    options.base = matches.get_one::<Base>("base").copied();
    options.n = matches.get_one::<String>("size").map(|text| parse_size(text)).transpose()?;
    options.shape =
        [Shape::Board, Shape::Cube].into_iter().find(|shape| matches.get_flag(shape.name()));
    options.header = matches.get_one("header").copied();
    let boards = read_boards_file(path_of(matches), &options)?;

    let verdicts: Vec<_> = boards.iter().map(Verdict::of).collect();
    if matches.get_flag("json") {
        print_json(verdicts.iter().map(Verdict::json))?;
    } else {
        let first = options.base.map_or(0, Base::first);
        let is_alone = verdicts.len() == 1;
        let attacked = verdicts.iter().filter(|verdict| verdict.energy > 0).count();
        let total = (!is_alone).then(|| {
            format!("{} in the file, {} with attacks", grouped(verdicts.len()), grouped(attacked))
        });
        print_lines(
            verdicts.iter().flat_map(|verdict| verdict.lines(first, is_alone)).chain(total),
        )?;
    }
    Ok(if verdicts.iter().all(|verdict| verdict.energy == 0) { Exit::Done } else { Exit::No })
}

struct Verdict<'a> {
    board: &'a BoardReading,
    energy: u64,
    attacks: Vec<[Cell; 2]>,
}

impl<'a> Verdict<'a> {
    fn of(board: &'a BoardReading) -> Self {
        let energy = board.queens.energy();
        let attacks = if energy > 0 { board.queens.attacks(PAIRS_SHOWN) } else { Vec::new() };
        Self { board, energy, attacks }
    }

    fn json(&self) -> Value {
        let BoardReading { queens, form, bases, line, note, .. } = self.board;
        let dimensions = queens.shape().dimensions();
        let pairs = self.attacks.iter().map(|pair| pair.each_ref().map(|cell| &cell[..dimensions]));
        let base = match &bases[..] {
            [] => Value::Null,
            [base] => base.first().into(),
            mixed => mixed.iter().map(|base| base.first()).collect(),
        };
        json!({
            "n": queens.n(), "problem": queens.shape(), "energy": self.energy,
            "solved": self.energy == 0 && queens.is_full(), "queen_count": queens.cells().len(),
            "attacks": pairs.collect::<Vec<_>>(),
            "form": form.to_string(), "base": base, "line": line,
            "note": note.as_deref().map(with_flags),
        })
    }

    /// Attacks are named with coordinates counted from `first`.
    fn lines(&self, first: u32, is_alone: bool) -> Vec<String> {
        let Self { board: BoardReading { queens, note, .. }, energy, attacks } = self;
        let (shape, n) = (queens.shape(), queens.n());
        let verdict = match (energy, queens.is_full()) {
            (0, true) => ": a solution".to_owned(),
            (_, true) => String::new(),
            (_, false) => format!(
                ", with {} where a solution has {}",
                counted(queens.cells().len() as u64, "queen"),
                shape.queens(n)
            ),
        };
        let mut lines = vec![format!("{shape}, N = {n}, energy {energy}{verdict}")];
        lines.extend(attacks.iter().map(|pair| format!("  {}", name_attack(shape, pair, first))));
        if *energy > 0 {
            let rest = energy - attacks.len() as u64;
            let more =
                if rest > 0 { format!("and {} more; ", grouped(rest)) } else { String::new() };
            lines.push(format!("  ({more}coordinates count from {first})"));
        }
        lines.push(format!("  {}", self.how_read(is_alone)));
        lines.extend(note.iter().map(|note| format!("  note: {}", with_flags(note))));
        lines
    }

    fn how_read(&self, is_alone: bool) -> String {
        let BoardReading { form, bases, line, .. } = self.board;
        let place = if is_alone { String::new() } else { format!(" from line {line}") };
        let firsts: Vec<_> = bases.iter().map(|base| base.first().to_string()).collect();
        let base = match &firsts[..] {
            [] => String::new(),
            [first] => format!(", base {first}"),
            mixed => format!(", with a base for each coordinate: {}", mixed.join(", ")),
        };
        format!("read{place} as {}{base}", form.phrase())
    }
}

fn parse_size(text: &str) -> Result<usize> {
    let size =
        text.replace('_', "").parse().ok().filter(|size: &f64| *size >= 1.0 && size.fract() == 0.0);
    size.map(|size| size as usize)
        .ok_or_else(|| Failure::Usage(format!("--size: `{text}` is not a whole number above 0")))
}

/// `(0,0) and (3,3) share a diagonal`, with coordinates counted from `first`.
pub(super) fn name_attack(shape: Shape, [a, b]: &[Cell; 2], first: u32) -> String {
    let name = |cell: &Cell| {
        let coordinates: Vec<_> =
            cell[..shape.dimensions()].iter().map(|at| (at + first).to_string()).collect();
        coordinates.join(",")
    };
    let line = match (shape, [0, 1, 2].map(|axis| a[axis] != b[axis])) {
        (Shape::Board, [false, ..]) => "a row",
        (Shape::Board, [_, false, _]) => "a column",
        (Shape::Board, _) => "a diagonal",
        (Shape::Cube, [true, false, false]) => "a line along x",
        (Shape::Cube, [false, true, false]) => "a line along y",
        (Shape::Cube, [false, false, true]) => "a line along z",
        (Shape::Cube, [true, true, true]) => "a space diagonal",
        (Shape::Cube, _) => "a face diagonal",
    };
    format!("({}) and ({}) share {line}", name(a), name(b))
}
