//! Short ways to read a file and to say what should come of it.
#![allow(dead_code, reason = "each test file uses some of these")]

use std::io;

use itertools::Itertools;
use queens_board_file::{Format, ReadOptions, read_board, write_board};
use queens_core::{Queens, Shape};

/// Options from words such as `"pins 8 base=1 cube"`.
pub(crate) fn options(words: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for word in words.split_whitespace() {
        match (word, word.strip_prefix("base=")) {
            (_, Some(base)) => options.base = Some(base.parse().unwrap()),
            ("pins", _) => options.pins = true,
            ("header" | "no-header", _) => options.header = Some(word == "header"),
            ("board" | "cube", _) => options.shape = Some(word.parse().unwrap()),
            _ => options.n = Some(word.parse().unwrap()),
        }
    }
    options
}

pub(crate) fn read(file: impl AsRef<[u8]>, words: &str) -> Result<Queens, String> {
    read_board(file.as_ref(), &options(words)).map_err(|error| error.to_string())
}

pub(crate) fn board(n: usize, cells: &[[u32; 2]]) -> Queens {
    let cells = cells.iter().map(|&[row, column]| [row, column, 0]).collect();
    Queens::new(Shape::Board, n, cells).unwrap()
}

/// A solution that differs from its transpose and from its mirror images.
pub(crate) fn four() -> Queens {
    Queens::from_columns(vec![1, 3, 0, 2]).unwrap()
}

#[track_caller]
pub(crate) fn assert_all_read_as(expected: &Queens, words: &str, files: &[&str]) {
    let misread = files
        .iter()
        .map(|file| (file, read(file, words)))
        .filter(|(_, result)| result.as_ref() != Ok(expected))
        .map(|(file, result)| format!("{file:?}: {result:?}"))
        .join("\n");
    assert!(misread.is_empty(), "{misread}");
}

/// Each case is a file, the options, and a part of the message.
#[track_caller]
pub(crate) fn assert_all_refused(cases: &[(&str, &str, &str)]) {
    let missed = cases
        .iter()
        .map(|&(file, words, part)| (file, part, read(file, words)))
        .filter(|(_, part, result)| !result.as_ref().is_err_and(|error| error.contains(part)))
        .map(|(file, part, result)| format!("{file:?}: wanted {part:?}, got {result:?}"))
        .join("\n");
    assert!(missed.is_empty(), "{missed}");
}

pub(crate) fn written(queens: &Queens, format: Format) -> io::Result<String> {
    let mut bytes = Vec::new();
    write_board(queens, format, &mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap())
}

/// Every file that the product writes for `queens`.
pub(crate) fn files_of(queens: &Queens) -> Vec<String> {
    let shape = queens.shape();
    let cells = queens.cells().map(|cell| cell[..shape.dimensions()].to_vec()).collect_vec();
    let json = serde_json::json!({
        "n": queens.n(), "status": "best", "problem": shape, "queens": cells,
    });
    let formats = [Format::Columns, Format::Csv, Format::Board];
    let formats = &formats[..if queens.n() <= 1000 { 3 } else { 2 }];
    let files = formats.iter().filter_map(|&format| written(queens, format).ok());
    files.chain([json.to_string()]).collect()
}
