//! Which columns of a schedule are its steps and its β. A line that names one of them is a header or
//! a mistake, and never a title.

use std::cmp::Reverse;

use itertools::Itertools;

use super::cells::{Row, is_number};
use crate::options::values::Parsed;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Beta,
    Temperature,
    /// The step at which β has its value.
    Step,
    /// The number of steps for which it has it.
    Duration,
    /// Either of those, as `iterations` is.
    Steps,
}

const STEPS: [&str; 10] =
    ["step", "iteration", "iter", "sweep", "time", "epoch", "move", "mcs", "mc", "schritt"];
const DURATIONS: [&str; 5] = ["duration", "length", "hold", "dwell", "per"];

impl Role {
    fn of(cell: &str) -> Option<Self> {
        let name = cell.split(['(', '[']).next().unwrap_or(cell).trim();
        // `currentTemp` is two words.
        let mut lower = String::new();
        for (before, letter) in [' '].into_iter().chain(name.chars()).tuple_windows() {
            lower.extend((before.is_lowercase() && letter.is_uppercase()).then_some(' '));
            lower.extend(letter.to_lowercase());
        }
        let words =
            lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect_vec();
        let has =
            |names: &[&str]| words.iter().any(|word| names.contains(&word.trim_end_matches('s')));
        let is_temperature = name.ends_with('T')
            && matches!(words[..], ["t" | "kt"] | ["k" | "inv", .., "t" | "bt"])
            || has(&["temp", "temperature", "temperatur", "température", "temperatura"]);
        let is_inverse = has(&["inverse", "inv", "reciprocal"]) || name.starts_with("1/");
        let counts = has(&["n", "num", "number"]);
        Some(match () {
            () if has(&DURATIONS) => Self::Duration,
            () if has(&["beta", "β"]) || (is_temperature && is_inverse) => Self::Beta,
            () if is_temperature => Self::Temperature,
            () if counts && has(&STEPS) => Self::Steps,
            () if name == "t"
                || (words.len() <= 2 && words.iter().any(|word| STEPS.contains(word))) =>
            {
                Self::Step
            }
            () if words.len() == 1 && has(&STEPS) => Self::Steps,
            () => return None,
        })
    }

    fn is_value(self) -> bool {
        self <= Self::Temperature
    }
}

/// Where a row has its values.
pub(super) struct Columns {
    pub(super) step: usize,
    pub(super) value: usize,
    /// The roles of those two.
    pub(super) roles: [Role; 2],
    /// Other cells must be empty from here on, since nothing says what they are.
    pub(super) width: usize,
}

impl Columns {
    /// The columns of the `rows`, of which there is at least one, by the lines `above` them.
    pub(super) fn under(above: &[&Row], rows: &[&Row]) -> Parsed<Self> {
        let first = rows[0];
        let mut nearest_first =
            above.iter().sorted_by_key(|row| (row.is_comment, Reverse(row.line)));
        if let Some(columns) = nearest_first.find_map(|row| Self::named_in(row, rows)) {
            return Ok(columns);
        }
        let last_title = above.iter().rfind(|row| !row.is_comment).map(|row| row.line);
        match above.iter().rfind(|row| may_be_header(row, first, Some(row.line) == last_title)) {
            // A table need not start in a sheet's first column.
            None => Ok(Self::plain(first.cells.iter().take_while(|cell| cell.is_empty()).count())),
            Some(row) => Err(format!(
                "line {}: call the columns `step` or `duration`, and `beta` or `temperature`; this \
                 line does not say which is which",
                row.line
            )),
        }
    }

    /// Reads `row` as the header of the `rows`. NumPy writes it as a comment, with any separator.
    pub(super) fn named_in(row: &Row, rows: &[&Row]) -> Option<Self> {
        let width = rows.first().filter(|first| first.numbers() > 0)?.cells.len();
        // R numbers its rows, and has no cell in the header for that.
        if row.cells.len() + 1 == width && row.is_spaced() && counts_up(rows, 0) {
            return Self::named(&[&[String::new()], &row.cells[..]].concat(), rows);
        }
        let fits =
            |names: &Vec<String>| names.len() == width || (!row.is_comment && *names == row.cells);
        row.splits().filter(fits).find_map(|names| Self::named(&names, rows))
    }

    /// A step, and β beside it.
    pub(super) fn plain(step: usize) -> Self {
        Self { step, value: step + 1, roles: [Role::Step, Role::Beta], width: step + 2 }
    }

    /// A header may have the two in any order, among other columns. Of two columns, one that is named
    /// tells what the other is, if that has only a letter or no name.
    fn named(names: &[String], rows: &[&Row]) -> Option<Self> {
        let first = rows[0];
        let roles = names
            .iter()
            .enumerate()
            .filter_map(|(at, name)| Some((Role::of(name)?, name.len(), at)));
        let (values, steps): (Vec<_>, Vec<_>) = roles.sorted().partition(|role| role.0.is_value());
        let &(scale, _, value) = values.first()?;
        let (pace, step) = match steps[..] {
            // Beside a number of steps, `step` may only number the stages.
            [(Role::Step, _, at), .., (Role::Duration | Role::Steps, ..)]
                if counts_up(rows, at) =>
            {
                return None;
            }
            [(role, _, at), ..] => (role, at),
            [] => {
                let numbers = first.cells.iter().positions(|cell| is_number(cell));
                let at = numbers.filter(|&at| at != value).exactly_one().ok()?;
                match names.get(at)?.as_str() {
                    _ if !is_name(&names[value]) || first.cell(value).is_empty() => return None,
                    // pandas gives its index no name.
                    "" | "index" | "Unnamed: 0" if at == 0 => (Role::Step, at),
                    // A word, such as `stage` or `percent`, may count something else.
                    name if name.chars().count() <= 1 && !is_number(name) => (Role::Steps, at),
                    _ => return None,
                }
            }
        };
        Some(Self { step, value, roles: [pace, scale], width: names.len() })
    }
}

/// Whether a column runs 0, 1, 2 or 1, 2, 3, as an index does.
fn counts_up(rows: &[&Row], at: usize) -> bool {
    let counts_from =
        |from: u32| rows.iter().zip(from..).all(|(row, index)| row.cell(at).parse() == Ok(index));
    rows.len() > 1 && (counts_from(0) || counts_from(1))
}

/// Whether `cell` can head a column, unlike the other word of `Beta schedule` or `Temperature 2`.
fn is_name(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell) && !cell.to_lowercase().contains("schedule")
}

/// Whether to pass over `row` might change the meaning of the table: it speaks of
/// temperatures, or its words stand over the columns. A comment's must name one of them too.
fn may_be_header(row: &Row, first: &Row, is_last_title: bool) -> bool {
    let stands_over = |names: Vec<String>| {
        let filled = names.iter().filter(|name| !name.is_empty()).collect_vec();
        let fits = filled.len() == 2 || (filled.len() > 2 && first.cells.len() > 2);
        let is_partly_known = filled.iter().all(|name| is_name(name))
            && filled.iter().any(|name| Role::of(name).is_some());
        fits && (is_partly_known || (is_last_title && names == row.cells))
    };
    let is_temperature = |name: String| Role::of(&name) == Some(Role::Temperature);
    let is_inverse = Role::of(&row.cells.join(" ")) == Some(Role::Beta);
    row.splits().any(stands_over) || (!is_inverse && row.splits().flatten().any(is_temperature))
}
