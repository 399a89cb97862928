//! Named values, whatever their syntax: the members of a JSON object, or a solver's assignments.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use queens_core::Shape;

use super::instance;
use crate::document::{Document, quoted};
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::placement::stated::{check_shape, state_size};
use crate::placement::{Entries, series};
use crate::reading::{BoardReading, Form};
use crate::syntax::fields::tokens;
use crate::syntax::header::{Naming, select};
use crate::syntax::names::{means_blocked, means_size, rank_as_queens, split_axis};
use crate::syntax::number::whole;

#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub(super) name: &'a str,
    pub(super) value: &'a str,
    /// The numbering that the dialect gives a list of this name.
    pub(super) base: Option<Base>,
}

impl<'a> Member<'a> {
    pub(super) fn new(name: &'a str, value: &'a str) -> Self {
        Self { name, value: value.trim(), base: None }
    }

    pub(super) fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub(super) fn is_list(&self) -> bool {
        self.value.starts_with(['[', '{', '('])
    }
}

/// Cells under a name: one list, or a list for each axis, as `pin_rows` and `pin_cols` are.
struct Cells<'a> {
    member: Member<'a>,
    /// The name without its axis.
    stem: &'a str,
    axes: Option<(Vec<&'a str>, Naming)>,
}

impl<'a> Cells<'a> {
    fn among(members: &[Member<'a>]) -> impl Iterator<Item = Self> {
        let split = |member: &Member<'a>| split_axis(member.name).filter(|_| member.is_list());
        let lists: HashMap<_, _> =
            members.iter().filter_map(|it| Some((split(it)?, it.value))).collect();
        members.iter().filter_map(move |&member| {
            let parallel = split(&member).and_then(|(stem, _)| {
                let axes = select(std::array::from_fn(|axis| lists.get(&(stem, axis)).copied()))?;
                let place = axes.0.iter().position(|&list| std::ptr::eq(list, member.value))?;
                Some((place == 0).then_some(Self { member, stem, axes: Some(axes) }))
            });
            parallel.unwrap_or(Some(Self { member, stem: member.name, axes: None }))
        })
    }

    fn rank_as_queens(&self) -> Option<usize> {
        rank_as_queens(if self.stem.is_empty() { "cells" } else { self.stem })
    }

    fn is_filled(&self) -> bool {
        let Member { value, .. } = self.member;
        value.contains(char::is_alphanumeric)
            && (self.member.is_list() || tokens(value).nth(1).is_some())
    }

    /// Whether this may be more cells, under a name that is not understood.
    fn may_hold_cells(&self) -> bool {
        let Member { value, .. } = self.member;
        let is_nested = self.axes.is_some() || value[1..].contains(['[', '(', '{']);
        (is_nested && value.contains(|c: char| c.is_ascii_digit())) || means_blocked(value)
    }

    fn read(
        &self,
        document: Document<'a>,
        options: &ReadOptions,
        read_list: ListReader<'_, 'a>,
    ) -> Result<Vec<BoardReading>> {
        let Member { name, value, base } = self.member;
        let options = &ReadOptions { base: base.or(options.base), ..options.clone() };
        let Some((lists, naming)) = &self.axes else { return read_list(value, options) };
        let items = |list: &&'a str| {
            // pandas writes a column as `{"0": 1, "1": 3}`.
            let keyed = usize::from(list.starts_with('{') && list.contains(':'));
            let inside = list[1..].trim_end_matches([']', '}', ')']);
            tokens(inside).skip(keyed).step_by(1 + keyed).collect_vec()
        };
        let lists = lists.iter().map(items).collect_vec();
        let Ok(length) = lists.iter().map(Vec::len).all_equal_value() else {
            let lengths = lists.iter().map(Vec::len).join(" and ");
            let fault = format!("the lists of coordinates have {lengths} numbers; make them equal");
            return Err(document.refuse(name, fault));
        };
        let Some(&first) = lists[0].first() else { return read_list(value, options) };
        let number = |text| whole(text).map_err(|fault| document.refuse(text, fault));
        let texts = (0..length).flat_map(|at| lists.iter().map(move |list| list[at]));
        let values: &Vec<_> = &texts.map(number).try_collect()?;
        let walk = &|visit: &mut dyn FnMut(&'a str)| lists[0].iter().for_each(|&text| visit(text));
        let (form, naming, width) = (Form::Coordinates, *naming, lists.len());
        series::place_all(
            Entries { document, form, naming, width, values, first, walk, skipped: 0 },
            options,
        )
    }
}

/// Reads the text of a list.
pub(super) type ListReader<'r, 'a> = &'r dyn Fn(&'a str, &ReadOptions) -> Result<Vec<BoardReading>>;

