//! The Excluded Diagonals instances of CSPLib's problem 079: `n = 8`, `numdiags = 2` and
//! `diags = [[3, 0], [11, 1]]`. The first `numdiags` of the diagonals are blocked.

use itertools::Itertools;
use queens_core::{Queens, Shape};

use super::opening::opening;
use crate::document::Document;
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::placement::stated::state_size;
use crate::reading::{BoardReading, Form};
use crate::syntax::number::whole;

/// A short file must not ask for more cells than this.
const MAX_CELLS: usize = 100_000_000;

pub(super) fn read(
    document: Document<'_>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    let line =
        opening(document).find(|line| line.starts_with("numdiags") || line.starts_with("diags"))?;
    Some(match options.instance {
        true => read_instance(document, line, options).map(|instance| vec![instance]),
        false => Err(document.refuse_blocked(line)),
    })
}

fn read_instance(
    document: Document<'_>,
    line: &str,
    options: &ReadOptions,
) -> Result<BoardReading> {
    let tokens = document.text.split(|c: char| c.is_whitespace() || "=,[]".contains(c));
    let tokens = tokens.filter(|token| !token.is_empty()).collect_vec();
    let is_closed = document.text.matches('[').count() == document.text.matches(']').count();
    let (["n", size, "numdiags", count, "diags", pairs @ ..], true) = (&tokens[..], is_closed)
    else {
        return Err(
            document.refuse(line, "write `n = N`, `numdiags = K` and `diags = [[D, KIND], …]`")
        );
    };
    let number = |text: &str| whole(text).map_err(|fault| document.refuse(text, fault));
    let (n, wanted) = (number(size)?, number(count)? as usize);
    state_size(document, size, n as usize, &mut options.clone())?;
    let pins = Queens::new(Shape::Board, n as usize, Vec::new())?;
    if pairs.len() % 2 == 1 || pairs.len() / 2 < wanted || wanted * n as usize > MAX_CELLS {
        let fault = format!(
            "`diags` must have at least {wanted} pairs, and block at most {MAX_CELLS} cells"
        );
        return Err(document.refuse(count, fault));
    }
    let mut blocked = Vec::new();
    for (at, (text, kind)) in pairs.iter().tuples().enumerate() {
        let (diagonal, kind) = (number(text)?, number(kind)?);
        if diagonal > 2 * n - 2 || kind > 1 {
            let fault = format!("with kind {kind} is no diagonal of N = {n}");
            return Err(document.blame(text, fault));
        }
        // Kind 1 is row + column, and kind 0 is row − column + N − 1.
        let rows = (diagonal.saturating_sub(n - 1)..=diagonal.min(n - 1)).filter(|_| at < wanted);
        blocked.extend(
            rows.map(|row| {
                [row, if kind == 1 { diagonal - row } else { row + n - 1 - diagonal }, 0]
            }),
        );
    }
    blocked.sort_unstable();
    blocked.dedup();
    Ok(BoardReading {
        blocked,
        bases: vec![Base::Zero],
        ..BoardReading::new(pins, Form::Essence, 1)
    })
}
