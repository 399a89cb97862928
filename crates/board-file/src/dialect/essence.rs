//! Essence parameter and solution files: `letting n = 8`, `letting q be [2, 4; int(1..2)]`.

use itertools::Itertools;

use super::members::{self, Member};
use super::opening::{opening, split_name};
use crate::document::{Bookmark, Document, offset_in, quoted};
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::plain;
use crate::reading::{BoardReading, Form, in_form};
use crate::syntax::prose::lines;
use crate::syntax::rows::split_group;

pub(super) fn read(
    document: Document<'_>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    opening(document).any(|line| line.starts_with("letting ")).then(|| {
        let text = document.without(noise(document.text)).replace("-->", "  :");
        let boards = read_statements(Document::new(&text, &Bookmark::default()), options)?;
        Ok(in_form(boards, Form::Essence))
    })
}

/// Comments, the name of the language, and what a list says of its type.
fn noise(text: &str) -> impl Iterator<Item = &str> {
    let remarks = lines(text).filter_map(|line| match line.trim_start().starts_with("language ") {
        true => Some(line),
        false => line.find('$').map(|at| &line[at..]),
    });
    let domains = text.match_indices(';').filter_map(|(at, _)| {
        let range = text[at + 1..].trim_start().strip_prefix("int")?;
        let end = range.find([')', ';']).filter(|&end| split_group(&range[..=end]).is_some())?;
        Some(&text[at..=offset_in(text, range) + end])
    });
    remarks
        .chain(domains)
        .chain(["function", "sequence"].into_iter().flat_map(|word| text.matches(word)))
}

fn read_statements(document: Document<'_>, options: &ReadOptions) -> Result<Vec<BoardReading>> {
    let mut statements = document.text.split("letting ");
    let unread = |text| {
        document.refuse(text, format!("cannot read {}; write `letting NAME = VALUE`", quoted(text)))
    };
    if let Some(above) = statements.next().filter(|above| !above.trim().is_empty()) {
        return Err(unread(above));
    }
    let member = |statement| {
        let (name, rest) = split_name(str::trim_start(statement))?;
        let rest = rest.trim_start();
        let member = Member::new(name, rest.strip_prefix('=').or_else(|| rest.strip_prefix("be"))?);
        // The conventions of CSPLib's problems 079 and 080.
        let base =
            [("init", Base::Zero), ("blocks", Base::One)].into_iter().find(|known| known.0 == name);
        let has_stray_line = !member.is_list() && lines(member.value).nth(1).is_some();
        (!has_stray_line).then_some(Member { base: base.map(|known| known.1), ..member })
    };
    let all: Vec<_> =
        statements.map(|text| member(text).ok_or_else(|| unread(text))).try_collect()?;
    let read = |solution: &[Member<'_>]| {
        members::read(document, solution[0].name, solution, options, &|list, options| {
            plain::read(document, list, options)
        })
    };
    match all.is_empty() {
        true => plain::read(document, document.text, options),
        false => members::solutions(&all).map(read).flatten_ok().collect(),
    }
}
