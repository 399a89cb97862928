//! Narrows a JSON object to its list of queens, and takes in what its other members state.
//!
//! The list itself is left to the common reader, which builds no tree and knows each line.

use queens_core::Shape;
use serde::de::IgnoredAny;

use super::document::{Document, quoted};
use super::number::whole;
use super::{Base, BoardFileError, ReadOptions, Result, placement};

/// The members that may hold the queens, the likeliest first.
const LISTS: [&str; 10] = [
    "queens",
    "pins",
    "solution",
    "positions",
    "coordinates",
    "cells",
    "columns",
    "cols",
    "board",
    "grid",
];

/// The part of the document that holds the queens, and all that is known about them.
pub(super) fn narrow<'a>(
    document: Document<'a>,
    options: &ReadOptions,
) -> Result<(&'a str, ReadOptions)> {
    let mut options = options.clone();
    let text = document.text.trim();
    let is_object = text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    if !is_object {
        return Ok((document.text, options));
    }
    let (object, rest) = split_value(text).map_err(|error| {
        let line = document.line(text) + error.line().saturating_sub(1);
        BoardFileError::Invalid(format!("line {line}: the JSON is damaged: {error}"))
    })?;
    let members = members(object);
    let member = |name: &str| {
        members.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|&(_, value)| value)
    };
    let is_list = |value: &&str| value.starts_with(['[', '{']);
    let lists: Vec<&str> = members.iter().map(|&(_, value)| value).filter(is_list).collect();
    let list = match (LISTS.into_iter().find_map(|name| member(name).filter(is_list)), &lists[..]) {
        // Neither `{"rows": [..], "columns": [..]}` nor a table split by pandas is one list.
        (Some(list), _) if ["row", "rows", "data"].map(member) == [None; 3] => list,
        (_, &[list]) if list.starts_with('[') => list,
        // `{"row": 0, "col": 4}` is an entry, and `{"0": 4, "1": 2}` is a list.
        (_, []) if member("n").is_none() => return Ok((document.text, options)),
        _ => {
            let fault = "the JSON has no single list of queens; put one under the key \"queens\"";
            return Err(document.refuse(object, fault));
        }
    };
    if !rest.trim().is_empty() {
        let fault = format!("{} follows the JSON object; keep one board in a file", quoted(rest));
        return Err(document.refuse(rest, fault));
    }

    let stated = |name| member(name).filter(|&value| value != "null").map(|v| v.trim_matches('"'));
    if let Some(n) = stated("n").or_else(|| stated("size")) {
        let size = whole(n).map_err(|fault| document.refuse(n, fault))?;
        placement::state_size(document, n, size as usize, &mut options)?;
    }
    if let Some((name, Ok(shape))) = stated("problem").map(|name| (name, name.parse::<Shape>())) {
        placement::check_shape(document, name, shape, &options)?;
        options.shape = Some(shape);
    }
    if let Some(base) = stated("base") {
        options.base = Some(base.parse().map_err(|fault| document.refuse(base, fault))?);
    } else if ["n", "status", "queens"].into_iter().all(|name| member(name).is_some()) {
        // The output of `solve --json`.
        options.base = Some(Base::Zero);
    }
    Ok((list, options))
}

/// Splits `text` after its first JSON value.
fn split_value(text: &str) -> serde_json::Result<(&str, &str)> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    values.next().transpose()?;
    let (value, rest) = text.split_at(values.byte_offset());
    Ok((value.trim_start(), rest))
}

/// The keys and the text of the values of a valid JSON object.
fn members(object: &str) -> Vec<(&str, &str)> {
    let mut rest = object;
    std::iter::from_fn(|| {
        let (key, after) = split_value(rest.trim_start().strip_prefix(['{', ','])?).ok()?;
        let (value, after) = split_value(after.trim_start().strip_prefix(':')?).ok()?;
        rest = after;
        Some((key.trim_matches('"'), value))
    })
    .collect()
}
