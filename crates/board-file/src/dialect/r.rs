//! Vectors and matrices as R prints them. They are rewritten line for line as plain lists.

use itertools::Itertools;

use super::opening::opening;
use crate::document::{Document, counted};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::plain;
use crate::reading::{BoardReading, Form, in_form};
use crate::syntax::fields::Separator;
use crate::syntax::prose::lines;

/// A line, by the index that R puts at its start.
enum PrintedLine<'a> {
    /// `[26] 3 14`: the place of its first item, and the items.
    Vector(usize, &'a str),
    /// `[,4] [,5]`: the first column, and how many.
    Columns(usize, usize),
    /// `[2,] 3 14`
    Row(usize, &'a str),
    Other(&'a str),
}

impl<'a> PrintedLine<'a> {
    fn of(line: &'a str) -> Self {
        let indexed = || {
            let (index, rest) = line.trim_start().strip_prefix('[')?.split_once(']')?;
            if let Some(column) = index.strip_prefix(',') {
                return Some(Self::Columns(column.parse().ok()?, line.matches("[,").count()));
            }
            let has_items = rest.starts_with([' ', '\t'])
                && !rest.trim().is_empty()
                && !rest.contains(['[', '(']);
            match index.strip_suffix(',') {
                Some(row) => Some(Self::Row(row.parse().ok()?, rest)),
                None => has_items.then_some(Self::Vector(index.parse().ok()?, rest)),
            }
        };
        indexed().unwrap_or(Self::Other(line))
    }
}

pub(super) fn read(
    document: Document<'_>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    opening(document)
        .any(|line| {
            matches!(
                PrintedLine::of(line),
                PrintedLine::Vector(1, _) | PrintedLine::Row(1, _) | PrintedLine::Columns(1, _)
            )
        })
        .then(|| {
            let boards =
                plain::read_rewritten(document, document.text, &rewrite(document)?, options)?;
            Ok(in_form(boards, Form::R))
        })
}

fn rewrite(document: Document<'_>) -> Result<String> {
    let mut plain: Vec<String> = Vec::new();
    // The vector so far: its items and its last line. The matrix so far: the line of each row.
    let (mut items_above, mut last_line, mut matrix) = (0, 0, Vec::new());
    let (mut first_column, mut width, mut rows_above) = (1, None, 0);
    for line in lines(document.text) {
        let expect = |index: usize, wanted: usize| match index == wanted {
            true => Ok(()),
            false => {
                let fault =
                    format!("is numbered {index}, not {wanted}; is something missing above it?");
                Err(document.blame(line, fault))
            }
        };
        let split = |items| Separator::Space.split(items).collect_vec();
        let rewritten = match PrintedLine::of(line) {
            PrintedLine::Vector(index, items) => {
                let items = split(items);
                items_above = if index == 1 { 0 } else { items_above };
                expect(index, items_above + 1)?;
                items_above += items.len();
                let above = std::mem::replace(&mut last_line, plain.len());
                match (index, &items[..]) {
                    (1, [only]) => only.to_string(),
                    (1, _) => format!("[{}]", items.join(", ")),
                    _ => {
                        let open = plain[above].strip_suffix(']').map(str::to_owned);
                        plain[above] = open.unwrap_or_else(|| format!("[{}", plain[above])) + ",";
                        format!("{}]", items.join(", "))
                    }
                }
            }
            PrintedLine::Columns(first, count) => {
                expect(first, if first == 1 { 1 } else { first_column + width.unwrap_or(0) })?;
                (first_column, width, rows_above) = (first, Some(count), 0);
                String::new()
            }
            PrintedLine::Row(index, items) => {
                let items = split(items);
                rows_above = if index == 1 { 0 } else { rows_above };
                rows_above += 1;
                expect(index, rows_above)?;
                if let Some(width) = width.filter(|&width| width != items.len()) {
                    let fault =
                        format!("has {}, not {width}; mend it", counted(items.len(), "value"));
                    return Err(document.blame(line, fault));
                }
                match matrix.get(index - 1).filter(|_| first_column > 1) {
                    // A wide matrix is printed a few columns at a time.
                    Some(&start) => {
                        let row: &mut String = &mut plain[start];
                        row.extend(items.iter().flat_map(|item| [" ", item]));
                        String::new()
                    }
                    None => {
                        matrix.truncate(index - 1);
                        matrix.push(plain.len());
                        items.join(" ")
                    }
                }
            }
            // Commands, and the headings of a list's elements.
            PrintedLine::Other(text) if text.starts_with(['>', '+']) || text.starts_with("[[") => {
                format!("# {text}")
            }
            PrintedLine::Other(text) => text.to_owned(),
        };
        plain.push(rewritten);
    }
    Ok(plain.join("\n"))
}
