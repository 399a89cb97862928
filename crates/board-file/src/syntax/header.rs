//! Finds which fields hold the coordinates, from a header or from labels beside the numbers.

use itertools::Itertools;

use super::fields::{Separator, fields, filled, tokens};
use super::names::{axis_of, places_of, split_axis, telling_words};
use super::number::{is_number, whole};

/// A header is looked for in this many fields.
const MAX_WIDTH: usize = 4096;

/// Where the coordinates are in the rows below a header.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    /// The place of each coordinate among the fields, in the order of the axes.
    pub(crate) places: Vec<usize>,
    /// The most fields that a row may fill.
    pub(crate) width: usize,
    pub(crate) separator: Separator,
    pub(crate) naming: Naming,
}

/// How far the names settle which way the board faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Naming {
    /// There are no names: the row comes first.
    Absent,
    /// The coordinates are named beyond doubt.
    Clear,
    /// The only coordinate is the row, one for each column.
    RowsOnly,
    /// `x` and `y`, either of which people use for the row.
    Cartesian,
}

impl Header {
    /// Reads `title` as the header of the rows `first` and `second`, if it is one.
    pub(crate) fn parse(title: &str, first: &str, second: Option<&str>) -> Option<Self> {
        let titled = Separator::of(title);
        let separator = match titled {
            Separator::Byte(byte) if first.as_bytes().contains(&byte) => titled,
            _ => Separator::of(first),
        };
        let names = titled.split(title).take(MAX_WIDTH).collect_vec();
        let values = separator.split(first).take(MAX_WIDTH).collect_vec();
        let used = |row: &[&str]| row.iter().rposition(|f| !f.is_empty()).map_or(0, |at| at + 1);
        // R, and pandas when it prints, give the index no name at all.
        let shift = usize::from(used(&values) == used(&names) + 1 && counts_up(first, second));
        let width = used(&names) + shift;
        let alike = titled == separator && (separator != Separator::Space || width == 1);
        if used(&values) > width || (used(&values) < width && !alike) {
            return None;
        }
        // `row,col0,4` is a header that has swallowed the first entry.
        let is_joined = |(name, next): (&&str, &&str)| {
            axis_of(name).is_some()
                && name.ends_with(|c: char| c.is_ascii_digit())
                && is_number(next)
        };
        if names.iter().tuple_windows().any(is_joined) {
            return None;
        }
        let found = places_of(&names).map(|at| Some(shift + at?));
        let indexed = shift == 1 || (telling_words(names.first()?).next().is_none() && alike);
        let numeric = |at: usize| values.get(at).is_some_and(|value| is_number(value));
        let (places, naming) = match (select(found), found) {
            (Some(selected), _) => selected,
            _ if !alike && shift == 0 => return None,
            // The other number of a pair must be the other coordinate, whatever it is called.
            (_, [None, Some(column), ..]) if width == 2 && numeric(1 - column) => {
                (vec![1 - column, column], Naming::Clear)
            }
            (_, [Some(row), None, ..]) if width == 2 && numeric(1 - row) => {
                (vec![row, 1 - row], Naming::Clear)
            }
            (_, [None, Some(at), ..]) if only_number(&values, at) => (vec![at], Naming::Clear),
            (_, [Some(at), None, ..]) if only_number(&values, at) => (vec![at], Naming::RowsOnly),
            _ if indexed && width > 2 && (0..width).all(numeric) => {
                ((1..width).collect(), Naming::Absent)
            }
            _ => return None,
        };
        // A shift is too slight a sign to make a header of any title that is one word short.
        let plausible = naming != Naming::Absent || shift == 0 || is_ruler(title) || alike;
        (plausible && places.iter().any(|&at| numeric(at))).then_some(Self {
            places,
            width,
            separator,
            naming,
        })
    }
}

/// Whether `title` names a row and a column, or `x` and `y`.
pub(crate) fn names_axes(title: &str) -> bool {
    select(places_of(&fields(title).take(MAX_WIDTH).collect_vec())).is_some()
}

/// Whether `title` is two names over the pair `first`, of which the first speaks of columns.
pub(crate) fn may_put_column_first(title: &str, first: &str) -> bool {
    let Some((name, other)) = filled(title).collect_tuple() else { return false };
    let fits = Separator::of(title) == Separator::of(first) && filled(first).take(3).count() == 2;
    fits && name.len() > 1 && !is_number(other) && matches!(split_axis(name), Some((_, 1)))
}

/// The coordinates of a row such as `row=0, col=4`, in the order of the axes.
pub(crate) fn labelled(row: &str) -> Option<(Vec<&str>, Naming)> {
    let mut found = [None; 6];
    for (name, value) in tokens(row).tuple_windows().filter(|&(_, value)| is_number(value)) {
        let Some(axis) = axis_of(name).filter(|_| !name.ends_with('s')) else { continue };
        if found[axis].replace(value).is_some() {
            return None;
        }
    }
    select(found)
}

/// Whether `row` only numbers the columns below it: `0 1 2 3` or `1 2 3 4`.
pub(crate) fn is_ruler(row: &str) -> bool {
    [0, 1].into_iter().any(|from| tokens(row).zip(from..).all(|(token, at)| whole(token) == Ok(at)))
}

/// The coordinates among what was `found` for each [axis](axis_of), in their order.
pub(crate) fn select<T>(found: [Option<T>; 6]) -> Option<(Vec<T>, Naming)> {
    match found {
        [_, _, _, Some(x), Some(y), Some(z)] => Some((vec![x, y, z], Naming::Clear)),
        [Some(row), Some(column), layer, _, _, z] => {
            Some(([row, column].into_iter().chain(layer.or(z)).collect(), Naming::Clear))
        }
        [_, _, Some(layer), Some(x), Some(y), _] => Some((vec![x, y, layer], Naming::Clear)),
        [_, _, _, Some(x), Some(y), _] => Some((vec![x, y], Naming::Cartesian)),
        _ => None,
    }
}

fn only_number(values: &[&str], place: usize) -> bool {
    values.iter().positions(|value| is_number(value)).eq([place])
}

/// Whether the first field of these rows runs 0, 1 or 1, 2, as an index does.
fn counts_up(first: &str, second: Option<&str>) -> bool {
    let index = |row| whole(filled(row).next()?).ok();
    matches!((index(first), second.and_then(index)), (Some(0), Some(1)) | (Some(1), Some(2)))
}
