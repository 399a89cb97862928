//! Cuts a row into fields.

/// What stands between the fields of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    /// One ASCII character. Two together enclose an empty field.
    Byte(u8),
    /// Any run of white space, colons and equals signs.
    Space,
}

impl Separator {
    /// The separator of `row`. The comma comes last, for it also serves in prose and in decimals.
    pub(crate) fn of(row: &str) -> Self {
        let row = without_enclosing_quotes(row);
        let [mut semicolon, mut bar, mut tab, mut comma, mut in_quotes] = [false; 5];
        for byte in row.bytes() {
            match byte {
                b'"' => in_quotes = !in_quotes,
                _ if in_quotes => {}
                b';' => semicolon = true,
                b'|' => bar = true,
                b'\t' => tab = true,
                b',' => comma = true,
                _ => {}
            }
        }
        let tabs_only_align = || match row.trim() {
            inner if inner.contains('\t') => inner.contains(",\t"),
            inner => inner.contains([' ', ',']),
        };
        match () {
            () if semicolon => Self::Byte(b';'),
            () if bar => Self::Byte(b'|'),
            () if tab && !tabs_only_align() => Self::Byte(b'\t'),
            () if comma => Self::Byte(b','),
            () => Self::Space,
        }
    }

    /// The fields of `row`, without their quotes and padding.
    pub(crate) fn split(self, row: &str) -> Fields<'_> {
        let mut row = without_enclosing_quotes(row);
        if self == Self::Byte(b'|') {
            // Markdown's outer bars are a frame, not separators.
            let framed = row.trim().strip_prefix('|').and_then(|row| row.strip_suffix('|'));
            row = framed.unwrap_or(row);
        }
        Fields { rest: Some(row), separator: self }
    }
}

/// The fields of a row, in order.
#[derive(Clone)]
pub(crate) struct Fields<'a> {
    rest: Option<&'a str>,
    separator: Separator,
}

impl<'a> Iterator for Fields<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let mut rest = self.rest.take()?;
        if self.separator == Separator::Space {
            rest = Some(rest.trim_start_matches(is_space)).filter(|rest| !rest.is_empty())?;
        }
        let mut in_quotes = false;
        let end = rest.char_indices().find(|&(_, symbol)| {
            in_quotes ^= symbol == '"';
            !in_quotes
                && match self.separator {
                    Separator::Byte(byte) => symbol == char::from(byte),
                    Separator::Space => is_space(symbol),
                }
        });
        self.rest = end.map(|(at, separator)| &rest[at + separator.len_utf8()..]);
        Some(end.map_or(rest, |(at, _)| &rest[..at]).trim_matches(is_padding))
    }
}

/// The fields of `row`, by its own separator.
pub(crate) fn fields(row: &str) -> Fields<'_> {
    Separator::of(row).split(row)
}

/// The fields of `row` that are not empty.
pub(crate) fn filled(row: &str) -> impl Iterator<Item = &str> + Clone {
    fields(row).filter(|field| !field.is_empty())
}

/// The words and numbers of `row`, whatever separates them.
pub(crate) fn tokens(row: &str) -> impl Iterator<Item = &str> + Clone {
    row.split(|c| is_space(c) || is_padding(c) || matches!(c, ',' | ';' | '|' | '│' | '║'))
        .filter(|token| !token.is_empty())
}

/// A spreadsheet quotes a whole row that was pasted into one cell.
fn without_enclosing_quotes(row: &str) -> &str {
    let inner = row.strip_prefix('"').and_then(|row| row.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(row)
}

fn is_space(symbol: char) -> bool {
    symbol.is_whitespace() || matches!(symbol, ':' | '=')
}

fn is_padding(symbol: char) -> bool {
    symbol.is_whitespace()
        || matches!(symbol, '"' | '\'' | '`' | '“' | '”' | '‘' | '’' | '\u{200b}' | '\u{feff}')
        || matches!(symbol, '\u{fe0e}' | '\u{fe0f}')
}
