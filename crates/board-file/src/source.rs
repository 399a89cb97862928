//! Takes in the bytes of a file, and gives up on an endless one.

use std::io::Read;

use crate::error::BoardFileError;
use crate::syntax::mark;
use crate::text;

/// Room for N = 10⁸ as `columns`, `csv` or JSON.
const MAX_BYTES: u64 = 2 << 30;

/// How much is read before asking whether this can be a board at all.
const PROBE_BYTES: u64 = 1 << 20;

/// Refuses a file of `bytes` bytes if it is too long, so that a caller who knows need not read it.
///
/// # Errors
/// When it is over 2 GiB.
pub fn check_length(bytes: u64) -> Result<(), BoardFileError> {
    if bytes > MAX_BYTES {
        let message = format!("the file is over the limit of {} GiB", MAX_BYTES >> 30);
        return Err(BoardFileError::Invalid(message));
    }
    Ok(())
}

pub(crate) fn read(source: impl Read) -> Result<Vec<u8>, BoardFileError> {
    let mut source = source.take(MAX_BYTES + 1);
    let mut bytes = Vec::new();
    if source.by_ref().take(PROBE_BYTES).read_to_end(&mut bytes)? < PROBE_BYTES as usize {
        return Ok(bytes);
    }
    let head = text::decode(&bytes).map_err(BoardFileError::Invalid)?;
    if !head.contains(|symbol: char| symbol.is_ascii_digit() || mark::is_symbol(symbol)) {
        let message = "the first MiB holds no number and no grid, so this is not a board file";
        return Err(BoardFileError::Invalid(message.into()));
    }
    source.read_to_end(&mut bytes)?;
    check_length(bytes.len() as u64)?;
    Ok(bytes)
}
