//! Takes in the bytes of a file, and gives up on an endless one.

use std::io::Read;

use super::{BoardFileError, Result, mark};
use crate::text;

/// Room for N = 10⁸ as `columns`, `csv` or JSON.
const MAX_BYTES: u64 = 2 << 30;

/// How much is read before asking whether this can be a board at all.
const PROBE_BYTES: u64 = 1 << 20;

pub(super) fn read(source: impl Read) -> Result<Vec<u8>> {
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
    if source.limit() == 0 {
        let message = format!("the file is over the limit of {} GiB", MAX_BYTES >> 30);
        return Err(BoardFileError::Invalid(message));
    }
    Ok(bytes)
}
