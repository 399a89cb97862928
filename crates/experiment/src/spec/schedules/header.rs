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

const STEPS: [&str; 9] =
    ["step", "iteration", "iter", "sweep", "time", "epoch", "move", "mcs", "mc"];
const DURATIONS: [&str; 5] = ["duration", "length", "hold", "dwell", "per"];

impl Role {
    fn of(cell: &str) -> Option<Self> {
        let name = cell.split(['(', '[']).next().unwrap_or(cell).trim();
        let lower = name.to_lowercase();
        let words =
            lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect_vec();
        let has =
            |names: &[&str]| words.iter().any(|word| names.contains(&word.trim_end_matches('s')));
        let is_temperature = name.ends_with('T')
            && matches!(words[..], ["t" | "kt"] | ["inv", "t"])
            || has(&["temp", "temperature", "temperatur", "température", "temperatura"]);
        let is_inverse = has(&["inverse", "inv", "reciprocal"]) || name.starts_with("1/");
        let counts = has(&["n", "num", "number", "nstep", "niter"]);
        Some(match () {
            () if has(&DURATIONS) => Self::Duration,
            () if has(&["beta", "β"]) || (is_temperature && is_inverse) => Self::Beta,
            () if is_temperature => Self::Temperature,
            () if name == "t"
                || (words.len() <= 2 && words.iter().any(|word| STEPS.contains(word))) =>
            {
                Self::Step
            }
            () if (words.len() == 1 || counts) && has(&STEPS) => Self::Steps,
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
    /// The columns of the rows from `first` on, by the lines `above` them.
    pub(super) fn under(above: &[&Row], first: &Row) -> Parsed<Self> {
        let mut nearest_first =
            above.iter().sorted_by_key(|row| (row.is_comment, Reverse(row.line)));
        if let Some(columns) = nearest_first.find_map(|row| Self::named_in(row, first)) {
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

    /// Reads `row` as the header of `first`. NumPy writes it as a comment, with any separator.
    pub(super) fn named_in(row: &Row, first: &Row) -> Option<Self> {
        let fits = |names: &Vec<String>| {
            names.len() == first.cells.len() || (!row.is_comment && *names == row.cells)
        };
        row.splits().filter(fits).find_map(|names| Self::named(&names, first))
    }

    /// A step, and β beside it.
    pub(super) fn plain(step: usize) -> Self {
        Self { step, value: step + 1, roles: [Role::Step, Role::Beta], width: step + 2 }
    }

    /// A header may have the two in any order, among other columns. Of two columns, one that is named
    /// tells what the other is.
    fn named(names: &[String], first: &Row) -> Option<Self> {
        let is_filled = |at: usize| !first.cell(at).is_empty();
        let roles = names
            .iter()
            .enumerate()
            .filter_map(|(at, name)| Some((Role::of(name)?, name.len(), at)));
        let (values, steps): (Vec<_>, Vec<_>) = roles.sorted().partition(|role| role.0.is_value());
        let &(scale, _, value) = values.first()?;
        let (pace, step) = match steps[..] {
            // Beside a number of steps, `step` may only number the stages.
            [(Role::Step, ..), .., (Role::Duration | Role::Steps, ..)] => return None,
            [(role, _, at), ..] => (role, at),
            [] => {
                let others = (0..first.cells.len()).filter(|&at| at != value && is_filled(at));
                let others = others.collect_vec();
                // pandas gives its index no name.
                let is_index = |at: usize| at == 0 && names[0].is_empty();
                match others[..] {
                    _ if !is_filled(value) => return None,
                    [at] if is_index(at) => (Role::Step, at),
                    [at] if names.get(at).is_some_and(|name| is_name(name)) => (Role::Steps, at),
                    _ => return None,
                }
            }
        };
        Some(Self { step, value, roles: [pace, scale], width: names.len() })
    }
}

/// Whether `cell` can head a column, unlike the other word of `Beta schedule` or `Temperature 2`.
fn is_name(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell) && !cell.to_lowercase().contains("schedule")
}

/// Whether to pass over `row` might change the meaning of the table: it speaks of what is not the
/// default, or its words stand over the columns. A comment's must name one of them too.
fn may_be_header(row: &Row, first: &Row, is_last_title: bool) -> bool {
    let stands_over = |names: Vec<String>| {
        let filled = names.iter().filter(|name| !name.is_empty()).collect_vec();
        let fits = filled.len() == 2 || (filled.len() > 2 && first.cells.len() > 2);
        let is_partly_known = filled.iter().all(|name| is_name(name))
            && filled.iter().any(|name| Role::of(name).is_some());
        fits && (is_partly_known || (is_last_title && names == row.cells))
    };
    let is_unusual =
        |name: &String| matches!(Role::of(name), Some(Role::Temperature | Role::Duration));
    let is_inverse = Role::of(&row.cells.join(" ")) == Some(Role::Beta);
    row.splits().any(stands_over)
        || (!is_inverse && row.splits().flatten().any(|name| is_unusual(&name)))
}
