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
    let index = |name: &str| name.split_once('[')?.1.strip_suffix(']')?.parse::<u32>().ok();
    let is_shuffled = |list: &&str| !list.split(['<', ' ', '\n']).filter_map(index).is_sorted();
    if let Some(list) = document.text.split("<list>").skip(1).find(is_shuffled) {
        return Some(Err(document.refuse(list, "the variables are out of order; sort them")));
    }
    Some(answers.map(read).flatten_ok().try_collect().map(|boards| in_form(boards, Form::Xcsp)))
}
