//! Forsyth–Edwards notation, for any N: `1Q2/3Q/Q3/2Q1 w - - 0 1`. The first rank is row 0.

use itertools::Itertools;
use queens_core::{Queens, Shape};

use super::opening::opening;
use crate::document::{Document, around, counted, quoted};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::placement::stated::{check_shape, confirm, state_size, under_titles};
use crate::reading::{BoardReading, Form};
use crate::syntax::prose::lines;
use crate::syntax::rows::{content, holds_data};

/// The words of `line` that have ranks, sound or not. A date has fewer, and a path more letters.
fn positions(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;:=\"'[]()".contains(c)).filter(|word| {
        let sound =
            word.bytes().filter(|byte| byte.is_ascii_digit() || b"/PNBRQKpnbrqk".contains(byte));
        word.contains('/')
            && word.matches('/').nth(1).is_some()
            && 4 * sound.count() > 3 * word.len()
            && (word.contains(['Q', 'q']) || word.matches('/').nth(2).is_some())
    })
}

pub(super) fn read(
    document: Document<'_>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    let has_position = |line| positions(content(document, line)).next().is_some();
    let is_other_data =
        |line| !has_position(line) && holds_data(content(document, line)) && !is_tag(line);
    let is_fen = opening(document).any(|line| line.contains('/') && has_position(line))
        && !lines(document.text).any(is_other_data);
    is_fen.then(|| {
        let (mut boards, mut prose) = (Vec::new(), Vec::new());
        for line in lines(document.text) {
            let mut rest = line;
            for position in positions(content(document, line)) {
                let caption;
                (caption, rest) = around(rest, position);
                prose.push(caption);
                boards.extend(under_titles(document, &prose, options, |options| {
                    Ok(vec![read_position(document, position, options)?])
                })?);
                prose.clear();
            }
            prose.push(rest);
        }
        confirm(document, &prose, &boards[boards.len() - 1..]).map(|()| boards)
    })
}

/// Such as PGN's `[Event "Eight queens"]`.
fn is_tag(line: &str) -> bool {
    line.strip_prefix('[')
        .is_some_and(|tag| tag.starts_with(char::is_alphabetic) && tag.contains('"'))
}

fn read_position(
    document: Document<'_>,
    position: &str,
    options: &ReadOptions,
) -> Result<BoardReading> {
    let n = position.split('/').count();
    check_shape(document, position, Shape::Board, options)?;
    if let Some(odd) = position.matches(|c: char| !c.is_ascii_digit() && !"/Qq".contains(c)).next()
    {
        let fault = "is not a queen; keep only `Q` and `q` in the FEN";
        return Err(document.blame(odd, fault));
    }
    let mut cells = Vec::new();
    for (row, rank) in (0..).zip(position.split('/')) {
        let gaps = || rank.split(['Q', 'q']);
        // `11` is eleven empty cells, or two where each is written out.
        let as_number =
            |gap: &str| if gap.is_empty() { 0 } else { gap.parse().unwrap_or(u32::MAX) as usize };
        let as_digits = |gap: &str| gap.bytes().map(|digit| usize::from(digit - b'0')).sum();
        let width =
            |length: &dyn Fn(&str) -> usize| gaps().map(|gap| length(gap) + 1).sum::<usize>() - 1;
        let lengths: [&dyn Fn(&str) -> usize; 2] = [&as_number, &as_digits];
        let Some(length) = lengths.into_iter().find(|&length| width(length) == n) else {
            let fault = format!(
                "the rank {} has {}, but there are {n} ranks; make the board square",
                quoted(rank),
                counted(width(&as_number), "cell")
            );
            return Err(document.refuse(rank, fault));
        };
        let mut column = 0;
        for (gap, _) in gaps().tuple_windows() {
            column += length(gap) as u32 + 1;
            cells.push([row, column - 1, 0]);
        }
    }
    state_size(document, position, n, &mut options.clone())?;
    if cells.is_empty() && !options.pins {
        return Err(document.refuse(position, "no queens in this position"));
    }
    Ok(BoardReading::new(Queens::new(Shape::Board, n, cells)?, Form::Fen, document.line(position)))
}
