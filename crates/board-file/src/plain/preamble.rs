//! Passes the titles and comments above the data, and finds the header among them.

use queens_core::{Queens, Shape};

use super::data::Data;
use crate::document::{Document, quoted};
use crate::error::{Refusal, Result};
use crate::options::ReadOptions;
use crate::syntax::fields::{Separator, fields, filled, tokens};
use crate::syntax::header::{self, Header, Naming};
use crate::syntax::kind::{Kind, carries_cell, carries_data, is_blank};
use crate::syntax::number::is_number;
use crate::syntax::prose;
use crate::syntax::rows::{self, Rows};

/// The most lines of titles and comments above the data.
const MAX_TITLES: usize = 1000;

const EXPECTED: &str = "write a grid of `.` and `Q`, a list of columns, or `row,col` lines";

/// Whether a title or footer can be passed without losing a queen. No count reveals a lost pin.
pub(super) fn is_prose(line: &str, options: &ReadOptions) -> bool {
    !carries_data(line) && !options.n.is_some_and(|n| options.pins && carries_cell(line, n))
}

/// What stands above the data.
#[derive(Clone)]
pub(super) struct Preamble<'a> {
    document: Document<'a>,
    titles: Vec<&'a str>,
    comments: Vec<&'a str>,
}

impl<'a> Preamble<'a> {
    pub(super) fn new(document: Document<'a>) -> Self {
        Self { document, titles: Vec::new(), comments: Vec::new() }
    }

    /// The lines of text that have not been taken for a size or a header.
    pub(super) fn titles(&self) -> &[&'a str] {
        &self.titles
    }

    /// Collects the lines of `body` down to its data, if it has any.
    pub(super) fn find_data(&mut self, body: &'a str) -> Result<Option<Data<'a>>> {
        let mut rows = Rows::lines(self.document, body);
        let mut padded = rows.clone();
        loop {
            let from = rows.clone();
            let Some(row) = rows.next().transpose()? else { return Ok(None) };
            let kind = Kind::of(row);
            if !rows.in_brackets() && self.opens_list(row, from.rest()) {
                rows = Rows::brackets(self.document, from.rest());
                padded = rows.clone();
            } else if self.starts_data(row, kind, &rows) {
                return Ok(Data::starting(from).map(|data| data.padded_from(padded)));
            } else if kind != Kind::Blank {
                self.titles.push(row);
                padded = rows.clone();
            } else {
                self.comments.extend(rows::comment(from.rest()));
            }
            if self.titles.len() + self.comments.len() > MAX_TITLES {
                let fault = format!("no queens in {MAX_TITLES} lines of text; {EXPECTED}");
                return Err(self.document.refuse(row, fault));
            }
        }
    }

    /// Whether the bracket in `line`, which starts `rest`, holds data and not a remark.
    fn opens_list(&self, line: &str, rest: &'a str) -> bool {
        if !rows::has_bracket(line) {
            return false;
        }
        let leads = line.trim_start().starts_with(['[', '(', '{']);
        match Rows::brackets(self.document, rest).next() {
            Some(Ok(inside)) if Kind::of(inside) == Kind::Text => {
                let numbers = tokens(inside).take(2).filter(|token| is_number(token)).count();
                numbers == 2 || (leads && inside.contains(|c: char| c.is_ascii_digit()))
            }
            Some(Ok(inside)) => leads || tokens(inside).nth(1).is_some() || line.contains('='),
            _ => leads || line.contains('['),
        }
    }

    fn starts_data(&self, row: &str, kind: Kind, below: &Rows<'a>) -> bool {
        let next = || below.clone().flatten().find(|row| !is_blank(row));
        let next_is = |kind| next().is_some_and(|row| Kind::of(row) == kind);
        match kind {
            Kind::Blank => false,
            // pandas heads unnamed columns `,0,1`, and people number the columns of a grid.
            Kind::Numbers if header::is_ruler(row) => {
                let inset = row.starts_with([',', ';', '\t', ' ', '|']) || row.starts_with("\"\"");
                let width = tokens(row).count();
                // `,0` might instead be a pair that has lost its first number.
                let from_zero = |row| tokens(row).next() == Some("0");
                let is_indexed = |next| {
                    tokens(next).count() == width + 1
                        && (width > 2 || (from_zero(row) && from_zero(next)))
                };
                !(next_is(Kind::Marks) || (inset && next().is_some_and(is_indexed)))
            }
            // `x` and `q1,q2` may be headers.
            Kind::Squares => !next_is(Kind::Numbers),
            Kind::Marks if row.trim().len() == 1 => !next_is(Kind::Numbers),
            Kind::Text => self.titles.last().is_some_and(|title| {
                Header::parse(title, row, None).is_some_and(|found| found.naming != Naming::Absent)
            }),
            _ => true,
        }
    }

    /// Refuses a title that has queens in it, and forgets those that only state the size.
    pub(super) fn check_titles(&mut self, options: &ReadOptions) -> Result<()> {
        self.titles.retain(|title| prose::stated(title).is_none() || carries_data(title));
        match self.titles.iter().find(|title| !is_prose(title, options) && !header::is_ruler(title))
        {
            None => Ok(()),
            Some(title) => {
                let fault = "has queens that are no part of the list below it; mend it, or start a \
                             comment line with #";
                Err(self.document.blame(title, fault))
            }
        }
    }

    /// Finds a list that shares its line with a caption: `Solution: 1 3 0 2`.
    pub(super) fn take_captioned_list(&mut self) -> Option<Data<'a>> {
        let (at, list) = self.titles.iter().enumerate().find_map(|(at, title)| {
            // A solver's answer starts with `v`.
            let answer = || title.split_once(' ').filter(|(caption, _)| *caption == "v");
            let (caption, list) = title.rsplit_once([':', '=']).or_else(answer)?;
            let is_list = Kind::of(list).is_data() && tokens(list).nth(3).is_some();
            (is_list && Kind::of(caption) == Kind::Text && !carries_data(caption))
                .then_some((at, list))
        })?;
        self.titles.remove(at);
        // The other titles stand on both sides of it, so none is its header.
        if self.titles.iter().any(|title| carries_data(title)) {
            return None;
        }
        self.titles.clear();
        Data::starting(Rows::lines(self.document, list))
    }

