//! Cuts a text into rows: its lines, or its innermost brackets.

use super::kind::{Kind, carries_data};
use super::mark::is_marks;
use crate::document::{Document, quoted};
use crate::error::Result;

/// The rows of a text, without comments. A clone looks ahead.
#[derive(Clone)]
pub(crate) struct Rows<'a> {
    document: Document<'a>,
    rest: &'a str,
    cut: Cut,
    /// The brackets now open, each as the text from it on.
    open: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Lines,
    Brackets,
    At(char),
}

/// `array([[0, 1]])` needs three.
const MAX_DEPTH: usize = 16;

impl<'a> Rows<'a> {
    /// A row is a line.
    pub(crate) fn lines(document: Document<'a>, text: &'a str) -> Self {
        Self { document, rest: text, cut: Cut::Lines, open: Vec::new() }
    }

    /// A row is the inside of an innermost bracket, which may wrap over lines.
    pub(crate) fn brackets(document: Document<'a>, text: &'a str) -> Self {
        Self { cut: Cut::Brackets, ..Self::lines(document, text) }
    }

    /// A row ends at each `separator`.
    pub(crate) fn pieces(document: Document<'a>, text: &'a str, separator: char) -> Self {
        Self { cut: Cut::At(separator), ..Self::lines(document, text) }
    }

    /// The text not yet read.
    pub(crate) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(crate) fn are_lines(&self) -> bool {
        self.cut == Cut::Lines
    }

    pub(crate) fn in_brackets(&self) -> bool {
        self.cut == Cut::Brackets
    }

    /// Whether the last row was an item of an enclosing list, as in `[[4, 1]]`.
    pub(crate) fn is_nested(&self) -> bool {
        self.open.last().is_some_and(|bracket| bracket.starts_with(['[', '{']))
    }

    /// Takes the text before `end`, and drops the one-byte separator there.
    fn take_until(&mut self, end: Option<usize>) -> &'a str {
        let (taken, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest.get(1..).unwrap_or(rest);
        taken
    }

    fn next_line(&mut self) -> &'a str {
        content(self.document, self.take_until(line_end(self.rest)))
    }

    fn next_bracket(&mut self) -> Result<Option<&'a str>> {
        let mut starts_line = false;
        while !self.rest.is_empty() {
            let stop = find_bracket(self.rest, true).filter(|_| comment(self.rest).is_none());
            let (loose, from_stop) = self.rest.split_at(stop.unwrap_or(self.rest.len()));
            match from_stop.bytes().next() {
                Some(b'(' | b'[' | b'{') => {
                    // A line may number its item, as in `1. (0, 4)`.
                    if !(self.open.is_empty() && is_label(loose)) {
                        self.check_loose(loose)?;
                    }
                    if let Some(row) = self.enter(from_stop)? {
                        return Ok(Some(row));
                    }
                    starts_line = false;
                }
                Some(b')' | b']' | b'}') => {
                    self.check_loose(loose)?;
                    self.leave(from_stop)?;
                    starts_line = false;
                }
                _ => {
                    let line = self.next_line();
                    self.check_loose(line)?;
                    if starts_line && self.open.is_empty() && !line.is_empty() {
                        return Ok(Some(line));
                    }
                    starts_line = true;
                }
            }
        }
        match self.open.pop() {
            None => Ok(None),
            Some(bracket) => Err(self.document.refuse(
                bracket,
                format!("this {} is never closed; is the file cut short?", quoted(&bracket[..1])),
            )),
        }
    }

    /// Passes an opening bracket, and gives its inside if it is an innermost one.
    fn enter(&mut self, bracket: &'a str) -> Result<Option<&'a str>> {
        if self.open.len() == MAX_DEPTH {
            let fault = format!("brackets nest more than {MAX_DEPTH} deep");
            return Err(self.document.refuse(bracket, fault));
        }
        self.open.push(bracket);
        self.rest = &bracket[1..];
        match find_bracket(self.rest, false).map(|at| self.rest.split_at(at)) {
            Some((inside, close)) if close.starts_with([')', ']', '}']) => {
                self.leave(close).map(|()| Some(inside))
            }
            Some(_) => Ok(None),
            None => {
                self.rest = &self.rest[self.rest.len()..];
                Ok(None)
            }
        }
    }

    fn leave(&mut self, bracket: &'a str) -> Result<()> {
        self.rest = &bracket[1..];
        match (self.open.pop().map(|open| open.as_bytes()[0]), bracket.as_bytes()[0]) {
            (Some(b'('), b')') | (Some(b'['), b']') | (Some(b'{'), b'}') => Ok(()),
            _ => {
                let fault = format!("{} has no matching bracket; mend it", quoted(&bracket[..1]));
                Err(self.document.refuse(bracket, fault))
            }
        }
    }

    /// Text between brackets may be `array` or `dtype=int32`, but not data, nor NumPy's `...`.
    fn check_loose(&self, loose: &str) -> Result<()> {
        let numeric = loose.contains(|c: char| c.is_ascii_digit());
        let in_list = self.open.last().is_some_and(|bracket| bracket.starts_with('['));
        let is_data =
            numeric && (in_list || !loose.contains(char::is_alphabetic) || carries_data(loose));
        if is_data || loose.contains("...,") {
            let fault = "lacks the brackets of the other entries";
            return Err(self.document.blame(loose, fault));
        }
        Ok(())
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<&'a str>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.cut {
            Cut::Brackets => {
                let row = self.next_bracket();
                if row.is_err() {
                    self.rest = &self.rest[self.rest.len()..];
                    self.open.clear();
                }
                row.transpose()
            }
            _ if self.rest.is_empty() => None,
            Cut::Lines => Some(Ok(self.next_line())),
            Cut::At(separator) => Some(Ok(self.take_until(self.rest.find(separator)))),
        }
    }
}

