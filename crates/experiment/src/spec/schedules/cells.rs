//! The cells and numbers of a table, as spreadsheets save them in any country.

use crate::options::values::Parsed;

/// Marks that only ever separate thousands.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\'', '’', '_'];

/// A line that is not blank.
pub(super) struct Row {
    /// From 1.
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
    /// Whether it began with `#`, `%` or `//`, which is left out of the cells.
    pub(super) is_comment: bool,
    text: String,
}

impl Row {
    pub(super) fn cell(&self, at: usize) -> &str {
        self.cells.get(at).map_or("", String::as_str)
    }

    pub(super) fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    pub(super) fn is_spaced(&self) -> bool {
        !self.text.contains([',', ';'])
    }

    /// The ways to cut it into names: as the data is, or after a caption such as `columns:` by a
    /// separator of its own.
    pub(super) fn splits(&self) -> impl Iterator<Item = Vec<String>> {
        let names = self.text.rsplit(':').next().unwrap_or_default();
        [self.cells.clone()].into_iter().chain([',', ';', ' '].map(|mark| split(names, mark)))
    }
}

/// The rows of `text`, and the mark between their cells; a space stands for any white space.
pub(super) fn rows(text: &str) -> (Vec<Row>, char) {
    let is_content = |line: &str| !line.starts_with("sep=") && line.contains(char::is_alphanumeric);
    let lines = text.lines().zip(1..).filter(|line| is_content(line.0.trim_matches('"')));
    // The last line is data, where the first may be a title. A comma may be part of a number.
    let last = lines
        .clone()
        .filter(|line| comment(line.0).is_none())
        .last()
        .map_or("", |line| line.0.trim());
    let separates = |&mark: &char| split(last, mark).iter().filter(|it| !it.is_empty()).count() > 1;
    let delimiter = ['\t', ';', '|', ','].into_iter().find(separates).unwrap_or(' ');
    let row = |(whole, line): (&str, _)| {
        // A spreadsheet may put the sign inside the quotes of the first cell.
        let text = comment(whole).map_or(whole.to_owned(), |rest| rest.replace('"', ""));
        Row { line, cells: split(&text, delimiter), is_comment: comment(whole).is_some(), text }
    };
    (lines.map(row).collect(), delimiter)
}

/// What follows the sign of a comment, unless that begins a spreadsheet's error such as `#N/A` or `#REF!`.
fn comment(line: &str) -> Option<&str> {
    let rest = line.trim_start().trim_start_matches('"');
    let rest = rest.strip_prefix(['#', '%']).or_else(|| rest.strip_prefix("//"))?;
    let word = rest.split([' ', '\t', ',', ';', '"']).next().unwrap_or(rest);
    let is_error = ["N/A", "NV"].contains(&word) || word.ends_with(['!', '?']);
    (!is_error).then_some(rest)
}

fn split(line: &str, delimiter: char) -> Vec<String> {
    let line = line.split(" #").next().unwrap_or(line);
    let (mut cells, mut is_quoted) = (vec![String::new()], false);
    for letter in line.chars() {
        match letter {
            '"' => is_quoted = !is_quoted,
            _ if !is_quoted
                && (letter == delimiter || delimiter == ' ' && letter.is_whitespace()) =>
            {
                cells.push(String::new());
            }
            _ => cells.last_mut().into_iter().for_each(|cell| cell.push(letter)),
        }
    }
    let cells = cells.iter().map(|cell| cell.trim().trim_start_matches(['=', '\'']).to_owned());
    cells.filter(|cell| delimiter != ' ' || !cell.is_empty()).collect()
}

/// The decimal mark that one of `cells` shows beyond doubt, as `0,5` does and `1,000` does not.
pub(super) fn decimal_mark<'a>(mut cells: impl Iterator<Item = &'a str>) -> Option<char> {
    cells.find_map(|cell| match ['.', ','].map(|mark| number_with(mark, cell)) {
        [Some(_), None] => Some('.'),
        [None, Some(_)] => Some(','),
        _ => None,
    })
}

/// Reads a cell with this decimal mark, or if that is not known, only if it makes no difference.
pub(super) fn number(cell: &str, decimal: Option<char>) -> Parsed<f64> {
    match (decimal, ['.', ','].map(|mark| number_with(decimal.unwrap_or(mark), cell))) {
        (_, [Some(a), Some(b)]) if a != b => {
            Err(format!("`{cell}` could be {a} or {b}; write numbers without thousands separators"))
        }
        (_, [Some(number), _] | [_, Some(number)]) => Ok(number),
        (Some(mark), _) if is_number(cell) => {
            Err(format!("`{cell}` does not use the decimal mark `{mark}` of the rest of the file"))
        }
        _ if cell.is_empty() => Err("a cell is empty".to_owned()),
        _ => Err(format!("`{cell}` is not a number")),
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    ['.', ','].into_iter().any(|mark| number_with(mark, cell).is_some())
}

fn number_with(decimal: char, cell: &str) -> Option<f64> {
    let cell = cell.replace('−', "-");
    let (whole, fraction) = cell.split_once(decimal).map_or((&*cell, None), |(a, b)| (a, Some(b)));
    let is_grouping = |mark| GROUPING.contains(&mark) || mark == '.' || mark == ',';
    let groups: Vec<&str> = whole.split(is_grouping).collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
    {
        let is_leading = (1..=3).contains(&first.len()) && !first.starts_with('0');
        let is_thousands = |group: &&str| group.len() == 3 && group.parse::<u16>().is_ok();
        (is_leading && rest.iter().all(is_thousands)).then_some(())?;
    }
    let text = groups.concat() + &fraction.map(|digits| format!(".{digits}")).unwrap_or_default();
    text.parse().ok().filter(|number: &f64| number.is_finite())
}
