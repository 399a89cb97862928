//! Grids, lists and tables: the forms that belong to no one program.

mod cuts;
mod data;
mod first_line;
mod grid;
mod heading;
mod layout;
mod legend;
mod list;
mod numbers;
mod preamble;
mod several;

use itertools::Itertools;
use queens_core::{Queens, Shape};

use crate::document::{Bookmark, Document};
use crate::error::{Refusal, Result};
use crate::options::ReadOptions;
use crate::placement::matrix::share_no_cell;
use crate::reading::{BoardReading, Form};
use crate::syntax::fields::tokens;
use crate::syntax::mark::{cells_in, is_marks};
use crate::syntax::names::{means_blocked, words};
use crate::syntax::prose::lines;

/// Reads `body`, which is the document or a list in it.
pub(crate) fn read<'a>(
    document: Document<'a>,
    body: &'a str,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let boards = read_boards_or_layers(document, body, options);
    // A table or a caption may set some cells apart in a way that is not understood.
    let may_be_mixed = |board: &BoardReading| {
        let is_partial = board.queens.shape() == Shape::Board || options.pins;
        is_partial && board.blocked.is_empty() && !board.is_permutation()
    };
    let is_in_doubt = match &boards {
        Ok(boards) => boards.iter().any(may_be_mixed),
        Err(refusal) => options.pins && !refusal.is_final,
    };
    match (is_in_doubt && !options.all_blocked)
        .then(|| words(body).find(|word| means_blocked(word)))
        .flatten()
    {
        None => boards,
        Some(word) => {
            let fault = "suggests that the file has blocked cells, which must not pass for queens; \
                         list them below a line `Blocked:` in an ‹instance›, or remove the word";
            Err(document.blame(word, fault).finally())
        }
    }
}

/// Reads `text`, which stands for `part` of the document, line for line.
pub(crate) fn read_rewritten(
    document: Document<'_>,
    part: &str,
    text: &str,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    read(document.rewritten(part, text, &Bookmark::default()), text, options)
}

/// N grids of side N are N boards, or the layers of a cube.
fn read_boards_or_layers<'a>(
    document: Document<'a>,
    body: &'a str,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let are_layers = |boards: &[BoardReading]| {
        let n = boards.len();
        n > 1 && boards.iter().all(|board| board.form == Form::Grid && board.queens.n() == n)
    };
    match (read_with_hashes(document, body, options), options.shape) {
        (Ok(boards), None) if are_layers(&boards) && share_no_cell(&boards) => {
            let n = boards.len();
            Err(Refusal::new(format!(
                "line {}: {n} grids of N = {n} may be boards, or the layers of a cube; pass \
                 ‹board› or ‹cube›",
                boards[0].line
            )))
        }
        (Err(refusal), Some(Shape::Cube)) => {
            let options = ReadOptions { shape: None, ..options.clone() };
            let layers = read_with_hashes(document, body, &options);
            let layers = layers.ok().filter(|boards| are_layers(boards)).ok_or(refusal)?;
            let cells = (0..)
                .zip(&layers)
                .flat_map(|(z, layer)| layer.queens.cells().map(move |[x, y, _]| [x, y, z]));
            let cube = Queens::new(Shape::Cube, layers.len(), cells.collect())?;
            let crossed = (0..)
                .zip(&layers)
                .flat_map(|(z, layer)| layer.blocked.iter().map(move |&[x, y, _]| [x, y, z]));
            let cube = BoardReading::new(cube, Form::Layers, layers[0].line);
            Ok(vec![BoardReading { blocked: crossed.sorted().collect(), ..cube }])
        }
        (boards, _) => boards,
    }
}

/// `#` starts a comment, except in a grid that is drawn with it.
fn read_with_hashes<'a>(
    document: Document<'a>,
    body: &'a str,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let is_drawn = |line: &&str| {
        line.contains('#')
            && is_marks(line)
            && line.contains(|c: char| !c.is_whitespace() && !"#-=*_+".contains(c))
    };
    let drawn = body.contains('#').then(|| lines(body).find(is_drawn)).flatten();
    let Some(drawn) = drawn else { return several::read(document, body, options) };
    let mut hashed = document;
    hashed.hash_is_cell = true;
    let refusal = match several::read(hashed, body, options) {
        Err(refusal) if !refusal.is_final => refusal,
        boards => return boards,
    };
    // With its `#`s cut off as comments, a damaged grid can leave a smaller one.
    let width: usize = tokens(drawn).filter_map(cells_in).sum();
    let is_stub = |board: &BoardReading| {
        board.queens.n() + 1 < width && (board.form == Form::Grid || board.queens.cells().len() < 2)
    };
    let plain = several::read(document, body, options);
    plain.ok().filter(|boards| !boards.iter().any(is_stub)).ok_or(refusal)
}
