//! The facts of answer set programming, `queen(1,2).`, and the output of clingo and DLV.

use itertools::Itertools;

use super::instance;
use super::opening::{opening, split_name};
use crate::document::Document;
use crate::error::{Refusal, Result};
use crate::options::{Base, ReadOptions};
use crate::placement::stated::{state_size, under_titles};
use crate::placement::{Entries, series};
use crate::reading::{BoardReading, Form, in_form};
use crate::syntax::header::Naming;
use crate::syntax::kind::Kind;
use crate::syntax::names::{axis_of, means_blocked, means_size, rank_as_queens, words};
use crate::syntax::prose::lines;
use crate::syntax::rows::{comment, holds_data, nesting};

/// These build lists in R and Python.
const CONSTRUCTORS: [&str; 4] = ["c", "array", "list", "tuple"];
/// Besides the axes, these range over the coordinates.
const DOMAINS: [&str; 5] = ["num", "number", "d", "index", "coord"];

type Boards = Result<Vec<BoardReading>>;

#[derive(Clone, Copy)]
struct Atom<'a> {
    text: &'a str,
    name: &'a str,
    arguments: &'a str,
}

impl<'a> Atom<'a> {
    /// The atom that `text` starts with, and the rest.
    fn split(text: &'a str) -> Option<(Self, &'a str)> {
        let (name, rest) = split_name(text).filter(|_| text.starts_with(char::is_lowercase))?;
        let rest = rest.strip_prefix('(')?;
        let (arguments, rest) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && !", .-;".contains(c))?);
        let rest = rest.strip_prefix(')').filter(|_| !arguments.is_empty())?;
        Some((Self { text: &text[..text.len() - rest.len()], name, arguments }, rest))
    }

    fn arity(&self) -> usize {
        self.arguments.split(',').count()
    }

    /// Whether this gives the size, as `n(8)` does, or coordinates, as `row(1..8)` does.
    fn is_extent(&self) -> bool {
        let name = self.name;
        self.arity() == 1
            && (means_size(name, true) || axis_of(name).is_some() || DOMAINS.contains(&name))
    }

    fn is_cell(&self) -> bool {
        matches!(self.arity(), 2 | 3) && !CONSTRUCTORS.contains(&self.name)
    }
}

/// The atoms of `text` in turn, and then whatever is no atom. `q(1,2;3,4)` is two.
fn atoms<'a>(text: &'a str) -> impl Iterator<Item = Result<Atom<'a>, &'a str>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let text = rest.trim_start_matches(|c: char| c.is_whitespace() || ".,;{}[]\"".contains(c));
        let atom = Atom::split(text);
        rest = atom.map_or("", |(_, rest)| rest);
        let pool = |atom: Atom<'a>| {
            atom.arguments.split(';').map(move |arguments| Atom { arguments, ..atom })
        };
        (!text.is_empty()).then(|| atom.map(|(atom, _)| pool(atom)).ok_or(text))
    })
    .flatten_ok()
}

fn uncommented(line: &str) -> &str {
    if comment(line).is_some() { &line[..0] } else { line.split('%').next().unwrap_or(line) }
}

pub(super) fn read(document: Document<'_>, options: &ReadOptions) -> Option<Boards> {
    let has_cell = |line| atoms(uncommented(line)).flatten().any(|atom| atom.is_cell());
    let is_other_data = |line| Kind::of(uncommented(line)).is_data();
    let is_facts = opening(document).any(has_cell) && !lines(document.text).any(is_other_data);
    is_facts.then(|| read_answers(document, options))
}

fn read_answers(document: Document<'_>, options: &ReadOptions) -> Boards {
    let (mut boards, mut model, mut prose) = (Vec::new(), Vec::new(), Vec::new());
    let mut finish = |model: &mut Vec<_>, prose: &mut Vec<_>| {
        boards.extend(under_titles(document, prose, options, |options| {
            place(document, model, options)
        })?);
        model.clear();
        prose.clear();
        Ok::<_, Refusal>(())
    };
    let mut heading = None;
    for line in lines(document.text) {
        let text = uncommented(line);
        if atoms(text).next().is_some_and(|atom| atom.is_ok()) {
            for atom in atoms(text) {
                model.push(atom.map_err(|odd| not_a_fact(document, odd))?);
            }
            continue;
        }
        if holds_data(text)
            || text.contains(":-")
            || text.bytes().map(nesting).sum::<isize>() != 0
            || has_pair(text)
        {
            return Err(not_a_fact(document, text));
        }
        if words(text).next().is_some_and(|word| word.eq_ignore_ascii_case("answer")) {
            match heading.replace(line) {
                _ if !model.is_empty() => finish(&mut model, &mut prose)?,
                Some(empty) => return Err(document.refuse(empty, "no queens in this answer")),
                None => {}
            }
        }
        prose.push(line);
    }
    if let Some(empty) = heading.filter(|_| model.is_empty()) {
        return Err(document.refuse(empty, "no queens in this answer"));
    }
    finish(&mut model, &mut prose)?;
    Ok(boards)
}

