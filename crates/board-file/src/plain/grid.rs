//! Reads a picture of a board, or a matrix of zeros and ones.

use super::legend;
use crate::document::{Document, counted};
use crate::error::{Refusal, Result};
use crate::options::ReadOptions;
use crate::placement::series::MIN_SIDE;
use crate::reading::BoardReading;
use crate::syntax::fields::{Separator, tokens};
use crate::syntax::header::is_ruler;
use crate::syntax::kind::{Kind, carries_data, is_blank};
use crate::syntax::mark::{Mark, is_selector, is_symbol};
use crate::syntax::rows::Rows;

/// Refuses a title above a grid that is rather its first row, with a symbol or two astray.
pub(super) fn check_title(document: Document<'_>, title: &str) -> Result<()> {
    let symbols = || tokens(title).flat_map(str::chars);
    let strays = symbols().filter(|&symbol| !is_symbol(symbol)).count();
    match GridRow::parse(title, false) {
        Err(odd) if strays <= 2 && symbols().count() > 2 * strays && !is_ruler(title) => {
            Err(not_a_cell(document, odd))
        }
        _ => Ok(()),
    }
}

fn not_a_cell(document: Document<'_>, odd: &str) -> Refusal {
    document.blame(odd, "is not a cell of a grid; write `Q` or `.`")
}

/// Reads the grid in `rows`. If `indexed`, each row starts with its number.
pub(super) fn read<'a>(
    document: Document<'a>,
    rows: Rows<'a>,
    indexed: bool,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let leads_with_label =
        |row: &str| matches!(tokens(row).next().map(str::parse::<u8>), Some(Ok(2..=99)));
    let drawn = |row: &&str| Kind::of(row) == Kind::Marks;
    let labelled = indexed
        || rows
            .clone()
            .flatten()
            .filter(drawn)
            .take(3)
            .any(|row| leads_with_label(row) && tokens(row).nth(1).is_some());
    let lines = read_lines(document, rows, labelled)?;
    // Full boards may follow one another with nothing between them, and one may fill a single line.
    let side = lines.iter().find(|line| !line.blank).map_or(0, GridRow::width);
    let drawn = || lines.iter().filter(|line| !line.blank);
    let height = drawn().count();
    let n = if height == 1 { side.isqrt() } else { side };
    let is_series = n >= MIN_SIDE && height != side && (height * side).is_multiple_of(n * n);
    if is_series && drawn().all(|line| line.width() == side) {
        let rows = drawn().flat_map(|line| line.marks.chunks(n).map(|marks| (line.text, marks)));
        let full = |rows| {
            legend::read(document, rows, options).ok().filter(|board| board.queens.is_full())
        };
        if let Some(boards) = rows.collect::<Vec<_>>().chunks(n).map(full).collect() {
            return Ok(boards);
        }
    }
    let lines = square(document, lines)?;
    let rows: Vec<_> = lines.iter().map(|line| (line.text, &line.marks[..lines.len()])).collect();
    Ok(vec![legend::read(document, &rows, options)?])
}

/// One row of a grid.
struct GridRow<'a> {
    text: &'a str,
    marks: Vec<Mark>,
    /// Such as `,,,` or `----`: an empty row of the board, or only a gap or a rule.
    blank: bool,
}