/// The words of the comment that `text` starts with, if it does.
pub(crate) fn comment(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '\t']);
    let words = text.strip_prefix(['#', '%']).or_else(|| text.strip_prefix("//"))?;
    // A spreadsheet's error values stand where data is missing.
    let errors = ["N/A", "REF!", "VALUE!", "NUM!", "DIV/0!", "NAME?"];
    let is_error = errors.iter().any(|error| words.starts_with(error));
    (!is_error).then(|| &words[..line_end(words).unwrap_or(words.len())])
}

/// `line` without its comment.
pub(crate) fn content<'a>(document: Document<'_>, line: &'a str) -> &'a str {
    if document.hash_is_cell && is_marks(line) {
        return line;
    }
    if comment(line).is_some() {
        return &line[..0];
    }
    let starts_remark = |pair: &[u8]| matches!(pair, [b' ' | b'\t', b'#'] | b"//");
    let remark = line.as_bytes().windows(2).position(starts_remark);
    remark.map(|at| &line[..at]).filter(|kept| !kept.contains('"')).unwrap_or(line)
}

/// Whether the content of a line is data, has some beside a caption, or opens a list.
pub(crate) fn holds_data(content: &str) -> bool {
    let opens_tuple =
        |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || "('\"".contains(c));
    let opens_list = || {
        content.contains(['[', '{'])
            || (has_bracket(content) && content.split('(').skip(1).any(opens_tuple))
    };
    match Kind::of(content) {
        Kind::Text => opens_list() || carries_data(content),
        kind => kind.is_data(),
    }
}

/// How `byte` changes the depth of brackets.
pub(crate) fn nesting(byte: u8) -> isize {
    isize::from(matches!(byte, b'(' | b'[' | b'{'))
        - isize::from(matches!(byte, b')' | b']' | b'}'))
}

/// Splits `text`, which starts with a bracket, after the one that closes it.
pub(crate) fn split_group(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let close = text.bytes().position(|byte| {
        depth += nesting(byte);
        depth <= 0
    })?;
    (close > 0).then(|| text.split_at(close + 1))
}

/// Whether `line` has a bracket that may open a list.
pub(crate) fn has_bracket(line: &str) -> bool {
    find_bracket(line, true).is_some()
}

fn is_label(text: &str) -> bool {
    text.trim_end().ends_with(['.', ':'])
}

fn line_end(text: &str) -> Option<usize> {
    text.bytes().position(|byte| matches!(byte, b'\n' | b'\r'))
}

/// The next bracket, or line end if asked. Those of `np.int64(3)` and `row (0-based)` are text.
fn find_bracket(text: &str, or_line_end: bool) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'(' => match aside_length(&bytes[..at], &bytes[at..]) {
                Some(length) => at += length,
                None => return Some(at),
            },
            b')' | b'[' | b']' | b'{' | b'}' => return Some(at),
            b'\n' | b'\r' if or_line_end => return Some(at),
            _ => at += 1,
        }
    }
    None
}

/// The length of the parenthesis that starts `text`, if it is a lone token after a word.
fn aside_length(before: &[u8], text: &[u8]) -> Option<usize> {
    let before = before.strip_suffix(b" ").unwrap_or(before);
    before.last().filter(|byte| byte.is_ascii_alphanumeric())?;
    let in_token = |byte: &&u8| byte.is_ascii_alphanumeric() || b".+-".contains(byte);
    let close = 1 + text[1..].iter().take_while(in_token).count();
    (text.get(close) == Some(&b')')).then_some(close + 1)
}
