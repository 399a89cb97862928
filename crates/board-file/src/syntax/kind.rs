//! Tells data from titles, one row at a time.

use itertools::Itertools;

use super::fields::{Separator, filled, tokens};
use super::mark::Mark;
use super::{header, mark, number};

/// What a row looks like, taken alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Nothing, bare separators, or a ruled line.
    Blank,
    /// `0, 4`
    Numbers,
    /// `row=0, col=4`
    Labelled,
    /// `b4 d3`
    Squares,
    /// `. Q . .`
    Marks,
    /// A title, a header or damage.
    Text,
}

impl Kind {
    pub(crate) fn of(row: &str) -> Self {
        if is_blank(row) {
            Self::Blank
        } else if tokens(row).all(number::is_number) {
            Self::Numbers
        } else if mark::is_marks(row) {
            Self::Marks
        } else if tokens(row).all(|token| number::square(token).is_some()) {
            Self::Squares
        } else if header::labelled(row).is_some() {
            Self::Labelled
        } else {
            Self::Text
        }
    }

    pub(crate) fn is_data(self) -> bool {
        !matches!(self, Self::Blank | Self::Text)
    }
}

pub(crate) fn is_blank(row: &str) -> bool {
    row.chars().all(|c| c.is_whitespace() || matches!(c, '─'..='╿') || ",;|\"'`+-=:*~#".contains(c))
}

/// Whether `text`, above or below the data, is more likely a damaged entry than a title.
pub(crate) fn resembles(text: &str, entry: &str) -> bool {
    let missing = |token: &str| {
        ["nan", "na", "n/a", "#n/a", "<na>", "null", "none", "inf"]
            .iter()
            .any(|word| token.eq_ignore_ascii_case(word))
    };
    let is_word = |token: &str| token.chars().filter(|c| c.is_alphabetic()).count() > 1;
    let has_words = tokens(text).any(|token| is_word(token) && !missing(token));
    let has_numbers = tokens(text).any(number::is_number);
    let separator = Separator::of(text);
    let same_width = filled(text).count() == filled(entry).count();
    if tokens(text).next() == tokens(entry).next() && header::labelled(entry).is_some() {
        text.contains(|c: char| c.is_ascii_digit())
    } else if has_words {
        let same_form = separator != Separator::Space && separator == Separator::of(entry);
        same_form && same_width && filled(text).any(number::is_number)
    } else {
        let starts_as_number = tokens(text).any(|token| token.starts_with(char::is_numeric));
        (has_numbers && separator != Separator::Space)
            || (same_width && starts_as_number)
            || tokens(text).all(missing)
    }
}

/// Fewer numbers or marks than this are common in prose.
const LEAST: usize = 4;

/// Whether a line of prose has a board or a row of one in it, as `Next: 2 0 3 1` has.
pub(crate) fn carries_data(line: &str) -> bool {
    let is_captioned = line.contains([':', '=']);
    let is_board = |columns: &[u32]| {
        let fitting = columns.iter().filter(|&&column| column as usize <= columns.len()).count();
        let is_ruler = columns.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1));
        2 * fitting >= columns.len() && (is_captioned || !is_ruler)
    };
    let is_queen = |symbol| symbol != '1' && Mark::of_symbol(symbol) == Some(Mark::Queen);
    let kind = |item: &&str| match () {
        () if item.parse::<u32>().is_ok() => Kind::Numbers,
        () if mark::cells_in(item).is_some() => Kind::Marks,
        () if number::square(item).is_some() => Kind::Squares,
        () => Kind::Text,
    };
    hides_permutation(line)
        || items(line).chunk_by(kind).into_iter().any(|(kind, run)| match kind {
            Kind::Numbers => {
                let columns = run.flat_map(str::parse).collect_vec();
                columns.len() >= LEAST && is_board(&columns)
            }
            Kind::Marks => {
                let symbols = run.flat_map(str::chars).collect_vec();
                symbols.len() >= LEAST && symbols.into_iter().any(is_queen)
            }
            Kind::Squares => {
                run.flat_map(number::square).unique_by(|[_, file]| *file).count() >= LEAST
            }
            _ => false,
        })
}

/// Whether the numbers of `line`, or the digits of its one number, are the columns of a board,
/// whatever is stuck to them.
fn hides_permutation(line: &str) -> bool {
    let runs =
        line.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect_vec();
    let is_year = |run: &str| run.len() == 4 && run.starts_with("20");
    let columns = match runs[..] {
        [run] if !is_year(run) => run.bytes().map(|digit| u32::from(digit - b'0')).collect_vec(),
        _ => runs.iter().map(|run| run.parse().unwrap_or(u32::MAX)).collect(),
    };
    let counts_from =
        |first: u32| columns.iter().copied().sorted().eq((first..).take(columns.len()));
    columns.len() >= LEAST && !columns.is_sorted() && (counts_from(0) || counts_from(1))
}

/// Whether a line of prose has two numbers together that could be a cell, as `also 3,4` has.
pub(crate) fn carries_cell(line: &str, n: usize) -> bool {
    let fits = items(line).map(|item| item.parse::<usize>().is_ok_and(|at| at <= n));
    fits.tuple_windows().any(|(row, column)| row && column)
}

/// Unlike a token, an item keeps its colons, so that `12:30:45` and `Board 2:` hold no number.
fn items(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;|=()[]{}\"'".contains(c))
        .filter(|item| !item.is_empty())
}
