//! The answers of XCSP3 solvers: `v <instantiation> … <values> 1 3 0 2 </values> …`.

use itertools::Itertools;

use crate::document::Document;
use crate::error::Result;
use crate::options::ReadOptions;
use crate::plain;
use crate::reading::{BoardReading, Form, in_form};

pub(super) fn read(
    document: Document<'_>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    let read = |answer: &str| {
        let (values, _) = answer.split_once("</values>").ok_or_else(|| {
            document.refuse(answer, "`<values>` is never closed; is the file cut short?")
        })?;
        // A solver starts each line of its answer with `v`.
        plain::read_rewritten(document, values, &format!("[{}]", values.replace('v', " ")), options)
    };
    let mut answers = document.text.split("<values>").skip(1).peekable();
    answers.peek()?;
    Some(answers.map(read).flatten_ok().try_collect().map(|boards| in_form(boards, Form::Xcsp)))
}
