//! What the user is told of a file of an instance, so that a misreading cannot pass in silence.

use std::path::Path;

use itertools::Itertools;
use queens_board_file::{BoardReading, Form};
use queens_core::Cell;

use super::reader::Reader;

/// Notes what was read, and warns if that plainly has no solution.
pub(super) fn give(reader: &mut Reader<'_>, path: &Path, file: &BoardReading) {
    let BoardReading { queens, blocked, form, bases, note, .. } = file;
    let name = if path == "-" { Path::new("standard input") } else { path }.display();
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
    if let Some(why) = clashing_pins(file, first).or_else(|| closed_line(file, first)) {
        reader.warn(format_args!("{name} has no solution as it is read: {why}"));
    }
}

fn clashing_pins(file: &BoardReading, first: u32) -> Option<String> {
    let (n, pins) = (file.queens.n(), file.queens.cells().len());
    let why = if pins > n {
        format!("{pins} pins cannot stand on a board of N = {n}")
    } else {
        let name = |[row, column, _]: Cell| format!("{},{}", row + first, column + first);
        let [a, b] = file.queens.attacks(1).pop()?.map(name);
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

fn closed_line(file: &BoardReading, first: u32) -> Option<String> {
    let n = file.queens.n();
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
