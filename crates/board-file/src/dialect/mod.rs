//! What other programs write. Each reader returns `None` for a text that is not in its dialect.

mod captions;
mod diagonals;
mod essence;
mod facts;
mod fen;
mod gaps;
pub(crate) mod instance;
mod json;
mod members;
mod minizinc;
mod opening;
mod r;
mod xcsp;

use crate::document::Document;
use crate::error::Result;
use crate::options::ReadOptions;
use crate::plain;
use crate::reading::BoardReading;

type Reader = fn(Document<'_>, &ReadOptions) -> Option<Result<Vec<BoardReading>>>;

const READERS: [Reader; 10] = [
    gaps::read,
    json::read,
    xcsp::read,
    essence::read,
    diagonals::read,
    minizinc::read,
    facts::read,
    fen::read,
    r::read,
    captions::read,
];

pub(crate) fn read(document: Document<'_>, options: &ReadOptions) -> Result<Vec<BoardReading>> {
    let boards = READERS.iter().find_map(|read| read(document, options));
    boards.unwrap_or_else(|| plain::read(document, document.text, options))
}
