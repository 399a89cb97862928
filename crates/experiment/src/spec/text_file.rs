//! Small text files that people write: experiments and schedules.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result, usage};
use crate::options::values::Parsed;

const MAX_BYTES: u64 = 1 << 20;

/// `kind` says what the file should be, for the message that it is too large.
pub(super) fn read(path: &Path, kind: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::reading_input(path, error))?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(usage!("{}: {kind} can have at most 1 MiB", path.display()));
    }
    Ok(bytes)
}

/// The text, with plain line ends and without the marks that Windows puts at either end.
pub(super) fn decode(bytes: &[u8]) -> Parsed<String> {
    let text = queens_board_file::text::decode(bytes)?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
