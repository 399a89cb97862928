//! Instances, lists of blocked cells, and whatever else a file may claim.

use itertools::Itertools;
use queens_core::{Proof, Shape};

use crate::dialect::{self, instance};
use crate::document::Document;
use crate::error::{Refusal, Result};
use crate::options::ReadOptions;
use crate::reading::{BoardReading, Form};
use crate::syntax::names::{means_queens, words};

/// What a file offers to be checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Claim {
    /// Queens, with any blocked cells that the file has beside them. There is at least one.
    Boards(Vec<BoardReading>),
    /// A proof that an instance has no solution, or why it is too damaged to be one.
    Proof(Result<Proof, String>),
}

pub(crate) fn claim(document: Document<'_>, options: &ReadOptions) -> Result<Claim> {
    let has = |key: &str| document.text.contains(&format!("\"{key}\""));
    let is_object = document.text.trim_start().starts_with('{');
    if is_object
        && (has("sums")
            || has("differences")
            || ["pins", "blocked", "columns"].into_iter().all(has))
    {
        return Ok(Claim::Proof(
            serde_json::from_str(document.text).map_err(|error| error.to_string()),
        ));
    }
    let boards = dialect::read(document, options).or_else(|refusal| {
        let has_both =
            |board: &BoardReading| !board.blocked.is_empty() && board.queens.cells().len() > 0;
        let read = |shape| {
            let options = ReadOptions { shape: options.shape.or(Some(shape)), ..options.clone() };
            dialect::read(document, &of_instance(&options)).ok()
        };
        let with_blocked =
            refusal.is_final.then(|| read(Shape::Board).or_else(|| read(Shape::Cube)));
        with_blocked.flatten().filter(|boards| boards.iter().all(has_both)).ok_or(refusal)
    });
    boards.map(Claim::Boards)
}

fn of_instance(options: &ReadOptions) -> ReadOptions {
    let shape = options.shape.or(Some(Shape::Board));
    ReadOptions { instance: true, pins: true, shape, ..options.clone() }
}

pub(crate) fn instance(document: Document<'_>, options: &ReadOptions) -> Result<BoardReading> {
    let read =
        |n| instance::only(dialect::read(document, &ReadOptions { n, ..of_instance(options) })?);
    let mut instance = read(options.n)?;
    let has_pins = instance.queens.cells().len() > 0;
    if options.all_blocked {
        // These forms say that their cells are queens.
        let are_queens =
            has_pins && matches!(instance.form, Form::Facts | Form::Essence | Form::Fen);
        return if are_queens {
            Err(instance::has_queens(&instance))
        } else {
            instance::into_blocked(instance)
        };
    }
    let is_bare_list = matches!(instance.form, Form::Coordinates | Form::Table)
        && has_pins
        && instance.blocked.is_empty()
        && !instance.is_solution()
        && !words(document.text).any(means_queens);
    if is_bare_list {
        // With a size, it is a whole instance in some contest's form, and those list either kind.
        if read(None).is_ok_and(|alone| !alone.is_permutation()) {
            return Err(Refusal::new(format!(
                "line {}: the cells could be pins or blocked cells; give the file as ‹pins› or as \
                 ‹blocked›, with {} as the size",
                instance.line,
                instance.queens.n()
            )));
        }
        instance = instance.noting(
            "the cells are taken for pins; if they are blocked, give the file as ‹blocked›".into(),
        );
    }
    let is_blocked = |pin: &_| instance.blocked.binary_search(pin).is_ok();
    if let Some(pin) = instance.queens.cells().find(is_blocked) {
        let first = instance.bases.first().map_or(0, |base| base.first());
        let pin = pin[..instance.queens.shape().dimensions()].iter().map(|at| at + first).join(",");
        return Err(Refusal::new(format!(
            "the pin {pin} is on a blocked cell; remove one of them"
        )));
    }
    Ok(instance)
}
