//! The places at which a text may fall into several boards.

use crate::document::{Document, offset_in};
use crate::placement::series::MIN_SIDE;
use crate::syntax::fields::filled;
use crate::syntax::kind::{Kind, carries_data, is_blank};
use crate::syntax::number::is_number;
use crate::syntax::prose::lines;
use crate::syntax::rows::{content, holds_data, nesting, split_group};

/// What stands between two lines of data, from the least telling to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    /// Nothing, between rows that belong to one matrix.
    None,
    LineEnd,
    Rule,
    EmptyLine,
    Title,
}

/// Cuts `body` at each gap that is at least `least`, outside brackets. No text is left out.
pub(super) fn at_gaps<'a>(
    document: Document<'a>,
    body: &'a str,
    least: Gap,
) -> impl Iterator<Item = &'a str> {
    let mut lines = lines(body);
    let (mut start, mut depth) = (Some(0), 0);
    let mut above: Option<&str> = None;
    std::iter::from_fn(move || {
        let from = start?;
        // The widest gap so far, and the lines in it at which to cut.
        let (mut gap, mut first, mut first_empty) = (Gap::None, None, None);
        for line in lines.by_ref() {
            let row = content(document, line);
            if depth == 0 && !holds_data(row) {
                let is_empty = line.trim().is_empty();
                let is_rule = !row.is_empty() && is_blank(row);
                gap = gap.max(if is_empty {
                    Gap::EmptyLine
                } else if is_rule {
                    Gap::Rule
                } else {
                    Gap::Title
                });
                first = first.or((!is_rule).then_some(line));
                first_empty = first_empty.or(is_empty.then_some(line));
                continue;
            }
            let is_cut = depth == 0
                && above.is_some_and(|above| {
                    gap >= least || (least == Gap::LineEnd && !continues(above, row))
                });
            depth = (depth + row.bytes().map(nesting).sum::<isize>()).max(0);
            above = Some(row);
            if is_cut {
                // A footer stays above the first empty line, and a title below it.
                let to = offset_in(body, first_empty.or(first).unwrap_or(line));
                start = Some(to);
                return Some(&body[from..to]);
            }
            (gap, first, first_empty) = (Gap::None, None, None);
        }
        start = None;
        Some(&body[from..])
    })
}

/// Whether `row` is more of the grid or matrix above it. One that is too short is damage, not a board.
fn continues(above: &str, row: &str) -> bool {
    let width = |row| filled(row).try_fold(0, |width, field| is_number(field).then_some(width + 1));
    let are_drawn = [above, row].map(Kind::of) == [Kind::Marks; 2];
    // A lone number below a board is the size of the next.
    let is_same = |(above, row)| above < MIN_SIDE || (2..=above).contains(&row);
    are_drawn || width(above).zip(width(row)).is_some_and(is_same)
}

/// The items of a list of lists, if `body` is one, with nothing but a caption around it.
pub(super) fn items(body: &str) -> Option<Vec<&str>> {
    let (caption, list) = body.split_at(body.find('[').or_else(|| body.find(['(', '{']))?);
    let (list, footer) = split_group(list)?;
    let is_prose = |text: &str| {
        !text.contains(['[', '{'])
            && !lines(text)
                .any(|line| carries_data(line) || (holds_data(line) && !line.contains('(')))
    };
    let mut rest = &list[1..list.len() - 1];
    let mut items = Vec::new();
    while let Some(open) = rest.find(['[', '(', '{']) {
        let (between, from) = rest.split_at(open);
        let (item, after) = split_group(from)?;
        if !matches!(between.trim_matches(|c: char| c == ',' || c.is_whitespace()), "" | "array") {
            return None;
        }
        items.push(item);
        rest = after;
    }
    (is_blank(rest) && is_prose(caption) && is_prose(footer)).then_some(items)
}
