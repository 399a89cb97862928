//! Named values, whatever their syntax: the members of a JSON object, or a solver's assignments.

use itertools::Itertools;
use queens_core::Shape;

use super::instance;
use crate::document::{Document, quoted};
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::placement::stated::{check_shape, state_size};
use crate::reading::BoardReading;
use crate::syntax::fields::tokens;
use crate::syntax::number::whole;
use crate::syntax::prose::{means_blocked, rank_as_queens, words};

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

    fn is_blocked(&self) -> bool {
        let is_filled = self.value.contains(char::is_alphanumeric);
        words(self.name).any(means_blocked)
            && is_filled
            && (self.is_list() || tokens(self.value).nth(1).is_some())
    }

    /// Whether this may be more cells, under a name that is not understood.
    fn may_hold_cells(&self) -> bool {
        let is_nested = self.is_list() && self.value[1..].contains(['[', '(', '{']);
        (is_nested && self.value.contains(|c: char| c.is_ascii_digit()))
            || (self.is_list() && words(self.value).any(means_blocked))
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
        let is_size = ["n", "board_size", "boardSize"].iter().any(|name| member.is(name));
        // Beside `n`, `size` is that of something else.
        if is_size || (member.is("size") && !members.iter().any(|other| other.is("n"))) {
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
    let read = |member: &Member<'a>, options: &ReadOptions| {
        read_list(
            member.value,
            &ReadOptions { base: member.base.or(options.base), ..options.clone() },
        )
    };
    let (blocked, lists): (Vec<&Member<'a>>, Vec<_>) = members
        .iter()
        .filter(|member| {
            member.is_blocked() || (member.is_list() && !words(member.name).any(means_blocked))
        })
        .partition(|member| member.is_blocked());
    let (named, unnamed): (Vec<&Member<'a>>, Vec<_>) =
        lists.into_iter().partition(|list| rank_as_queens(list.name).is_some());
    let named = named.into_iter().sorted_by_key(|list| rank_as_queens(list.name)).collect_vec();
    let (queens, others) = match (&named[..], &unnamed[..]) {
        ([queens, copies @ ..], _) => (Some(*queens), [copies, &unnamed].concat()),
        ([], [queens]) if blocked.is_empty() && !queens.value.starts_with('{') => {
            (Some(*queens), Vec::new())
        }
        _ => (None, unnamed),
    };
    let unread = |member: &Member<'_>| {
        let fault = "may list more cells, and its meaning is not known; remove it, or rename it";
        Err(document.refuse(member.name, format!("{} {fault}", quoted(member.name))))
    };

    if let Some(first) = blocked.first() {
        let stray = others.iter().filter(|list| list.may_hold_cells()).chain(&blocked[1..]).next();
        if let Some(stray) = stray.filter(|_| options.instance) {
            return unread(stray);
        }
        // Lists that have a base of their own need no second reading to find one.
        let own_base = first.base.filter(|_| queens.is_none_or(|queens| queens.base.is_some()));
        let options = &ReadOptions { base: own_base.or(options.base), ..options.clone() };
        let pins = queens.map(|queens| move |options: &ReadOptions| read(queens, options));
        let pins = pins.as_ref().map(|pins| pins as instance::Cells<'_>);
        return instance::join(
            document,
            first.name,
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
    let is_named = rank_as_queens(queens.name).is_some();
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
        if rank_as_queens(other.name).is_some() && read(other, options).is_ok_and(is_another) {
            let [first, second] = [queens, other].map(|list| quoted(list.name));
            let fault = format!("{first} and {second} are different boards; remove one");
            return Err(document.refuse(other.name, fault));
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
        let mut names = std::collections::HashSet::new();
        let end = rest.iter().position(|member| !names.insert(member.name)).unwrap_or(rest.len());
        let solution;
        (solution, rest) = rest.split_at(end);
        (!solution.is_empty()).then_some(solution)
    })
}
