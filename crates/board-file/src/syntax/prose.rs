//! What titles, captions and comments say of the size.

use itertools::Itertools;

use super::names::means_size;
use super::number::whole;

/// The lines of `text`, without their ends: LF, CRLF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = text;
    std::iter::from_fn(move || {
        let end = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
        let (line, after) =
            Some(rest).filter(|rest| !rest.is_empty())?.split_at(end.unwrap_or(rest.len()));
        rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or(after);
        Some(line)
    })
}

/// A number that a line of prose gives.
#[derive(Clone, Copy)]
pub(crate) enum Stated {
    /// `N = 8`, `board size: 8`, `8x8` or `8-queens`.
    Size(usize),
    /// `8 queens`, which is the size, or else the number of queens in the file.
    Queens(usize),
}

/// The most pieces of a line that are searched for a size.
const MAX_PIECES: usize = 64;

/// The size that `line` states, if any.
pub(crate) fn stated(line: &str) -> Option<Stated> {
    if !line.contains(char::is_alphabetic) && !line.contains('×') {
        return None;
    }
    let pieces = pieces(line).take(MAX_PIECES).collect_vec();
    let is =
        |piece: &str, words: &[&str]| words.iter().any(|word| piece.eq_ignore_ascii_case(word));
    let number = |piece: &str| {
        let piece = piece.trim_end_matches('.');
        let is_grouped = piece.split(',').skip(1).all(|group| group.len() == 3);
        let digits = if is_grouped { piece.replace(',', "") } else { piece.to_owned() };
        whole(&digits.replace('_', "")).ok().map(|n| n as usize)
    };
    let square = |a, b| number(a).filter(|&n| n >= 4 && number(b) == Some(n)).map(Stated::Size);
    (0..pieces.len()).find_map(|at| {
        let (before, from) = pieces.split_at(at);
        // `step size` and `population size` are not the board's.
        let is_of_board = before.last().is_none_or(|word| {
            !word.ends_with(char::is_alphabetic) || is(word, &["board", "grid", "cube", "of"])
        });
        let names_size = |name| means_size(name, false) && (is_of_board || !is(name, &["size"]));
        match *from {
            [name, "=" | ":", n, ..] if names_size(name) => number(n).map(Stated::Size),
            [name, n, ..] if names_size(name) && (pieces.len() == 2 || name.len() > 1) => {
                number(n).map(Stated::Size)
            }
            [n, "-", noun, ..] if is(noun, &["queen", "queens"]) => number(n).map(Stated::Size),
            [n, noun, ..] if is(noun, &["queens"]) && before.is_empty() => {
                number(n).filter(|&n| n >= 4).map(Stated::Queens)
            }
            [a, times, b, ..] if is(times, &["x", "×"]) => square(a, b),
            [product, ..] => {
                let mut sides = product.split(['x', 'X']);
                square(sides.next()?, sides.next()?)
            }
            [] => None,
        }
    })
}

/// The words and numbers of `line`, and each `=`, `:`, `-` and `×` between them.
fn pieces(line: &str) -> impl Iterator<Item = &str> {
    let is_sign = |symbol| matches!(symbol, '=' | ':' | '-' | '×');
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric() && !is_sign(c));
        let first = rest.chars().next()?;
        let continues = |&(at, symbol): &(usize, char)| {
            let groups_digits = symbol == ','
                && first.is_ascii_digit()
                && rest[at + 1..].starts_with(|next: char| next.is_ascii_digit());
            !is_sign(first) && (symbol.is_alphanumeric() || "._".contains(symbol) || groups_digits)
        };
        let end = rest.char_indices().skip(1).find(|at| !continues(at));
        let piece;
        (piece, rest) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        Some(piece)
    })
}
