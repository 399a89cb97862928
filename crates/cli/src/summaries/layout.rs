//! Columns and paragraphs for a terminal.

/// The width of a terminal that nobody has resized.
pub(super) const WIDTH: usize = 80;

#[derive(Clone)]
pub(super) struct Column {
    pub(super) title: String,
    pub(super) cells: Vec<String>,
    pub(super) is_numeric: bool,
}

impl Column {
    pub(super) fn text(title: &str, cells: impl Iterator<Item = String>) -> Self {
        Self { title: title.to_owned(), cells: cells.collect(), is_numeric: false }
    }

    pub(super) fn numbers(title: &str, cells: impl Iterator<Item = String>) -> Self {
        Self { is_numeric: true, ..Self::text(title, cells) }
    }

    /// Values that end in line with each other, each followed by its error.
    pub(super) fn estimates(title: &str, cells: impl Iterator<Item = [String; 2]>) -> Self {
        let cells: Vec<_> = cells.collect();
        let digits = widest(cells.iter().map(|[value, _]| value));
        let cell = |[value, error]: &[String; 2]| format!("{value:>digits$} {error}");
        Self::text(title, cells.iter().map(|parts| cell(parts).trim_end().to_owned()))
    }
}

/// The titles, and then a line for each row. A column with nothing in it is left out.
pub(super) fn table<'a>(columns: impl IntoIterator<Item = &'a Column>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for column in columns.into_iter().filter(|column| widest(&column.cells) > 0) {
        let width = widest(&column.cells).max(column.title.chars().count());
        lines.resize(1 + column.cells.len(), String::new());
        let cells = [&*column.title].into_iter().chain(column.cells.iter().map(String::as_str));
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &match column.is_numeric {
                true => format!("{cell:>width$}  "),
                false => format!("{cell:width$}  "),
            };
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

/// Pads the cells of rows that have no titles, and may differ in length.
pub(super) fn align(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| widest(rows.iter().filter_map(|row| row.get(column)));
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).filter(|cell| *cell.1 > 0);
        let padded: String = cells.map(|(cell, width)| format!("{cell:width$}   ")).collect();
        padded.trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// `text` after `lead`, with further lines indented as far.
pub(super) fn paragraph(lead: &str, text: &str) -> Vec<String> {
    let indent = " ".repeat(lead.chars().count());
    let options = textwrap::Options::new(WIDTH).initial_indent(lead).subsequent_indent(&indent);
    let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(Into::into).collect()
}

pub(super) fn fits(lines: &[String]) -> bool {
    widest(lines) <= WIDTH
}

fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> usize {
    texts.into_iter().map(|text| text.chars().count()).max().unwrap_or(0)
}
