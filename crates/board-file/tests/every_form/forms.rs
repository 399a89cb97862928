//! Writes boards as people and other programs do. No code is shared with the reader.

use itertools::Itertools;

/// What shows where a board ends, and so what can be left of a damaged one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// The size is drawn or stated.
    Fixed,
    /// The number of columns.
    Columns,
    /// The number of pairs.
    Pairs,
}

pub(crate) struct Form {
    pub(crate) name: &'static str,
    pub(crate) extent: Extent,
    /// Writes the column of each row, given the number of the first row and column.
    pub(crate) write: fn(&[u32], u32) -> Option<String>,
    /// What may stand between two boards.
    pub(crate) between: &'static [&'static str],
}

const GAPS: &[&str] = &["\n", "\nAnother solution\n", "Next one:\n", "# next\n"];
const LINES: &[&str] = &["", "\n", "Another solution\n"];
const ALONE: &[&str] = &[];

fn list(columns: &[u32], base: u32, separator: &str) -> String {
    columns.iter().map(|column| column + base).join(separator)
}

fn pairs(columns: &[u32], base: u32, between: &str, pair: fn(u32, u32) -> String) -> String {
    (0..).zip(columns).map(|(row, column)| pair(row + base, column + base)).join(between)
}

fn csv(columns: &[u32], base: u32) -> String {
    pairs(columns, base, "", |row, column| format!("{row},{column}\n"))
}

fn rows(columns: &[u32], [queen, empty, between]: [&str; 3]) -> impl Iterator<Item = String> {
    let row = move |&column: &u32| {
        (0..columns.len() as u32).map(|at| if at == column { queen } else { empty }).join(between)
    };
    columns.iter().map(row)
}

fn grid(columns: &[u32], marks: [&str; 3]) -> Option<String> {
    Some(rows(columns, marks).join("\n") + "\n")
}

fn fen(columns: &[u32], _: u32) -> Option<String> {
    let gap = |cells: u32| if cells == 0 { String::new() } else { cells.to_string() };
    let rank =
        |&column: &u32| format!("{}Q{}", gap(column), gap(columns.len() as u32 - 1 - column));
    Some(columns.iter().map(rank).join("/") + " w - - 0 1\n")
}

fn r_vector(columns: &[u32], _: u32) -> Option<String> {
    let line = |(at, items): (usize, &[u32])| {
        format!("{:>4} {}\n", format!("[{}]", 7 * at + 1), list(items, 1, "  "))
    };
    Some(columns.chunks(7).enumerate().map(line).collect())
}

fn r_matrix(columns: &[u32], _: u32) -> Option<String> {
    let all = (0..columns.len() as u32).collect_vec();
    let block = |block: &[u32]| {
        let head = block.iter().map(|at| format!("[,{}]", at + 1)).join(" ");
        let cells = |column| block.iter().map(|at| u8::from(at == column)).join("    ");
        let rows =
            (1..).zip(columns).map(|(row, column)| format!("[{row},]    {}\n", cells(column)));
        format!("     {head}\n{}", rows.format(""))
    };
    Some(all.chunks(9).map(block).collect())
}

fn squares(columns: &[u32], _: u32) -> Option<String> {
    let square = |(row, &column): (usize, &u32)| {
        format!("{}{}", char::from(b'a' + column as u8), columns.len() - row)
    };
    (columns.len() <= 26).then(|| columns.iter().enumerate().map(square).join(" ") + "\n")
}

fn is_permutation(columns: &[u32]) -> bool {
    columns.iter().all_unique()
}

macro_rules! forms {
    ($($name:literal, $extent:ident, $between:expr, $write:expr;)+) => {
        &[$(Form { name: $name, extent: Extent::$extent, between: $between, write: $write }),+]
    };
}