/// What the `members` state about their lists: the size, the shape and the base.
pub(super) fn stated(
    document: Document<'_>,
    members: &[Member<'_>],
    options: &ReadOptions,
) -> Result<ReadOptions> {
    let mut options = options.clone();
    for member in members.iter().filter(|member| !member.is_list() && member.value != "null") {
        let value = member.value.trim_matches('"');
        let number = || whole(value).map_err(|fault| document.refuse(value, fault));
        // Beside `n`, `size` is that of something else.
        let is_other = !member.is("n") && members.iter().any(|other| other.is("n"));
        let is_likely =
            options.pins && !is_other && number().is_ok_and(|n| n as usize >= series::MIN_SIDE);
        if means_size(member.name, is_likely) && !(is_other && member.is("size")) {
            state_size(document, value, number()? as usize, &mut options)?;
        } else if member.is("base") {
            let base = number().map_or(value.to_owned(), |base| base.to_string()).parse();
            options.base = Some(base.map_err(|fault| document.refuse(value, fault))?);
        } else if let (true, Ok(shape)) = (member.is("problem"), value.parse::<Shape>()) {
            check_shape(document, value, shape, &options)?;
            options.shape = Some(shape);
        }
    }
    Ok(options)
}

/// Reads the board that `members` describe. They stand in `part` of the file.
pub(super) fn read<'a>(
    document: Document<'a>,
    part: &str,
    members: &[Member<'a>],
    options: &ReadOptions,
    read_list: ListReader<'_, 'a>,
) -> Result<Vec<BoardReading>> {
    let options = &stated(document, members, options)?;
    let read = |cells: &Cells<'a>, options: &ReadOptions| cells.read(document, options, read_list);
    let all = Cells::among(members).collect_vec();
    let (mut blocked, mut lists): (Vec<_>, Vec<_>) =
        all.iter().partition(|it| means_blocked(it.stem));
    blocked.retain(|cells| cells.is_filled());
    lists.retain(|cells| cells.member.is_list());
    let (mut named, unnamed): (Vec<_>, Vec<_>) =
        lists.into_iter().partition(|list| list.rank_as_queens().is_some());
    named.sort_by_key(|list| list.rank_as_queens());
    let (queens, others) = match (&named[..], &unnamed[..]) {
        ([queens, copies @ ..], _) => (Some(*queens), [copies, &unnamed].concat()),
        ([], [queens]) if blocked.is_empty() && !queens.member.value.starts_with('{') => {
            (Some(*queens), Vec::new())
        }
        _ => (None, unnamed),
    };
    let unread = |Cells { member, .. }: &Cells<'_>| {
        let fault = "may list more cells, and its meaning is not known; remove it, or rename it";
        Err(document.blame(member.name, fault))
    };

    if let Some(first) = blocked.first() {
        // `blocked_rows` alone may be whole rows.
        let is_half = first.axes.is_none() && split_axis(first.stem).is_some();
        let more = &blocked[usize::from(!is_half)..];
        let stray = others.iter().filter(|list| list.may_hold_cells()).chain(more).next();
        if let Some(stray) = stray.filter(|_| options.instance) {
            return unread(stray);
        }
        // Lists that have a base of their own need no second reading to find one.
        let own_base =
            first.member.base.filter(|_| queens.is_none_or(|it| it.member.base.is_some()));
        let options = &ReadOptions { base: own_base.or(options.base), ..options.clone() };
        let pins = queens.map(|queens| move |options: &ReadOptions| read(queens, options));
        let pins = pins.as_ref().map(|pins| pins as instance::Cells<'_>);
        return instance::join(
            document,
            first.member.name,
            pins,
            &|options| read(first, options),
            options,
        );
    }
    let Some(queens) = queens else {
        let fault = "there is no single list of queens here; put one under the name `queens`";
        return Err(document.refuse(part, fault));
    };
    let boards = read(queens, options)?;
    let is_full = boards.iter().all(|board| board.queens.is_full());
    let is_named = queens.rank_as_queens().is_some();
    if !is_full && !is_named && !options.all_blocked {
        return unread(queens);
    }
    for other in others {
        // A second list under a name for queens may be the same board in another form, or its pins.
        let is_another = |copy: Vec<BoardReading>| {
            copy[0].queens.is_full()
                && copy[0].queens.n() == boards[0].queens.n()
                && copy[0].queens != boards[0].queens
        };
        if other.rank_as_queens().is_some() && read(other, options).is_ok_and(is_another) {
            let [first, second] = [queens, other].map(|list| quoted(list.member.name));
            let fault = format!("{first} and {second} are different boards; remove one");
            return Err(document.refuse(other.member.name, fault));
        }
        if !is_full && other.may_hold_cells() {
            return unread(other);
        }
    }
    Ok(boards)
}

/// Cuts a solver's assignments into solutions: a name that comes again starts the next.
pub(super) fn solutions<'m, 'a>(
    members: &'m [Member<'a>],
) -> impl Iterator<Item = &'m [Member<'a>]> {
    let mut rest = members;
    std::iter::from_fn(move || {
        let mut names = HashSet::new();
        let end = rest.iter().position(|member| !names.insert(member.name)).unwrap_or(rest.len());
        let solution;
        (solution, rest) = rest.split_at(end);
        (!solution.is_empty()).then_some(solution)
    })
}
