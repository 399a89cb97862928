//! What the first numbers of a file would be, if they are no queen.

use itertools::Itertools;

use super::data::Data;
use crate::options::{Base, ReadOptions};
use crate::placement::series::MIN_SIDE;
use crate::syntax::fields::tokens;
use crate::syntax::header::is_ruler;
use crate::syntax::kind::{Kind, is_blank};
use crate::syntax::number::{digits, whole};
use crate::syntax::rows::holds_data;

/// The size as `8` or `8 8`, the number of cells below, both, or the `0,1` with which pandas heads
/// unnamed columns.
pub(super) struct Heading<'a> {
    /// The line on which it ends.
    pub(super) last: &'a str,
    pub(super) noun: &'static str,
    pub(super) size: Option<usize>,
    /// The next line has the same form, so this one may be an entry too.
    pub(super) is_like_entry: bool,
    /// What follows may be a partial board. Otherwise only a full one bears the heading out.
    pub(super) may_head_part: bool,
}

impl<'a> Heading<'a> {
    pub(super) fn of(data: &Data<'a>, options: &ReadOptions) -> Option<Self> {
        let width = |row| (Kind::of(row) == Kind::Numbers).then(|| tokens(row).count());
        let (first, mut last) = (data.first, data.first);
        let mut below = data.rows.clone().flatten().filter(|row| !is_blank(row)).skip(1).peekable();
        let mut fields = tokens(first).take(MIN_SIDE).collect_vec();
        // The size and the number of cells may have a line each.
        let has_two_lines = || below.clone().take(2).map(width).eq([Some(1), Some(2)]);
        if options.pins && fields.len() == 1 && has_two_lines() {
            last = below.next()?;
            fields.extend(tokens(last));
        }
        let number = |field| whole(field).map(|number| number as usize);
        let numbers: Vec<_> = fields.into_iter().map(number).try_collect().ok()?;
        let (&n, next) = (numbers.first()?, *below.peek()?);
        let is_packed = n >= MIN_SIDE && digits(next).is_some_and(|digits| digits.len() == n);
        let is_like_entry = width(next) == width(last) && !is_packed;

        let fits = options.n.is_none_or(|known| known == n);
        // Contests write `8 2` above their cells, with a space between.
        let is_contest = numbers.len() == 2 && n >= MIN_SIDE && fits && !first.contains([',', ';']);
        let stands_out = is_contest || !(is_like_entry || first.starts_with([',', ';']));
        let may_head_part = stands_out && (options.pins || options.n.is_some());
        let are_sides = |sides: &[usize]| n > 1 && sides.len() < 4 && sides.iter().all_equal();
        let (&count, sides) = numbers.split_last()?;
        let counts_cells = may_head_part
            && (sides.is_empty() || are_sides(sides))
            && !(are_sides(&numbers) && fits)
            && below.filter(|row| holds_data(row)).count() == count;
        let is_header = is_like_entry && is_ruler(first) && (n == 0 || numbers.len() == MIN_SIDE);
        let (noun, size, may_head_part) = match sides {
            [] if counts_cells => ("the number of cells", None, true),
            _ if counts_cells => ("the size and the number of cells", Some(n), true),
            _ if are_sides(&numbers) => ("the size", Some(n), may_head_part),
            _ if is_header || options.header == Some(true) => {
                ("a header", None, options.pins && options.base == Some(Base::One))
            }
            _ => return None,
        };
        Some(Self { last, noun, size, is_like_entry, may_head_part })
    }
}