fn has_pair(text: &str) -> bool {
    text.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
}

fn not_a_fact(document: Document<'_>, text: &str) -> Refusal {
    let fault = "is not a fact such as `queen(1,2).`; mend it, or start a comment line with %";
    document.blame(text, fault)
}

/// Reads `text`, which is nothing but the atoms of one model.
pub(super) fn read_model(document: Document<'_>, text: &str, options: &ReadOptions) -> Boards {
    let model: Vec<_> = atoms(text).try_collect().map_err(|odd| not_a_fact(document, odd))?;
    if model.is_empty() {
        return Err(document.refuse(text, "no queens in this answer"));
    }
    place(document, &model, options)
}

fn place<'a>(document: Document<'a>, model: &[Atom<'a>], options: &ReadOptions) -> Boards {
    let options = &stated(document, model, options)?;
    let cells = || model.iter().filter(|atom| atom.is_cell());
    let blocked = cells().filter(|atom| means_blocked(atom.name)).collect_vec();
    let names =
        cells().map(|atom| atom.name).unique().filter(|name| !means_blocked(name)).collect_vec();
    let known = names
        .iter()
        .filter(|name| rank_as_queens(name).is_some())
        .min_by_key(|name| rank_as_queens(name));
    let name = known.or(names.iter().exactly_one().ok());
    let queens = cells().filter(|atom| Some(&atom.name) == name).collect_vec();
    let is_understood = |atom: &&Atom<'_>| {
        atom.is_extent()
            || (atom.is_cell() && (Some(&atom.name) == known || means_blocked(atom.name)))
    };
    // No other fact can change the verdict on a full board, but one could change an instance.
    let unknown = model.iter().find(|atom| !is_understood(atom)).map(|atom| {
        let fault = "has no known meaning; write a queen as `queen(ROW,COLUMN)`";
        document.blame(atom.text, fault)
    });

    let read_queens = |options: &ReadOptions| read_cells(document, &queens, options);
    let boards = match (blocked.first(), queens.first()) {
        (Some(first), queens) => {
            let pins = queens.map(|_| &read_queens as instance::Cells<'_>);
            instance::join(
                document,
                first.text,
                pins,
                &|options| read_cells(document, &blocked, options),
                options,
            )
        }
        (None, Some(_)) => read_queens(options),
        (None, None) => Err(document.refuse(model[0].text, "no queens among these facts")),
    };
    match (boards, unknown) {
        (Ok(boards), _)
            if boards.iter().all(|board| board.queens.is_full() && board.blocked.is_empty()) =>
        {
            Ok(boards)
        }
        (Err(refusal), _) if refusal.is_final || known.is_some() => Err(refusal),
        (_, Some(unknown)) => Err(unknown),
        (boards, None) => boards.map(|boards| in_form(boards, Form::Facts)),
    }
}

/// The size from `n(8).`, and the size and base from `row(1..8).` or `row(1). row(2).` and so on.
fn stated(
    document: Document<'_>,
    model: &[Atom<'_>],
    options: &ReadOptions,
) -> Result<ReadOptions> {
    let mut options = ReadOptions { usual_base: Some(Base::One), ..options.clone() };
    let extents = model.iter().filter(|atom| atom.is_extent());
    for first in extents.clone().unique_by(|atom| atom.name) {
        let atoms = extents.clone().filter(|atom| atom.name == first.name);
        let numbers = atoms
            .flat_map(|atom| atom.arguments.split(".."))
            .flat_map(|number| number.trim().parse::<u32>());
        let (n, base) = match numbers.minmax().into_option() {
            Some((low, high)) if low == high => {
                // A low number under a name such as `board` only tells one board from another.
                let is_size = means_size(first.name, high as usize >= series::MIN_SIDE);
                if is_size { (high as usize, options.base) } else { continue }
            }
            Some((0, high)) => (high as usize + 1, Some(Base::Zero)),
            Some((1, high)) => (high as usize, Some(Base::One)),
            _ => continue,
        };
        state_size(document, first.text, n, &mut options)?;
        options.base = base;
    }
    Ok(options)
}

fn read_cells<'a>(document: Document<'a>, atoms: &[&Atom<'a>], options: &ReadOptions) -> Boards {
    let width = atoms[0].arity();
    let mut values = Vec::with_capacity(atoms.len() * width);
    for atom in atoms {
        let numbers = atom.arguments.split(',').map(|number| number.trim().parse::<u32>());
        let before = values.len();
        values.extend(numbers.flatten());
        if atom.arity() != width || values.len() != before + width {
            let fault = format!("does not have {width} whole numbers; mend it");
            return Err(document.blame(atom.text, fault));
        }
    }
    let walk = &|visit: &mut dyn FnMut(&'a str)| atoms.iter().for_each(|atom| visit(atom.text));
    let (form, naming, first) = (Form::Facts, Naming::Clear, atoms[0].text);
    let entries =
        Entries { document, form, naming, width, values: &values, first, walk, skipped: 0 };
    series::place_all(entries, options)
}
