//! Reads a picture of a board, or a matrix of zeros and ones.

use queens_core::{Cell, Queens, Shape};

use super::document::{Document, counted, quoted};
use super::fields::{Separator, filled, tokens};
use super::header::is_ruler;
use super::kind::{Kind, is_blank};
use super::mark::{Mark, is_symbol};
use super::number::whole;
use super::rows::Rows;
use super::{BoardFileError, ReadOptions, Result, placement};

/// Whether rows of numbers are a matrix of zeros and ones, after their index if `indexed`.
pub(super) fn is_matrix(rows: &Rows<'_>, indexed: bool, options: &ReadOptions) -> Result<bool> {
    let rows = rows.clone().flatten().filter(|row| Kind::of(row) == Kind::Numbers);
    let bits = |row: &str| {
        let mut values = filled(row).skip(usize::from(indexed));
        values.try_fold(0, |count, value| matches!(whole(value), Ok(0 | 1)).then_some(count + 1))
    };
    let digits = |row: &str| {
        let row = row.trim();
        row.bytes().all(|byte| matches!(byte, b'0' | b'1')).then_some(row.len())
    };
    let is_square = |side: usize, width: &dyn Fn(&str) -> Option<usize>| {
        rows.clone().map(width).eq(std::iter::repeat_n(Some(side), side))
    };
    let has_one_queen = |row| filled(row).filter(|value| whole(value) == Ok(1)).count() == 1;
    let Some(first) = rows.clone().next() else { return Ok(false) };
    Ok(match (bits(first), digits(first)) {
        (Some(4..), _) => rows.clone().nth(1).is_some(),
        (Some(3), _) if is_square(3, &bits) => match options.shape {
            None if options.n.is_some() || !rows.clone().all(has_one_queen) => {
                let message = "three rows of three zeros and ones may be a board, or three cells \
                               of a cube; pass ‹board› or ‹cube›";
                return Err(BoardFileError::Invalid(message.into()));
            }
            shape => shape != Some(Shape::Cube),
        },
        (_, Some(side @ 3..)) => is_square(side, &digits),
        _ => false,
    })
}

/// Refuses a title above a grid that is rather its first row, with a symbol or two astray.
pub(super) fn check_title(document: Document<'_>, title: &str) -> Result<()> {
    let symbols = || tokens(title).flat_map(str::chars);
    let strays = symbols().filter(|&symbol| !is_symbol(symbol)).count();
    match Line::parse(title, false) {
        Err(odd) if strays <= 2 && symbols().count() > 2 * strays && !is_ruler(title) => {
            Err(not_a_cell(document, odd))
        }
        _ => Ok(()),
    }
}

fn not_a_cell(document: Document<'_>, odd: &str) -> BoardFileError {
    document.refuse(odd, format!("{} is not a cell of a grid; write `Q` or `.`", quoted(odd)))
}

/// Reads the grid in `rows`. If `indexed`, each row starts with its number.
pub(super) fn read<'a>(
    document: Document<'a>,
    rows: Rows<'a>,
    indexed: bool,
    options: &ReadOptions,
) -> Result<Queens> {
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
    let lines = square(document, lines)?;
    let n = lines.len();
    let top = lines.first().map_or(document.text, |line| line.text);
    placement::check_shape(document, top, Shape::Board, options)?;
    placement::state_size(document, top, n, &mut options.clone())?;

    let has_queens = lines.iter().flat_map(|line| &line.marked).any(|&(_, m)| m == Mark::Queen);
    let queen = if has_queens { Mark::Queen } else { Mark::Cross };
    let mut cells: Vec<Cell> = Vec::new();
    for (row, line) in (0..).zip(&lines) {
        let columns = line.marked.iter().filter(|&&(_, mark)| mark == queen);
        cells.extend(columns.map(|&(column, _)| [row, column, 0]));
    }
    Ok(Queens::new(Shape::Board, n, cells)?)
}

/// One row of a grid.
struct Line<'a> {
    text: &'a str,
    width: usize,
    /// The columns of its queens and crosses.
    marked: Vec<(u32, Mark)>,
    /// Such as `,,,` or `----`: an empty row of the board, or only a gap or a rule.
    blank: bool,
}

