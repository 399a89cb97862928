//! Tells apart the layouts that are nothing but numbers.

use itertools::Itertools;
use queens_core::Shape;

use super::data::Data;
use super::list::Style;
use crate::error::{Refusal, Result};
use crate::options::ReadOptions;
use crate::placement::series::MIN_SIDE;
use crate::syntax::fields::filled;
use crate::syntax::kind::Kind;
use crate::syntax::number::{digits, whole};

/// So many rows show whether a matrix is of zeros and ones.
const SAMPLE: usize = 8;

fn numeric_rows<'a>(data: &Data<'a>) -> impl Iterator<Item = &'a str> + Clone {
    data.rows.clone().flatten().filter(|row| Kind::of(row) == Kind::Numbers)
}

/// The length of the rows, if each is a run of as many digits, and too long to be one column.
fn packed_width(data: &Data<'_>) -> Option<usize> {
    let width = digits(data.first)?.len();
    let mut rows = 0_usize;
    let all_alike = numeric_rows(data)
        .inspect(|_| rows += 1)
        .all(|row| digits(row).map(str::len) == Some(width));
    let is_column =
        data.first.trim().parse().is_ok_and(|column: usize| rows >= 1000 && column <= rows);
    (all_alike && width >= 3 && (!is_column || rows == width)).then_some(width)
}

/// Whether the rows are a matrix of zeros and ones, after their index if `indexed`. It is one
/// even with a stray number, which the reader of grids then refuses.
pub(super) fn are_a_grid(data: &Data<'_>, indexed: bool, options: &ReadOptions) -> Result<bool> {
    let is_packed = packed_width(data).is_some();
    let values = |row| match digits(row).filter(|_| is_packed) {
        Some(digits) => digits.chars().map(|digit| digit.to_digit(10)).collect_vec(),
        None => filled(row).skip(usize::from(indexed)).map(|value| whole(value).ok()).collect(),
    };
    if data.second.is_none() {
        // N² zeros and ones, N of them ones, are a board that is written out in one line.
        let bit = |field| whole(field).ok().filter(|&bit| bit <= 1);
        let sums = filled(data.first).try_fold((0, 0), |(cells, ones), field| {
            Some((cells + 1, ones + bit(field)? as usize))
        });
        return Ok(sums.is_some_and(|(cells, n)| {
            n >= MIN_SIDE && cells == n * n && options.n != Some(cells)
        }));
    }
    let rows = numeric_rows(data).take(SAMPLE).map(values).collect_vec();
    let cells = rows.concat();
    let all_bits = cells.iter().all(|value| matches!(value, Some(0 | 1)));
    let mostly_zeros = 2 * cells.iter().filter(|&&value| value == Some(0)).count() > cells.len();
    let is_cube = options.shape == Some(Shape::Cube);
    if rows.first().is_some_and(|row| row.len() >= MIN_SIDE) {
        return Ok(all_bits || (mostly_zeros && !is_cube));
    }
    if !(all_bits && rows.iter().map(Vec::len).eq([3; 3])) {
        return Ok(false);
    }
    let has_one_queen = |row: &Vec<_>| row.iter().filter(|&&value| value == Some(1)).count() == 1;
    if !is_packed
        && options.shape.is_none()
        && (options.n.is_some() || !rows.iter().all(has_one_queen))
    {
        return Err(Refusal::new(
            "three rows of three zeros and ones may be a board, or three cells of a cube; pass \
             ‹board› or ‹cube›",
        ));
    }
    Ok(is_packed || !is_cube)
}

/// How rows of numbers without a header hold their entries.
pub(super) fn style(data: &Data<'_>, options: &ReadOptions) -> Style {
    let is_digits = |width: &usize| {
        (MIN_SIDE..=10).contains(width)
            && numeric_rows(data).all(|row| row.contains(|c| ('2'..='9').contains(&c)))
    };
    if let Some(width) = packed_width(data).filter(is_digits) {
        return Style::Digits(width);
    }
    if data.second.is_none() {
        return if data.is_one_cell(options) { Style::Plain } else { Style::Flat };
    }
    let width = filled(data.first).count();
    // Three cells are no full cube, and a partial one needs its size.
    let is_small_cube = options.shape == Some(Shape::Cube)
        && options.n.is_none()
        && width == 3
        && numeric_rows(data).take(width + 1).count() == width;
    if width >= MIN_SIDE || is_small_cube { Style::Matrix { width, skip: 0 } } else { Style::Plain }
}
