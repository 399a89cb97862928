//! What a name stands for, in any form: an axis, the size, queens or blocked cells.

use itertools::Itertools;

/// The two axes of a board, a third beside them, and `x`, `y` and `z`.
const AXES: [&str; 6] = [
    "row r i zeile ligne fila riga linha",
    "col column c j spalte colonne columna colonna coluna",
    "layer level depth k",
    "x",
    "y",
    "z",
];

/// Words that leave the meaning of an axis alone, as in `queen_row` or `Row (0-based)`.
const FILLERS: &str = "queen index idx id number no pos position coord coordinate based unnamed";

/// Names of a list that say it holds queens, and those that only allow it. The likeliest is first.
const QUEENS: &str =
    "queens queen q pins pin init placed solution solutions pinned preplaced fixed";
const LISTS: &str = "positions position pos at coordinates cells columns cols board boards grid";

/// How the names of cells that must stay empty start.
const BLOCKED: &str = "block forbid exclude banned disallow obstacle hole walls unavailable";

/// How the names of a cell's price start.
const PRICES: &str = "price cost value weight penalt preis kosten prix precio";

/// Names of the side, and those that may also be a board's number or its dimensions.
const SIZES: &str = "n size boardsize";
const LIKELY_SIZES: &str = "board dim dimension side order gridsize queens nqueens numqueens";

/// The place of `word` among the `names`, in any letter case.
fn rank(names: &str, word: &str) -> Option<usize> {
    names.split(' ').position(|name| name.eq_ignore_ascii_case(word))
}

/// The runs of letters in `text`.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// The words of `name` that are no fillers.
pub(crate) fn telling_words(name: &str) -> impl Iterator<Item = &str> {
    words(name).filter(|word| rank(FILLERS, word).is_none())
}

/// Which of the six axes `name` is, even in the plural.
pub(crate) fn axis_of(name: &str) -> Option<usize> {
    let word = telling_words(name).exactly_one().ok()?;
    let singular = word.strip_suffix(['s', 'S']).filter(|stem| stem.len() > 2).unwrap_or(word);
    AXES.iter().position(|names| rank(names, singular).is_some())
}

/// Whether this program writes `name` for an axis.
pub(crate) fn is_own(name: &str) -> bool {
    rank("row col column x y z", name).is_some()
}

/// The place of each axis among `names`. `row` outranks an `i` or a `row_id` beside it, and those
/// outrank `pin_row`, which counts only if it has no rival.
pub(crate) fn places_of(names: &[&str]) -> [Option<usize>; 6] {
    let of_axis = |axis| names.iter().positions(move |name| axis_of(name) == Some(axis));
    let of_cells = |(stem, axis): (&str, _)| {
        (rank_as_queens(stem).or(rank("cell square", stem)).is_some()
            || means_blocked(stem)
            || telling_words(stem).count() == 0)
            .then_some(axis)
    };
    let in_name = |axis| {
        names.iter().positions(move |name| split_axis(name).and_then(of_cells) == Some(axis))
    };
    std::array::from_fn(|axis| {
        of_axis(axis)
            .min_by_key(|&at| !is_own(names[at]))
            .or_else(|| in_name(axis).exactly_one().ok())
    })
}

/// Splits `blocked_rows`, `blockedRows` or `row_blocked` into `blocked` and the axis.
pub(crate) fn split_axis(name: &str) -> Option<(&str, usize)> {
    // No name is long, and each cut costs a pass over it.
    let name = Some(name).filter(|name| name.len() < 64)?;
    let cuts = name.match_indices(|c: char| "_ ".contains(c) || c.is_uppercase()).map(|(at, _)| at);
    let mut halves = [0].into_iter().chain(cuts).map(|at| name.split_at(at));
    let (stem, axis) = halves.find_map(|(head, tail)| {
        axis_of(tail).map(|axis| (head, axis)).or_else(|| Some((tail, axis_of(head)?)))
    })?;
    Some((stem.trim_matches(['_', ' ']), axis))
}

/// Whether `name` gives the side. A name that is only likely to does so where the file `needs_one`.
pub(crate) fn means_size(name: &str, needs_one: bool) -> bool {
    let name = name.replace('_', "");
    rank(SIZES, &name).is_some() || (needs_one && rank(LIKELY_SIZES, &name).is_some())
}

/// Whether `name` is of cells that must stay empty, as `blocks` and `forbiddenCells` are.
pub(crate) fn means_blocked(name: &str) -> bool {
    has_stem(name, BLOCKED)
}

pub(crate) fn means_price(name: &str) -> bool {
    has_stem(name, PRICES)
}

fn has_stem(name: &str, stems: &str) -> bool {
    let starts = |word: &str, stem: &str| {
        word.get(..stem.len()).is_some_and(|start| start.eq_ignore_ascii_case(stem))
    };
    words(name).any(|word| stems.split(' ').any(|stem| starts(word, stem)))
}

pub(crate) fn means_queens(word: &str) -> bool {
    rank(QUEENS, word).is_some()
}

/// How likely a list of this `name` is to be the queens or pins of a board, from 0 down.
pub(crate) fn rank_as_queens(name: &str) -> Option<usize> {
    rank(QUEENS, name).or_else(|| Some(QUEENS.len() + rank(LISTS, name)?))
}