impl<'a> Line<'a> {
    /// Fails with the first field or symbol that is no mark.
    fn parse(text: &'a str, labelled: bool) -> Result<Self, &'a str> {
        let separator = if text.contains('│') { Separator::Space } else { Separator::of(text) };
        let fields = separator.split(text).skip(usize::from(labelled));
        let mut line = Self { text, width: 0, marked: Vec::new(), blank: is_blank(text) };
        // Where empty cells are drawn, a void field is only a margin.
        let drawn = |field| Mark::of_field(field).is_none_or(|mark| mark == Mark::Empty);
        let margins = fields.clone().any(drawn);
        let packed = fields.clone().filter(|field| !field.is_empty()).nth(1).is_none();
        for field in fields {
            match Mark::of_field(field) {
                Some(Mark::Void) if margins => {}
                Some(mark) if !packed || !field.chars().all(is_symbol) || field.is_empty() => {
                    line.push(mark);
                }
                _ if !packed && separator != Separator::Space => return Err(field),
                _ => {
                    for (at, symbol) in field.char_indices().filter(|&(_, c)| !" │".contains(c)) {
                        let odd = || &field[at..at + symbol.len_utf8()];
                        line.push(Mark::of_symbol(symbol).ok_or_else(odd)?);
                    }
                }
            }
        }
        Ok(line)
    }

    fn push(&mut self, mark: Mark) {
        if matches!(mark, Mark::Queen | Mark::Cross) {
            self.marked.push((self.width as u32, mark));
        }
        self.width += 1;
    }
}

/// The side of a grid that would fill the largest file that is read.
const MAX_SIDE: usize = 46_340;

fn read_lines<'a>(document: Document<'a>, rows: Rows<'a>, labelled: bool) -> Result<Vec<Line<'a>>> {
    let mut lines: Vec<Line<'a>> = Vec::new();
    let (mut side, mut height) = (0, 0);
    // The first fault below a complete grid: a caption, unless more rows follow.
    let mut footer = None;
    for row in rows {
        let row = row?;
        match Line::parse(row, labelled) {
            Ok(line) if line.blank && line.width > 0 => lines.push(line),
            _ if is_blank(row) => {}
            _ if height >= side && height > 0 && is_ruler(row) && side > 2 => {}
            Ok(line) => {
                footer.take().map_or(Ok(()), Err)?;
                side = side.max(line.width);
                height += 1;
                lines.push(line);
            }
            Err(odd) => {
                if height < side || height == 0 || Kind::of(row).is_data() {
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
fn square<'a>(document: Document<'a>, mut lines: Vec<Line<'a>>) -> Result<Vec<Line<'a>>> {
    let drawn = || lines.iter().filter(|line| !line.blank);
    let height = drawn().count();
    let (Some(first), Some(last)) = (drawn().next(), drawn().next_back()) else {
        return Ok(Vec::new());
    };
    let model = drawn().find(|line| line.width == height).unwrap_or(first);
    let side = model.width;
    if let Some(odd) = drawn().find(|line| line.width != side) {
        let fault = format!(
            "{} is {}: it has {}, but line {} has {side}; make the rows equal",
            quoted(odd.text),
            if odd.width < side { "short" } else { "long" },
            counted(odd.width, "cell"),
            document.line(model.text)
        );
        return Err(document.refuse(odd.text, fault));
    }
    let fault = format!(
        "the grid from line {} ends here with {} of {}; make it square, and keep one board in a \
         file",
        document.line(first.text),
        counted(height, "row"),
        counted(side, "cell")
    );
    let last = last.text;
    // A separator at the end of each row of a full board adds no column.
    let is_padded = |line: &Line<'_>| {
        line.marked.len() == 1 && line.text.trim_end_matches(' ').ends_with([',', ';', '\t'])
    };
    let side = if side == height + 1 && lines.iter().all(is_padded) { height } else { side };
    lines.retain(|line| !line.blank || (height < side && line.width == side));
    if lines.len() == side { Ok(lines) } else { Err(document.refuse(last, fault)) }
}
