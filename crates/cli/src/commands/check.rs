//! `check`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};
use queens_core::{Quota, Shape};
use queens_experiment::{Base, BoardReading, Check, Findings, Judged, JudgedProof, expand_home};

use super::wording::{name_attack, name_cell, spell_energy, with_rules};
use crate::arguments::{examples, output_switches, path, path_of, setting, switch, values_of};
use crate::exit::{Exit, Failure, Result};
use crate::output::{OutputFile, counted, grouped, print_json, print_lines, warn, with_flags};

const CELLS_SHOWN: usize = 5;

pub(super) fn command() -> Command {
    Command::new("check")
        .about("Count the attacking pairs of each board or cube in a file, or verify a proof")
        .arg(path(
            "FILE",
            "Grids, lists, tables, FEN, JSON, Parquet, a solver's output or a proof; - is standard input",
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
        .arg(
            Arg::new("output")
                .short('o')
                .long("output")
                .value_name("FILE.svg")
                .value_parser(value_parser!(PathBuf))
                .help("Draw the board, with its attacks, pins and blocked cells"),
        )
        .args(output_switches())
        .args(Check::flags().map(setting))
        .after_help(examples(&[
            "check board.csv",
            "solve 1000 | queens check -",
            "check board.csv --instance puzzle.param -o board.svg",
            "check board.csv --wrap --prices prices.csv",
            "check proof.json",
        ]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let mut check = Check::default();
    let options = &mut check.options;
    options.base = matches.get_one::<Base>("base").copied();
    options.n = matches.get_one::<String>("size").map(|text| parse_size(text)).transpose()?;
    options.shape =
        [Shape::Board, Shape::Cube].into_iter().find(|shape| matches.get_flag(shape.name()));
    options.header = matches.get_one("header").copied();
    for key in Check::flags().map(|flag| flag.key) {
        values_of(matches, key).try_for_each(|value| check.add(key, value))?;
    }
    let findings = check.file(&expand_home(path_of(matches)));
    check.warnings().iter().for_each(warn);
    let holds = match findings? {
        Findings::Boards(boards) => {
            show_boards(&boards, check.options.base.map_or(0, Base::first), matches)?;
            boards.iter().all(Judged::is_faultless)
        }
        Findings::Proof(judged) => {
            match matches.get_flag("json") {
                true => print_json([judged.json()])?,
                false => print_lines([proof_line(&judged)])?,
            }
            judged.flaw.is_none()
        }
    };
    Ok(if holds { Exit::Done } else { Exit::No })
}

fn show_boards(boards: &[Judged], first: u32, matches: &ArgMatches) -> Result<()> {
    let is_alone = boards.len() == 1;
    if let Some(path) = matches.get_one::<PathBuf>("output") {
        if !is_alone || path.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("svg")) {
            return Err(Failure::Usage(
                "-o draws one board; give a file with one, and FILE.svg".to_owned(),
            ));
        }
        OutputFile::new(path)?
            .write(|mut file| file.write_all(boards[0].picture().svg().as_bytes()))?;
    }
    if matches.get_flag("json") {
        return Ok(print_json(boards.iter().map(|board| board.json(with_flags)))?);
    }
    let faulty = boards.iter().filter(|board| !board.is_faultless()).count();
    let total = (!is_alone)
        .then(|| format!("{} in the file, {} with faults", grouped(boards.len()), grouped(faulty)));
    Ok(print_lines(boards.iter().flat_map(|board| lines(board, first, is_alone)).chain(total))?)
}

fn proof_line(JudgedProof { proof, flaw, .. }: &JudgedProof) -> String {
    match (proof, flaw) {
        (Some(proof), None) => format!(
            "proof accepted: N = {}, with {} and {}, has no solution",
            proof.n,
            counted(proof.pins.len() as u64, "pin"),
            counted(proof.blocked.len() as u64, "blocked cell")
        ),
        _ => format!("proof rejected: {}", flaw.as_deref().unwrap_or_default()),
    }
}

/// Cells are named with coordinates counted from `first`.
fn lines(judged: &Judged, first: u32, is_alone: bool) -> Vec<String> {
    let Judged { board, energy, attacking_pairs, attacks, on_blocked, empty_pins, puzzle, .. } =
        judged;
    let (shape, n) = (board.queens.shape(), board.queens.n());
    let count = counted(board.queens.cells().len() as u64, "queen");
    let verdict = match judged.is_full() {
        true if judged.is_solution() && judged.target.is_some() => ": within the target".to_owned(),
        true if judged.is_solution() => ": a solution".to_owned(),
        true if judged.is_faultless() => ", which is above the target".to_owned(),
        true if *attacking_pairs == 0 && on_blocked.is_empty() => {
            ", but not with all the pins".to_owned()
        }
        true => String::new(),
        false if puzzle.variation().queens == Quota::Most => format!(", with {count}"),
        false => format!(", with {count} where a solution has {}", puzzle.queens()),
    };
    let mut faults: Vec<_> = attacks.iter().map(|pair| name_attack(puzzle, pair, first)).collect();
    for (cells, fault) in [(on_blocked, "is blocked"), (empty_pins, "is a pin, but has no queen")] {
        let name = |cell| format!("{} {fault}", name_cell(shape, cell, first));
        faults.extend(cells.iter().take(CELLS_SHOWN).map(name));
    }
    if !judged.is_faultless() {
        // A pair that shares several lines counts for each, and is named once.
        let pairs =
            if attacks.len() < CELLS_SHOWN { attacks.len() as u64 } else { *attacking_pairs };
        let rest = pairs + (on_blocked.len() + empty_pins.len()) as u64 - faults.len() as u64;
        let more = if rest > 0 { format!("and {} more; ", grouped(rest)) } else { String::new() };
        faults.push(format!("({more}coordinates count from {first})"));
    }
    let note = board.note.iter().map(|note| format!("note: {}", with_flags(note)));
    let details = faults.into_iter().chain([how_read(board, is_alone)]).chain(note);
    let energy = spell_energy(puzzle, *energy, *attacking_pairs, judged.price);
    let headline = format!("{shape}, N = {n}{}, {energy}{verdict}", with_rules(puzzle));
    [headline].into_iter().chain(details.map(|line| format!("  {line}"))).collect()
}

fn how_read(BoardReading { form, bases, line, .. }: &BoardReading, is_alone: bool) -> String {
    let place = if is_alone { String::new() } else { format!(" from line {line}") };
    let firsts: Vec<_> = bases.iter().map(|base| base.first().to_string()).collect();
    let base = match &firsts[..] {
        [] => String::new(),
        [first] => format!(", base {first}"),
        mixed => format!(", with a base for each coordinate: {}", mixed.join(", ")),
    };
    format!("read{place} as {}{base}", form.phrase())
}

fn parse_size(text: &str) -> Result<usize> {
    let size =
        text.replace('_', "").parse().ok().filter(|size: &f64| *size >= 1.0 && size.fract() == 0.0);
    size.map(|size| size as usize)
        .ok_or_else(|| Failure::Usage(format!("--size: `{text}` is not a whole number above 0")))
}