    /// Takes the header out of the titles. NumPy writes it as a comment.
    pub(super) fn header(
        &mut self,
        data: &Data<'a>,
        kind: Kind,
        options: &ReadOptions,
    ) -> Result<Option<Header>> {
        let parse = |title| Header::parse(title, data.first, data.second);
        let last = self.titles.last().copied();
        if let Some(header) = last.and_then(parse) {
            // What stands above a header is no damaged entry, whatever it looks like.
            self.titles.clear();
            return Ok(Some(header));
        }
        // The `,0` of a pandas series heads an index and a column, which are a pair as they are.
        self.titles.pop_if(|title| tokens(title).eq(["0"]));
        let comments = self.comments.iter().filter_map(|comment| comment.rsplit(':').next());
        let mut candidates = comments.chain(self.titles.iter().copied()).rev();
        let header =
            candidates.clone().find_map(|title| header::names_axes(title).then(|| parse(title))?);
        let is_bare_header = |title: &&str| header::names_axes(title) && filled(title).count() <= 3;
        // Two words with a space between are mostly a title, and a whole board may as well be turned.
        let would_turn = |title: &&str| {
            header::may_put_column_first(title, data.first)
                && (options.pins || Separator::of(title) != Separator::Space)
        };
        match last.filter(is_bare_header).or_else(|| candidates.find(would_turn)) {
            Some(title) if header.is_none() && kind == Kind::Numbers => {
                let fault = format!(
                    "does not fit the header {} on line {}; mend one of them, or name the fields `row` and `col`",
                    quoted(title),
                    self.document.line(title)
                );
                Err(self.document.blame(data.first, fault))
            }
            _ => Ok(header),
        }
    }

    /// A file without data is an empty list of pins, unless its text may be pins gone wrong.
    pub(super) fn read_nothing(&self, options: &ReadOptions) -> Result<Queens> {
        let has_digit = |title: &&&str| title.contains(|c: char| c.is_ascii_digit());
        let mut text = self.titles.iter().filter(|title| !header::names_axes(title));
        let headed = self.titles.last().is_some_and(|title| header::names_axes(title));
        let stray = text.clone().find(has_digit).or(text.next()).filter(|_| !headed);
        match (stray, options.n) {
            (None, Some(n)) if options.pins => {
                Ok(Queens::new(options.shape.unwrap_or(Shape::Board), n, Vec::new())?)
            }
            (None, _) => Err(Refusal::new(format!("no queens in the file; {EXPECTED}"))),
            (Some(title), _) => {
                let odd = fields(title).find(|field| !is_number(field)).unwrap_or(title);
                Err(self.document.refuse(odd, format!("cannot read {}; {EXPECTED}", quoted(odd))))
            }
        }
    }
}