#[rustfmt::skip]
pub(crate) const FORMS: &[Form] = forms! {
    "dots", Fixed, GAPS, |c, _| grid(c, ["Q", ".", ""]);
    "spaced dots", Fixed, GAPS, |c, _| grid(c, ["Q", ".", " "]);
    "hashes", Fixed, GAPS, |c, _| grid(c, ["Q", "#", " "]);
    "packed hashes", Fixed, GAPS, |c, _| grid(c, ["Q", "#", ""]);
    "dark on light", Fixed, GAPS, |c, _| grid(c, ["■", "□", " "]);
    "light on dark", Fixed, GAPS, |c, _| grid(c, ["⬜", "⬛", ""]);
    "crosses", Fixed, GAPS, |c, _| grid(c, ["X", "-", " "]);
    "bits", Fixed, GAPS, |c, _| grid(c, ["1", "0", " "]);
    "packed bits", Fixed, GAPS, |c, _| grid(c, ["1", "0", ""]);
    "spreadsheet", Fixed, GAPS, |c, _| grid(c, ["Q", "", ","]);
    "strings", Fixed, LINES, |c, _| Some(format!("[\"{}\"]\n", rows(c, ["Q", ".", ""]).join("\", \"")));
    "numpy matrix", Fixed, GAPS, |c, _| Some(format!("[[{}]]\n", rows(c, ["1", "0", " "]).join("]\n [")));
    "R matrix", Fixed, ALONE, r_matrix;
    "FEN", Fixed, LINES, fen;
    "MiniZinc", Fixed, &[""], |c, _| Some(format!("q = array1d(1..{}, [{}]);\n----------\n", c.len(), list(c, 1, ", ")));
    "JSON", Fixed, &[""], |c, b| {
        let queens = pairs(c, b, ", ", |r, c| format!("[{r}, {c}]"));
        Some(format!("{{\"n\": {}, \"base\": {b}.0, \"queens\": [{queens}]}}\n", c.len()))
    };
    "Essence", Fixed, &[""], |c, _| {
        let init = pairs(c, 0, ",\n", |r, c| format!("[{r}, {c}]"));
        Some(format!("letting n = {}\nletting init = [{init}]\n", c.len()))
    };
    "columns", Columns, GAPS, |c, b| Some(list(c, b, "\n") + "\n");
    "one line", Columns, LINES, |c, b| Some(list(c, b, " ") + "\n");
    "caption", Columns, LINES, |c, b| Some(format!("Solution: {}\n", list(c, b, " ")));
    "Python list", Columns, LINES, |c, b| Some(format!("[{}]\n", list(c, b, ", ")));
    "size and columns", Columns, &["\n"], |c, b| Some(format!("{}\n{}\n", c.len(), list(c, b, " ")));
    "digits", Columns, LINES, |c, b| (c.len() < 10 && is_permutation(c)).then(|| list(c, b, "") + "\n");
    "R", Columns, &["", "\n"], r_vector;
    "MiniZinc list", Columns, &[""], |c, _| Some(format!("q = [{}];\n----------\n", list(c, 1, ", ")));
    "csv", Pairs, GAPS, |c, b| Some(csv(c, b));
    "table", Pairs, LINES, |c, b| Some(format!("row,col\n{}", csv(c, b)));
    "pandas header", Pairs, ALONE, |c, _| Some(format!("0,1\n{}", csv(c, 0)));
    "size and pairs", Pairs, &["\n"], |c, _| Some(format!("{0} {0}\n{1}", c.len(), csv(c, 1).replace(',', " ")));
    "tuples", Pairs, LINES, |c, b| Some(format!("[{}]\n", pairs(c, b, ", ", |r, c| format!("({r}, {c})"))));
    "labels", Pairs, GAPS, |c, b| Some(pairs(c, b, "", |r, c| format!("row={r} col={c}\n")));
    "clingo", Pairs, &[""], |c, _| Some(format!("Answer: 1\n{}\n", pairs(c, 1, " ", |r, c| format!("queen({r},{c})"))));
    "facts", Pairs, ALONE, |c, _| Some(pairs(c, 1, "", |r, c| format!("queen({r},{c}).\n")));
    "squares", Pairs, LINES, squares;
};

/// The ways to write a cube with one queen above each cell, from its rows of heights.
pub(crate) fn cube_files(heights: &[Vec<u32>], base: u32) -> Vec<String> {
    let matrix =
        |separator, between| heights.iter().map(|row| list(row, base, separator)).join(between);
    let triple = |(x, row): (u32, &Vec<u32>)| {
        (base..).zip(row).map(|(y, z)| format!("{x},{y},{}\n", z + base)).join("")
    };
    let triples = (base..).zip(heights).map(triple).join("");
    let n = heights.len();
    vec![
        matrix(" ", "\n"),
        format!("[[{}]]", matrix(", ", "],\n [")),
        format!("[{}]", matrix(" ", "; ")),
        format!("{}\n{}", (0..n).join(","), matrix(",", "\n")),
        format!("{n}\n{}", matrix("\t", "\n")),
        format!("0,1,2\n{triples}"),
        format!("x,y,z\n{triples}"),
        triples,
    ]
}
