//! What titles, captions and comments say: a size, or that some cells are blocked.

use itertools::Itertools;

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
        let names_size = |name| {
            is(name, &["n", "board_size", "boardsize"]) || (is_of_board && is(name, &["size"]))
        };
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

/// The runs of letters in `text`.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// Whether `word` names cells that must stay empty, as `blocks` and `forbiddenCells` do.
pub(crate) fn means_blocked(word: &str) -> bool {
    const STEMS: [&str; 9] = [
        "block",
        "forbid",
        "exclude",
        "banned",
        "disallow",
        "obstacle",
        "hole",
        "walls",
        "unavailable",
    ];
    STEMS.iter().any(|stem| word.get(..stem.len()).is_some_and(|w| w.eq_ignore_ascii_case(stem)))
}

/// Whether `name` is given to the queens or pins of a board. The likeliest comes first.
pub(crate) fn rank_as_queens(name: &str) -> Option<usize> {
    const NAMES: [&str; 20] = [
        "queens",
        "queen",
        "q",
        "pins",
        "pin",
        "init",
        "placed",
        "solution",
        "solutions",
        "positions",
        "position",
        "pos",
        "at",
        "coordinates",
        "cells",
        "columns",
        "cols",
        "board",
        "boards",
        "grid",
    ];
    NAMES.iter().position(|known| known.eq_ignore_ascii_case(name))
}
