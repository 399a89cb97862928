//! Finds the rows of numbers in a file of prices, and the header above them.

use itertools::Itertools;

use crate::document::{Document, offset_in};
use crate::error::{Refusal, Result};
use crate::syntax::fields::{Separator, fields, filled, tokens};
use crate::syntax::header::{is_ruler, names_axes};
use crate::syntax::names::words;
use crate::syntax::number::is_number;
use crate::syntax::prose::lines;
use crate::syntax::rows::{Rows, comment};

pub(super) struct Table<'a> {
    /// A line above the rows with a name for each of their fields, or for all but an index.
    pub(super) header: Option<&'a str>,
    /// There is at least one.
    pub(super) rows: Vec<&'a str>,
    /// Whether a title or a comment calls it a matrix.
    pub(super) is_called_matrix: bool,
}

impl<'a> Table<'a> {
    pub(super) fn of(document: Document<'a>, n: usize) -> Result<Self> {
        let all = rows_of(document)?;
        let mut start = all.iter().position(|row| is_data(row)).unwrap_or(all.len());
        let states_size = |row| tokens(row).exactly_one().is_ok_and(|it| it.parse() == Ok(n));
        let is_heading = |[row, next]: [&'a str; 2]| {
            let (own, below) = (cells_of(row).len(), cells_of(next).len());
            (states_size(row) && below > 1) || !is_data(row) || numbers_columns(row, below, own)
        };
        while all[start..].first_chunk().is_some_and(|&pair| is_heading(pair)) {
            start += 1;
        }
        let Some(&first) = all.get(start).filter(|row| is_data(row)) else {
            return Err(Refusal::new("there are no prices; for none, leave it out"));
        };
        let above = &document.text[..document.offset(first)];
        let width = cells_of(first).len();
        // Where spaces part the names, one with any more than that is a sentence.
        let fits = |line: &&str| match (cells_of(line).len(), Separator::of(line)) {
            (names, Separator::Space) => (width - 1..=width).contains(&names),
            (names, _) => names + 1 >= width || names_axes(line),
        };
        // NumPy writes its header as a comment.
        let remark =
            || lines(above).filter_map(comment).filter(|it| fits(it) && names_axes(it)).last();
        let titles = || all[..start].iter().copied().filter(|row| !states_size(row)).filter(fits);
        let header = titles().rfind(|it| names_axes(it)).or_else(remark).or(titles().next_back());
        let is_remark = |row: &&str| !filled(row).any(is_number);
        let footers = all[start..].iter().copied().rev().take_while(is_remark).count();
        let rows = all[start..all.len() - footers].iter().copied();
        Ok(Self {
            header,
            // Files that were joined repeat their header.
            rows: rows.filter(|&row| Some(row) != header || is_ruler(row)).collect(),
            is_called_matrix: words(above).any(|word| word.eq_ignore_ascii_case("matrix")),
        })
    }
}

/// The lines that are not empty, or the innermost brackets of nested lists.
fn rows_of(document: Document<'_>) -> Result<Vec<&str>> {
    let by_line = Rows::lines(document, document.text);
    let opens = |line: &str| ["[", "(", "array("].iter().any(|it| line.trim().starts_with(it));
    let is_nested =
        by_line.clone().flatten().any(|line| opens(line) && line.contains(char::is_numeric));
    let rows = if is_nested { Rows::brackets(document, document.text) } else { by_line };
    let is_rule = |field: &str| field.chars().all(|it| "-=:+ ".contains(it));
    let is_blank = |row: &str| filled(row).all(is_rule) || row.trim_start().starts_with("sep=");
    rows.filter_ok(|row| !is_blank(row)).collect()
}

/// The fields of a row, without the empty ones at either end.
pub(super) fn cells_of(row: &str) -> Vec<&str> {
    let mut cells = fields(row).skip_while(|field| field.is_empty()).collect_vec();
    cells.truncate(cells.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// A damaged row must not pass for a title.
fn is_data(row: &str) -> bool {
    let numbers = filled(row).filter(|field| is_number(field)).count();
    filled(row).next().is_some_and(is_number) || 2 * numbers > filled(row).count()
}

/// Whether a row of `own` fields numbers the columns of rows that have an index, and `below` fields:
/// `,0,1,2` or `row,0,1,2`.
fn numbers_columns(row: &str, below: usize, own: usize) -> bool {
    match cells_of(row)[..] {
        [first, ..] if is_number(first) => own + 1 == below && is_ruler(row),
        [_, second, ..] => own == below && is_ruler(&row[offset_in(row, second)..]),
        _ => false,
    }
}
