//! Plain lists under captions, one of which is for blocked cells: `blocked = [(2, 7)]`.

use itertools::Itertools;

use super::instance;
use crate::document::{Document, offset_in};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::plain;
use crate::reading::BoardReading;
use crate::syntax::kind::is_blank;
use crate::syntax::mark::is_marks;
use crate::syntax::names::{means_blocked, rank_as_queens, words};
use crate::syntax::prose::{lines, stated};
use crate::syntax::rows::{comment, content};

const FILLERS: [&str; 6] = ["cell", "cells", "squares", "fields", "positions", "list"];

struct Caption<'a> {
    line: &'a str,
    /// What follows the label on its line.
    rest: &'a str,
    is_blocked: bool,
}

impl<'a> Caption<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let text = comment(line).unwrap_or(line).trim_start();
        if !text.starts_with(char::is_alphabetic) {
            return None;
        }
        let (label, rest) = text.split_at(
            text.find(|c: char| !c.is_alphabetic() && !" _".contains(c)).unwrap_or(text.len()),
        );
        let first = words(label).next()?;
        let is_label = words(label)
            .skip(1)
            .all(|word| FILLERS.iter().any(|filler| filler.eq_ignore_ascii_case(word)))
            && (rest.is_empty() || rest.starts_with([':', '=', '[', '(', '{']));
        let rest = rest.trim_start_matches([':', '=']);
        // `blocked: none` heads no list.
        let is_blocked =
            is_label && means_blocked(first) && !rest.trim_start().starts_with(char::is_alphabetic);
        let is_caption =
            is_blocked || (is_label && rank_as_queens(first).is_some()) || stated(line).is_some();
        is_caption.then_some(Self { line, rest, is_blocked })
    }
}

pub(super) fn read(
    document: Document<'_>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    let text = document.text;
    if !text.contains(char::is_alphabetic) {
        return None;
    }
    let captions = lines(text).filter_map(Caption::of).collect_vec();
    let ends = captions.iter().skip(1).map(|next| document.offset(next.line)).chain([text.len()]);
    let sections =
        captions.iter().zip(ends).filter(|(caption, _)| caption.is_blocked).collect_vec();
    let list = |&(caption, end): &(&Caption<'_>, usize)| &text[offset_in(text, caption.rest)..end];
    let whole = |&(caption, end): &(&Caption<'_>, usize)| &text[offset_in(text, caption.line)..end];
    sections.first()?;

    let others = document.without(sections.iter().map(whole));
    let read = |part: &str, options: &_| plain::read_rewritten(document, text, part, options);
    let is_filled = |line| {
        let is_drawn = is_marks(line) && !is_blank(line);
        is_drawn
            || content(document, line)
                .contains(|c: char| !c.is_whitespace() && !"[](){};,".contains(c))
    };
    let has_cells = |section: &&_| lines(list(section)).any(is_filled);
    let Some(first) = sections.iter().find(has_cells) else { return Some(read(&others, options)) };
    let mut between = Vec::new();
    let mut from = 0;
    for section in &sections {
        between.push(&text[from..offset_in(text, list(section))]);
        from = section.1;
    }
    let blocked = document.without(between.into_iter().chain([&text[from..]]));
    let pins = |options: &ReadOptions| read(&others, options);
    Some(instance::join(
        document,
        first.0.line,
        Some(&pins),
        &|options| read(&blocked, options),
        options,
    ))
}
