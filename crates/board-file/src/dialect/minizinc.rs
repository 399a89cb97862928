//! MiniZinc's output and data: `q = array1d(1..4, [2, 4, 1, 3]);`, with `----------` after each
//! solution.

use itertools::Itertools;

use super::members::{self, Member};
use super::opening::{opening, split_name};
use crate::document::{Document, counted, quoted};
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::placement::stated::confirm;
use crate::plain;
use crate::reading::{BoardReading, Form, in_form};
use crate::syntax::prose::lines;
use crate::syntax::rows::{content, holds_data, nesting, split_group};

pub(super) fn read(
    document: Document<'_>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    opening(document).find(|line| split_assigned(line).is_some())?;
    let (members, prose) = statements(document)?;
    members.iter().find(|member| member.is_list() || array(member.value).is_some())?;
    // MATLAB assigns lists in the same way.
    let is_minizinc = document.text.contains("----------")
        || members.iter().any(|member| array(member.value).is_some());
    // Neither nests its lists, and both count from 1.
    let is_flat = !document.text.contains("[[") && !document.text.contains("[(");
    let options = &ReadOptions { usual_base: is_flat.then_some(Base::One), ..options.clone() };
    let mut boards = Vec::new();
    // A size that is given once holds for every solution.
    let shared = members.iter().filter(|member| member.is("n")).exactly_one().ok();
    let read = members::stated(document, shared.copied().as_slice(), options).and_then(|options| {
        for solution in members::solutions(&members) {
            boards.extend(read_solution(document, solution, &options)?);
        }
        confirm(document, &prose, &boards)
    });
    Some(read.map(|()| if is_minizinc { in_form(boards, Form::MiniZinc) } else { boards }))
}

/// The name that `text` starts by assigning to, and all after its `=`.
fn split_assigned(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = split_name(text)?;
    Some((name, rest.trim_start_matches([' ', '\t']).strip_prefix('=')?))
}

/// The assignments, and the lines between them, unless one of those holds data.
fn statements(document: Document<'_>) -> Option<(Vec<Member<'_>>, Vec<&str>)> {
    let (mut members, mut prose) = (Vec::new(), Vec::new());
    let mut rest = document.text.trim_start();
    while !rest.is_empty() {
        if let Some((name, value)) = split_assigned(rest) {
            let mut depth = 0;
            let end = value.bytes().position(|byte| {
                depth += nesting(byte);
                depth == 0 && byte == b';'
            })?;
            let member = Member::new(name, &value[..end]);
            let is_one_value = match member.value.find(['[', '(', '{']) {
                Some(open) => {
                    !member.value[..open].contains('=')
                        && split_group(&member.value[open..])?.1.is_empty()
                }
                None => lines(member.value).nth(1).is_none(),
            };
            members.push(is_one_value.then_some(member)?);
            rest = value[end + 1..].trim_start();
        } else {
            let line = lines(rest).next().filter(|line| !holds_data(content(document, line)))?;
            prose.push(line);
            rest = rest[line.len()..].trim_start();
        }
    }
    Some((members, prose))
}

/// The ranges and the list of `array1d(1..4, [2, 4, 1, 3])`, or of `array2d`.
fn array(value: &str) -> Option<(&str, &str)> {
    let inside = value.strip_prefix("array1d").or_else(|| value.strip_prefix("array2d"))?;
    let inside = inside.trim_start().strip_prefix('(')?.strip_suffix(')')?;
    Some(inside.split_at(inside.find('[')?))
}

fn read_solution(
    document: Document<'_>,
    solution: &[Member<'_>],
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let lists = solution.iter().map(|member| match array(member.value) {
        Some((_, list)) => Member::new(member.name, list),
        None => *member,
    });
    let lists = lists.collect_vec();
    members::read(document, solution[0].name, &lists, options, &|list, options| {
        let has = |item| list.split([',', '[', ']']).any(|other| other.trim() == item);
        let mut arrays = solution.iter().filter_map(|member| array(member.value));
        match arrays.find(|(_, inner)| inner.as_ptr() == list.as_ptr()) {
            Some((ranges, _)) => read_array(document, ranges, list, options),
            // `_` is a value that is left open.
            None if options.pins && has("_") && !has("0") => {
                let options = ReadOptions { base: Some(Base::One), ..options.clone() };
                plain::read_rewritten(document, list, &list.replace('_', "0"), &options)
            }
            None => {
                // The bars of a matrix with one row separate nothing.
                let row = list.strip_prefix("[|").and_then(|rows| rows.strip_suffix("|]"));
                plain::read(document, row.filter(|row| !row.contains('|')).unwrap_or(list), options)
            }
        }
    })
}

/// Holds `list` to the lengths of its `ranges`, and gives a matrix its rows.
fn read_array(
    document: Document<'_>,
    ranges: &str,
    list: &str,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let length = |range: &str| {
        let (first, last) = range.split_once("..")?;
        (last.trim().parse::<usize>().ok()?.checked_add(1)?).checked_sub(first.trim().parse().ok()?)
    };
    // A range may also be a name, which says nothing.
    let lengths = ranges.trim_end().trim_end_matches(',').split(',').map(length).collect_vec();
    let values = list.split(',').filter(|value| value.contains(char::is_alphanumeric)).count();
    let wanted = lengths.iter().try_fold(1_usize, |all, length| all.checked_mul((*length)?));
    if let Some(wanted) = wanted.filter(|&wanted| wanted != values) {
        let range = quoted(ranges.trim_end().trim_end_matches(','));
        let fault = format!(
            "{range} calls for {}, but the list has {values}; mend it",
            counted(wanted, "value")
        );
        return Err(document.refuse(ranges, fault));
    }
    let [_, width] = lengths[..] else { return plain::read(document, list, options) };
    let width = width.unwrap_or(values.isqrt()).max(1);
    let mut rows = list.to_owned();
    for (at, _) in list.match_indices(',').skip(width - 1).step_by(width) {
        rows.replace_range(at..=at, ";");
    }
    plain::read_rewritten(document, list, &rows, options)
}
