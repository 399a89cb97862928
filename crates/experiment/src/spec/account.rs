//! What the user is told of a file of an instance, so that a misreading cannot pass in silence.

use std::path::Path;

use itertools::Itertools;
use queens_board_file::{BoardReading, Form};
use queens_core::{Cell, Puzzle, Quota, Shape};

use super::board_files::name_of;
use super::reader::Reader;
use crate::options::values::spell;

/// Notes what was read, and warns if that plainly has no solution by any of the `rules`.
pub(super) fn give(reader: &mut Reader<'_>, path: &Path, file: &BoardReading, rules: &[Puzzle]) {
    let BoardReading { queens, blocked, form, bases, note, .. } = file;
    let name = name_of(path).display();
    let base = bases.iter().map(|base| format!(", base {}", base.first())).join("");
    reader.note(format_args!(
        "{name} is read as {}{base}: N = {}, {}, {}{}",
        form.phrase(),
        queens.n(),
        counted(queens.cells().len(), "pin"),
        counted(blocked.len(), "blocked cell"),
        note.iter().map(|note| format!("; {note}")).join("")
    ));
    let first = bases.first().map_or(0, |base| base.first());
    let fault = |it| clashing_pins(file, it, first).or_else(|| closed_line(file, it, first));
    if let Some(why) =
        rules.iter().map(fault).collect::<Option<Vec<_>>>().and_then(|mut all| all.pop())
    {
        reader.warn(format_args!("{name} has no solution as it is read: {why}"));
    }
}

fn clashing_pins(file: &BoardReading, rules: &Puzzle, first: u32) -> Option<String> {
    let (shape, n, pins) = (rules.shape(), rules.n(), file.queens.cells().len());
    let why = if pins > shape.queens(n) {
        format!("{pins} pins cannot stand on a {shape} of N = {n}")
    } else {
        let name = |cell: Cell| spell(&cell.map(|at| at + first), shape);
        let [a, b] = rules.attacks(&file.queens, 1).pop()?.map(name);
        format!("the pins {a} and {b} attack each other (counting from {first})")
    };
    let otherwise = match file.form {
        _ if file.queens.columns().is_some() && !file.bases.is_empty() => {
            "; it pins every row, so if its numbers are a size or only some rows, write `row,col` lines"
        }
        Form::Grid | Form::Coordinates | Form::Table if file.blocked.is_empty() => {
            "; if its cells are blocked, give it as ‹blocked›"
        }
        _ => "; if some of its pins are blocked cells, list those under the name `blocked`",
    };
    Some(why + otherwise)
}

fn closed_line(file: &BoardReading, rules: &Puzzle, first: u32) -> Option<String> {
    let n = rules.n();
    if rules.shape() == Shape::Cube || rules.variation().queens == Quota::Most || rules.queens() < n
    {
        return None;
    }
    let (line, at) = ["row", "column"].into_iter().enumerate().find_map(|(axis, line)| {
        let cells = file.blocked.iter().counts_by(|cell| cell[axis]);
        Some((line, cells.into_iter().filter(|&(_, count)| count == n).min()?.0))
    })?;
    Some(format!(
        "all of {line} {} is blocked (counting from {first}); if it marks the free cells, mark the \
         others instead",
        at + first
    ))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
