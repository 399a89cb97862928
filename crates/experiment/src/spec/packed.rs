//! Blocked cells as one string in a manifest. There can be a million of them.
//!
//! Few are listed, as in `0,3 2,1`. Many are a bit each, as in `rows:8//2`: the rows from the top,
//! each in hexadecimal digits of four columns, with the leftmost column in the lowest bit. Those of a
//! cube are always listed.

use itertools::Itertools;
use queens_core::{Cell, Shape};

use crate::options::values::{Parsed, coordinates, spell};

const ROWS: &str = "rows:";
/// About what a listed cell takes.
const LISTED_BYTES: u64 = 8;

/// `cells` are sorted. The spelling depends on nothing else, so equal sets have equal strings.
pub(super) fn pack(cells: &[Cell], shape: Shape) -> String {
    let rows = || cells.chunk_by(|a, b| a[0] == b[0]);
    let digits: u64 = rows().map(|row| u64::from(row[row.len() - 1][1] / 4 + 1)).sum();
    let last_row = cells.last().map_or(0, |cell| cell[0]);
    if shape == Shape::Cube || digits + u64::from(last_row) >= LISTED_BYTES * cells.len() as u64 {
        return cells.iter().map(|cell| spell(cell, shape)).join(" ");
    }
    let mut lines = vec![String::new(); last_row as usize + 1];
    for row in rows() {
        let mut digits = vec![0; row[row.len() - 1][1] as usize / 4 + 1];
        row.iter().for_each(|cell| digits[cell[1] as usize / 4] |= 1 << (cell[1] % 4));
        lines[row[0][0] as usize] =
            digits.into_iter().filter_map(|it| char::from_digit(it, 16)).collect();
    }
    format!("{ROWS}{}", lines.join("/"))
}

pub(super) fn unpack(text: &str) -> Parsed<Vec<Cell>> {
    let Some(lines) = text.strip_prefix(ROWS) else {
        let cell = |text| match coordinates(text)?.0[..] {
            [row, column] => Ok([row, column, 0]),
            [x, y, z] => Ok([x, y, z]),
            _ => Err(format!("`{text}` is not ROW,COLUMN or X,Y,Z")),
        };
        return text.split_whitespace().map(cell).collect();
    };
    let mut cells = Vec::new();
    for (line, row) in lines.split('/').zip(0..) {
        for (digit, first) in line.chars().zip((0..).step_by(4)) {
            let bits = digit.to_digit(16).ok_or_else(|| format!("`{digit}` is not hexadecimal"))?;
            cells
                .extend((0..4).filter(|bit| bits >> bit & 1 == 1).map(|bit| [row, first + bit, 0]));
        }
    }
    Ok(cells)
}

#[cfg(test)]
mod tests {
    use proptest::collection::btree_set;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_spelling_is_the_stored_one() {
        assert_eq!(pack(&[[0, 3, 0], [2, 1, 0], [2, 4, 0]], Shape::Board), "rows:8//21");
        assert_eq!(pack(&[[5, 900, 0], [700, 1, 0]], Shape::Board), "5,900 700,1");
    }

    proptest! {
        #[test]
        fn cells_come_back(cells in btree_set([0..200u32, 0..200u32, 0..1u32], 0..400)) {
            let cells = Vec::from_iter(cells);
            prop_assert_eq!(unpack(&pack(&cells, Shape::Board)), Ok(cells));
        }
    }
}
