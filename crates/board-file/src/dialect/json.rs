//! JSON objects: one, several in a row, or a list of them.
//!
//! The lists in an object are left to the common reader, which builds no tree and knows each line.

use itertools::Itertools;
use serde::de::IgnoredAny;

use super::facts;
use super::members::{self, Member};
use super::opening::opening;
use crate::document::{Document, around, quoted};
use crate::error::{Refusal, Result};
use crate::options::{Base, ReadOptions};
use crate::placement::stated::under_titles;
use crate::plain;
use crate::reading::{BoardReading, Form, in_form};
use crate::syntax::fields::tokens;
use crate::syntax::kind::is_blank;
use crate::syntax::names::rank_as_queens;
use crate::syntax::prose::lines;
use crate::syntax::rows::{content, holds_data};

/// How deep an object with the queens may lie in others.
const MAX_DEPTH: usize = 4;

type Boards = Result<Vec<BoardReading>>;

pub(super) fn read(document: Document<'_>, options: &ReadOptions) -> Option<Boards> {
    let first = opening(document).find(|line| holds_data(content(document, line)))?;
    let (above, _) = around(document.text, first);
    let text = &document.text[above.len()..];
    describes_boards(text).then(|| {
        let titles = lines(above).collect_vec();
        let boards = under_titles(document, &titles, options, |options| {
            read_values(document, text, options, 0)
        });
        Ok(in_form(boards?, Form::Json))
    })
}

/// Whether `text` starts with objects that hold boards. `{"row": 0, "col": 4}` is only an entry,
/// and `{"0": 4, "1": 2}` is a plain list.
fn describes_boards(text: &str) -> bool {
    let item = text.strip_prefix('[').map(str::trim_start);
    let object = item.unwrap_or(text);
    if !object.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        return false;
    }
    let has_board = |member: &Member<'_>| {
        member.is_list()
            && rank_as_queens(member.name).is_some()
            && tokens(member.value).nth(3).is_some()
    };
    match (split_object(object), item) {
        (Ok((members, _)), None) => members.iter().any(|member| member.is_list() || member.is("n")),
        (Ok((members, _)), Some(_)) => members.iter().any(has_board),
        (Err(_), item) => item.is_none(),
    }
}

/// Reads the objects of `text`, which stand in a row or in one list.
fn read_values<'a>(
    document: Document<'a>,
    text: &'a str,
    options: &ReadOptions,
    depth: usize,
) -> Boards {
    let damaged = |part: &str, error: serde_json::Error| {
        let line = document.line(part) + error.line().saturating_sub(1);
        Refusal::new(format!("line {line}: the JSON is damaged: {error}"))
    };
    let (mut rest, after) = match text.starts_with('[') {
        true => split_value(text)
            .map(|(list, after)| (&list[1..list.len() - 1], after))
            .map_err(|error| damaged(text, error))?,
        false => (text, &text[text.len()..]),
    };
    // Commas, comments and MiniZinc's rules may stand between them.
    let next = |text: &'a str| {
        let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        if text.starts_with('{') {
            return Some(text);
        }
        let line = lines(text).find(|line| !is_blank(content(document, line)))?;
        Some(text[around(text, line).0.len()..].trim_start())
    };
    let stray = |text| {
        let fault = "is no JSON object, unlike what is above it; remove it";
        document.blame(text, fault)
    };
    let mut boards = Vec::new();
    while let Some(object) = next(rest) {
        if !object.starts_with('{') {
            return Err(stray(object));
        }
        let members;
        (members, rest) = split_object(object).map_err(|error| damaged(object, error))?;
        boards.extend(read_object(document, around(object, rest).0, &members, options, depth)?);
    }
    next(after).map_or(Ok(boards), |text| Err(stray(text)))
}

fn read_object<'a>(
    document: Document<'a>,
    object: &'a str,
    members: &[Member<'a>],
    options: &ReadOptions,
    depth: usize,
) -> Boards {
    let member =
        |names: &[&str]| members.iter().find(|member| names.iter().any(|name| member.is(name)));
    let list = |names: &[&str]| member(names).filter(|member| member.is_list());
    if let Some(twice) = members.iter().duplicates_by(|member| member.name).next() {
        let fault = format!("the key {} comes twice; remove one", quoted(twice.name));
        return Err(document.refuse(twice.name, fault));
    }
    if let Some(calls) = list(&["Call"]) {
        return read_witnesses(document, calls.value, options);
    }
    let mut options = options.clone();
    if ["n", "status", "queens"].iter().all(|name| member(&[name]).is_some()) {
        // The output of `solve`.
        options.base = Some(Base::Zero);
    }
    // In a table split by pandas, `columns` are the names.
    if list(&["columns"]).and(list(&["data"])).is_some() && list(&["queens"]).is_none() {
        let fault = "the JSON has no single list of queens; put one under the key \"queens\"";
        return Err(document.refuse(object, fault));
    }
    members::read(document, object, members, &options, &|list, options| match depth < MAX_DEPTH
        && describes_boards(list)
    {
        true => read_values(document, list, options, depth + 1),
        false => plain::read(document, list, options),
    })
}

/// The models in clingo's JSON, each a list of atoms under `Value`.
fn read_witnesses(document: Document<'_>, calls: &str, options: &ReadOptions) -> Boards {
    let values = calls.split("\"Value\"").skip(1);
    let models = values.filter_map(|after| split_value(after.trim_start().strip_prefix(':')?).ok());
    let boards: Vec<_> = models
        .map(|(model, _)| facts::read_model(document, model, options))
        .flatten_ok()
        .try_collect()?;
    if boards.is_empty() {
        Err(document.refuse(calls, "no queens in the solver's output"))
    } else {
        Ok(boards)
    }
}

/// Splits `text` after its first JSON value.
fn split_value(text: &str) -> serde_json::Result<(&str, &str)> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    values.next().transpose()?;
    let (value, rest) = text.split_at(values.byte_offset());
    Ok((value.trim_start(), rest))
}

/// The members of the object that `text` starts with, and what follows it.
fn split_object(text: &str) -> serde_json::Result<(Vec<Member<'_>>, &str)> {
    let (mut rest, after) = split_value(text)?;
    let members = std::iter::from_fn(|| {
        let (key, after) = split_value(rest.trim_start().strip_prefix(['{', ','])?).ok()?;
        let (value, after) = split_value(after.trim_start().strip_prefix(':')?).ok()?;
        rest = after;
        Some(Member::new(key.trim_matches('"'), value))
    });
    Ok((members.collect(), after))
}
