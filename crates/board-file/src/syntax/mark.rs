//! The marks with which people draw the cells of a grid.

use super::fields::tokens;
use super::number::whole;

/// What one cell shows. Only the whole grid tells what the marks after `Void` stand for: a queen,
/// an empty cell or a blocked one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub(crate) enum Mark {
    Queen,
    Empty,
    /// A spreadsheet cell with nothing in it.
    Void,
    Cross,
    Star,
    Hash,
    Plus,
    Ring,
    Disc,
    Dark,
    Light,
}

impl Mark {
    pub(crate) fn of_symbol(symbol: char) -> Option<Self> {
        Some(match symbol {
            'Q' | 'q' | '♛' | '♕' | '👑' | '👸' | '1' => Self::Queen,
            '.' | '-' | '_' | '0' | '·' | '⋅' => Self::Empty,
            'X' | 'x' | 'B' | '✗' | '❌' => Self::Cross,
            '*' | '★' => Self::Star,
            '#' => Self::Hash,
            '+' => Self::Plus,
            'O' | 'o' | '○' | '◯' | '⚪' => Self::Ring,
            '@' | '●' | '•' | '⚫' => Self::Disc,
            '■' | '⬛' | '◼' | '◾' | '▪' | '█' | '▓' => Self::Dark,
            '□' | '⬜' | '◻' | '◽' | '▫' | '☐' | '▢' | '░' => Self::Light,
            _ => return None,
        })
    }

    pub(crate) fn of_field(field: &str) -> Option<Self> {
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

pub(crate) fn is_symbol(symbol: char) -> bool {
    Mark::of_symbol(symbol).is_some()
}

/// Whether `symbol` only asks for the one before it to be shown as text or as an emoji.
pub(crate) fn is_selector(symbol: char) -> bool {
    matches!(symbol, '\u{fe0e}' | '\u{fe0f}')
}

/// The number of cells that `token` draws, if it is nothing but marks.
pub(crate) fn cells_in(token: &str) -> Option<usize> {
    let symbols = token.chars().filter(|&symbol| !is_selector(symbol));
    let packed = symbols.clone().all(is_symbol).then(|| symbols.count());
    packed.or_else(|| Mark::of_field(token).map(|_| 1))
}

/// Whether `row` is all marks, but for a number at its start.
pub(crate) fn is_marks(row: &str) -> bool {
    let mut rest = tokens(row).peekable();
    rest.next_if(|token| token.parse::<u32>().is_ok());
    // `0,x` and `1,1-` are damaged pairs.
    let is_drawn = |token: &str| token.contains(|c: char| !c.is_ascii_digit() && c != 'x');
    let undigited = !row.contains(|c: char| c.is_ascii_digit());
    // MATLAB heads a list `q =`.
    !row.trim_end().ends_with(['=', ':'])
        && rest.all(|token| cells_in(token).is_some())
        && (undigited || (row.trim().len() > 3 && tokens(row).any(is_drawn)))
}
