//! Board files at random: what is written is read back, and no input causes a panic.

mod common;

use common::{files_of, options, read, written};
use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use queens_board_file::Format;
use queens_core::{Cell, Queens, Shape};

fn all_cells(shape: Shape, n: usize) -> Vec<Cell> {
    let n = n as u32;
    let depth = if shape == Shape::Cube { n } else { 1 };
    itertools::iproduct!(0..n, 0..n, 0..depth).map(Cell::from).collect()
}

/// A queen in each row of a board, or on any N² cells of a cube.
fn full() -> impl Strategy<Value = Queens> {
    let boards = (1..14_u32)
        .prop_flat_map(|n| prop::collection::vec(0..n, n as usize))
        .prop_map(|columns| Queens::from_columns(columns).unwrap());
    let cubes = (1..6_usize).prop_flat_map(|n| {
        subsequence(all_cells(Shape::Cube, n), n * n)
            .prop_map(move |cells| Queens::new(Shape::Cube, n, cells).unwrap())
    });
    prop_oneof![boards, cubes]
}

fn partial() -> impl Strategy<Value = Queens> {
    (select(&[Shape::Board, Shape::Cube][..]), 1..7_usize).prop_flat_map(|(shape, n)| {
        subsequence(all_cells(shape, n), 0..=n)
            .prop_map(move |cells| Queens::new(shape, n, cells).unwrap())
    })
}

fn permutation() -> impl Strategy<Value = Vec<u32>> {
    (4..30_u32).prop_flat_map(|n| Just((0..n).collect_vec()).prop_shuffle())
}

fn encode(text: &str, utf16: Option<bool>) -> Vec<u8> {
    match utf16 {
        None => text.into(),
        Some(true) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Some(false) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    }
}

/// Pieces of board files, which reach further into the reader than random bytes do.
const PIECES: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "4294967295",
    "-1",
    "1.000",
    "0,1\n",
    "1 0 0",
    ",",
    ";",
    "|",
    " ",
    "\t",
    "\n",
    "\n",
    "\r",
    "\"",
    "'",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    ":",
    "=",
    "#",
    "//",
    ".",
    "Q",
    "x",
    "y",
    "-",
    "♛",
    "│",
    "é",
    "\u{a0}",
    "row",
    "col",
    "n",
    "b2",
    "np.int64(",
    "{\"queens\":",
];

fn any_options() -> impl Strategy<Value = &'static str> {
    select(&["", "0", "1", "3", "cube", "2 cube", "base=1", "pins", "pins 4 board base=0"][..])
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_written_is_read_back(queens in full()) {
        let known = format!("{} {}", queens.n(), queens.shape());
        // A permutation below a first line that could be its size or header is read as that.
        let has_permutation_below = queens.columns().is_some_and(|columns| {
            columns.len() > 4 && !columns.iter().all_unique() && columns[1..].iter().all_unique()
        });
        for file in files_of(&queens) {
            if !has_permutation_below {
                prop_assert_eq!(read(&file, ""), Ok(queens.clone()), "{}", file);
            }
            prop_assert_eq!(read(&file, &known), Ok(queens.clone()), "{}", file);
        }
    }

    #[test]
    fn pins_are_read_back(queens in partial()) {
        let known = format!("pins base=0 {} {}", queens.n(), queens.shape());
        for file in files_of(&queens) {
            prop_assert_eq!(read(&file, &known), Ok(queens.clone()), "{}", file);
        }
    }

    #[test]
    fn the_way_of_saving_changes_nothing(
        columns in permutation(),
        base in 0..2_u32,
        separator in select(&[",", ", ", ";", "\t", " ", " | "][..]),
        (before, after) in select(&[("", ""), ("\"", "\""), ("", ".0"), (" ", "e0")][..]),
        top in select(&["", "\u{feff}", "# note\n", "Résultat du 3 mai\n\n"][..]),
        swapped in any::<bool>(),
        line_end in select(&["\n", "\r\n", "\r", "\n\n"][..]),
        utf16 in any::<Option<bool>>(),
    ) {
        let mut file = top.to_owned();
        if swapped {
            file += &format!("Col{separator}ROW\n");
        }
        for (row, &column) in (0..).zip(&columns) {
            let pair = if swapped { [column, row] } else { [row, column] };
            file += &pair.map(|at| format!("{before}{}{after}", at + base)).join(separator);
            file += "\n";
        }
        let bytes = encode(&file.replace('\n', line_end), utf16);
        prop_assert_eq!(read(bytes, ""), Ok(Queens::from_columns(columns).unwrap()), "{}", file);
    }

    #[test]
    fn a_stray_letter_is_refused_with_its_line(
        columns in permutation(),
        format in select(&[Format::Board, Format::Columns, Format::Csv][..]),
        line in any::<prop::sample::Index>(),
    ) {
        let file = written(&Queens::from_columns(columns).unwrap(), format).unwrap();
        let mut lines = file.lines().map(String::from).collect_vec();
        let line = line.index(lines.len());
        lines[line].push('w');
        let error = read(lines.join("\n"), "").unwrap_err();
        prop_assert!(error.starts_with(&format!("line {}:", line + 1)), "{}", error);
    }

    #[test]
    fn any_bytes_give_queens_that_fit_or_a_message(
        bytes in prop_oneof![
            1 => any::<Vec<u8>>(),
            4 => prop::collection::vec(select(PIECES), 0..24).prop_map(|p| p.concat().into_bytes()),
        ],
        words in any_options(),
    ) {
        let known = options(words);
        match read(bytes, words) {
            Ok(queens) => {
                prop_assert!(known.n.is_none_or(|n| n == queens.n()));
                prop_assert!(known.shape.is_none_or(|shape| shape == queens.shape()));
            }
            Err(message) => prop_assert!(message.len() > 20, "{}", message),
        }
    }
}