impl<'a> GridRow<'a> {
    /// Fails with the first field or symbol that is no mark.
    fn parse(text: &'a str, labelled: bool) -> Result<Self, &'a str> {
        let separator = if text.contains('│') { Separator::Space } else { Separator::of(text) };
        let fields = separator.split(text).skip(usize::from(labelled));
        let mut line = Self { text, marks: Vec::new(), blank: is_blank(text) };
        // Where empty cells are drawn, a void field is only a margin.
        let drawn = |field| {
            Mark::of_field(field).is_none_or(|mark| {
                matches!(mark, Mark::Empty | Mark::Dark | Mark::Light | Mark::Hash)
            })
        };
        let margins = fields.clone().any(drawn);
        let packed = fields.clone().filter(|field| !field.is_empty()).nth(1).is_none();
        for field in fields {
            match Mark::of_field(field) {
                Some(Mark::Void) if margins => {}
                Some(mark) if !packed || !field.chars().all(is_symbol) || field.is_empty() => {
                    line.marks.push(mark);
                }
                _ if !packed && separator != Separator::Space => return Err(field),
                _ => {
                    for (at, symbol) in
                        field.char_indices().filter(|&(_, c)| !" │".contains(c) && !is_selector(c))
                    {
                        let odd = || &field[at..at + symbol.len_utf8()];
                        line.marks.push(Mark::of_symbol(symbol).ok_or_else(odd)?);
                    }
                }
            }
        }
        Ok(line)
    }

    fn width(&self) -> usize {
        self.marks.len()
    }
}

/// The side of a grid that would fill the largest file that is read.
const MAX_SIDE: usize = 46_340;

fn read_lines<'a>(
    document: Document<'a>,
    rows: Rows<'a>,
    labelled: bool,
) -> Result<Vec<GridRow<'a>>> {
    let mut lines: Vec<GridRow<'a>> = Vec::new();
    let (mut side, mut height) = (0, 0);
    // The first fault below a complete grid: a caption, unless more rows follow.
    let mut footer = None;
    for row in rows {
        let row = row?;
        match GridRow::parse(row, labelled) {
            Ok(line) if line.blank && line.width() > 0 => lines.push(line),
            _ if is_blank(row) => {}
            _ if height >= side
                && height > 0
                && side > 2
                && is_ruler(row)
                && tokens(row).count() == side => {}
            Ok(line) => {
                footer.take().map_or(Ok(()), Err)?;
                side = side.max(line.width());
                height += 1;
                lines.push(line);
            }
            Err(odd) => {
                if height < side || height == 0 || Kind::of(row).is_data() || carries_data(row) {
                    return Err(not_a_cell(document, odd));
                }
                footer.get_or_insert_with(|| not_a_cell(document, odd));
            }
        }
        if side > MAX_SIDE || lines.len() > 3 * MAX_SIDE {
            let fault = format!("a grid can have at most N = {MAX_SIDE}; write a list of columns");
            return Err(document.refuse(row, fault));
        }
    }
    Ok(lines)
}

/// Keeps the rows that make a square: those with marks, or those and the blank ones.
fn square<'a>(document: Document<'a>, mut lines: Vec<GridRow<'a>>) -> Result<Vec<GridRow<'a>>> {
    let drawn = || lines.iter().filter(|line| !line.blank);
    let height = drawn().count();
    let (Some(first), Some(last)) = (drawn().next(), drawn().next_back()) else {
        return Err(Refusal::new("no queens in the file"));
    };
    let model = drawn().find(|line| line.width() == height).unwrap_or(first);
    let side = model.width();
    if let Some(odd) = drawn().find(|line| line.width() != side) {
        let fault = format!(
            "is {}: it has {}, but line {} has {side}; make the rows equal",
            if odd.width() < side { "short" } else { "long" },
            counted(odd.width(), "cell"),
            document.line(model.text)
        );
        return Err(document.blame(odd.text, fault));
    }
    let fault = format!(
        "the grid from line {} ends here with {} of {}; make it square",
        document.line(first.text),
        counted(height, "row"),
        counted(side, "cell")
    );
    let last = last.text;
    // A separator at the end of each row of a full board adds no column.
    let is_padded = |line: &GridRow<'_>| {
        line.marks.last() == Some(&Mark::Void)
            && line.marks.iter().filter(|&&mark| !matches!(mark, Mark::Void | Mark::Empty)).count()
                == 1
            && line.text.trim_end_matches(' ').ends_with([',', ';', '\t'])
    };
    let side = if side == height + 1 && lines.iter().all(is_padded) { height } else { side };
    lines.retain(|line| !line.blank || (height < side && line.width() == side));
    if lines.len() == side { Ok(lines) } else { Err(document.refuse(last, fault)) }
}
