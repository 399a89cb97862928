//! `check`.

use clap::{Arg, ArgMatches, Command};
use queens_core::{Cell, Shape};
use queens_experiment::{Base, ReadOptions, read_board_file};
use serde_json::json;

use crate::arguments::{examples, output_switches, path, path_of, switch};
use crate::exit::{Exit, Failure, Result};
use crate::output::{counted, grouped, print_json, print_lines};

const PAIRS_SHOWN: usize = 5;

pub(super) fn command() -> Command {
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

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let mut options = ReadOptions::default();
    options.base = matches.get_one::<Base>("base").copied();
    options.n = matches.get_one::<String>("size").map(|text| parse_size(text)).transpose()?;
    options.shape =
        [Shape::Board, Shape::Cube].into_iter().find(|shape| matches.get_flag(shape.name()));
    let queens = read_board_file(path_of(matches), &options)?;

    let (shape, n, energy, present) =
        (queens.shape(), queens.n(), queens.energy(), queens.cells().len());
    let attacks = if energy > 0 { queens.attacks(PAIRS_SHOWN) } else { Vec::new() };
    let is_solution = energy == 0 && queens.is_full();
    if matches.get_flag("json") {
        let pairs: Vec<_> = attacks
            .iter()
            .map(|pair| pair.each_ref().map(|cell| &cell[..shape.dimensions()]))
            .collect();
        print_json([json!({
            "n": n, "problem": shape, "energy": energy,
            "solved": is_solution, "queen_count": present, "attacks": pairs,
        })])?;
    } else {
        let verdict = match (is_solution, queens.is_full()) {
            (true, _) => ": a solution".to_owned(),
            (false, true) => String::new(),
            (false, false) => format!(
                ", with {} where a solution has {}",
                counted(present as u64, "queen"),
                shape.queens(n)
            ),
        };
        let first = u32::from(options.base == Some(Base::One));
        let pairs = attacks.iter().map(|pair| format!("  {}", name_attack(shape, pair, first)));
        let rest = energy - attacks.len() as u64;
        let footer = (energy > 0).then(|| {
            let more =
                if rest > 0 { format!("and {} more; ", grouped(rest)) } else { String::new() };
            format!("  ({more}coordinates count from {first})")
        });
        print_lines(
            [format!("{shape}, N = {n}, energy {energy}{verdict}")]
                .into_iter()
                .chain(pairs)
                .chain(footer),
        )?;
    }
    Ok(if energy == 0 { Exit::Done } else { Exit::No })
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
