//! Turns the bytes of a file that a person saved into text.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Valid UTF-8 is borrowed.
///
/// Other bytes are taken for Windows-1252. That may garble a title, but the digits and
/// punctuation that carry the data are the same in every common code page.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let body = &bytes[mark_length.unwrap_or(0)..];
    let encoding = marked.or_else(|| unmarked_utf16(body)).unwrap_or(UTF_8);
    let text = match encoding.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) => text,
        None if encoding == UTF_8 => WINDOWS_1252.decode_without_bom_handling(body).0,
        // Each fault becomes U+FFFD, so the parser that meets it can name its line.
        None => encoding.decode_without_bom_handling(body).0,
    };
    match text.find('\0') {
        None => Ok(text),
        Some(offset) => Err(format!(
            "line {}: a zero byte, so this is not plain text; save it as text or CSV in UTF-8",
            line_at(&text, offset)
        )),
    }
}

/// The line, from 1, of the byte at `offset`. A line ends in LF, CRLF or CR.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + line_ends(text, 0..offset.min(text.len()))
}

/// The number of lines that end among these bytes of `text`.
pub(crate) fn line_ends(text: &str, among: Range<usize>) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |&at: &usize| match bytes[at] {
        b'\r' => bytes.get(at + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    among.filter(ends_line).count()
}

/// Recognises UTF-16 by the zero half of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes.chunks_exact(2).take(1024);
    let zeros = |half: usize| units.clone().filter(|unit| unit[half] == 0).count();
    let common = |half: usize| 2 * zeros(half) > units.len() && 2 * zeros(1 - half) < zeros(half);
    [UTF_16BE, UTF_16LE].into_iter().zip(0..).find(|&(_, half)| common(half)).map(|found| found.0)
}
