//! The marks with which people draw the cells of a grid.

use super::fields::tokens;
use super::number::whole;

/// What one cell shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Queen,
    /// A queen, unless the grid has `Q`s too: then it is an empty or attacked cell.
    Cross,
    Empty,
    /// A spreadsheet cell with nothing in it.
    Void,
}

impl Mark {
    pub(super) fn of_symbol(symbol: char) -> Option<Self> {
        match symbol {
            'Q' | 'q' | '♛' | '♕' | '👑' | '1' => Some(Self::Queen),
            'X' | 'x' | '*' => Some(Self::Cross),
            '.' | '-' | '_' | '0' | '·' | '□' | '■' | '⬜' | '⬛' => Some(Self::Empty),
            _ => None,
        }
    }

    pub(super) fn of_field(field: &str) -> Option<Self> {
        let mut symbols = field.chars();
        match (symbols.next(), symbols.next()) {
            (None, _) => Some(Self::Void),
            (Some(symbol), None) => Self::of_symbol(symbol),
            _ if field.eq_ignore_ascii_case("true") => Some(Self::Queen),
            _ if field.eq_ignore_ascii_case("false") => Some(Self::Empty),
            _ => whole(field)
                .ok()
                .and_then(|bit| [Self::Empty, Self::Queen].get(bit as usize).copied()),
        }
    }
}

pub(super) fn is_symbol(symbol: char) -> bool {
    Mark::of_symbol(symbol).is_some()
}

/// Whether `row` is all marks, but for a number at its start.
pub(super) fn is_marks(row: &str) -> bool {
    let is_mark = |token: &str| token.chars().all(is_symbol) || Mark::of_field(token).is_some();
    let mut rest = tokens(row).peekable();
    rest.next_if(|token| token.parse::<u32>().is_ok());
    // `0,x` and `1,1-` are damaged pairs.
    let is_drawn = |token: &str| token.contains(|c: char| !c.is_ascii_digit() && c != 'x');
    let undigited = !row.contains(|c: char| c.is_ascii_digit());
    rest.all(is_mark) && (undigited || (row.trim().len() > 3 && tokens(row).any(is_drawn)))
}
