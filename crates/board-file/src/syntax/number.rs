//! Reads one field as a number or a chess square.

use crate::document::quoted;

/// Reads `3`, `+3`, `3.0`, `3,0`, `3e0` or `np.int64(3)`.
pub(crate) fn whole(field: &str) -> Result<u32, String> {
    if let Ok(number) = field.parse() {
        return Ok(number);
    }
    let fault = match real(field) {
        None if field.is_empty() => return Err("a number is missing; fill it in".into()),
        None => "is not a number; mend it, or start a comment line with #",
        Some(number) if number < 0.0 => {
            "is negative; coordinates count from 0 or 1, and a partial board is `row,col` lines, \
             or with ‹queens› a line of columns with -1 in the empty rows"
        }
        Some(number) if number > f64::from(u32::MAX) => "is too large for a coordinate",
        Some(number) if number.fract() != 0.0 => {
            "is not a whole number; write coordinates without fractions or thousands separators"
        }
        Some(number) => return Ok(number as u32),
    };
    Err(format!("{} {fault}", quoted(field)))
}

/// Whether `field` is meant as a number, even one that is no coordinate.
pub(crate) fn is_number(field: &str) -> bool {
    field.parse::<u32>().is_ok() || real(field).is_some()
}

/// Whether `field` is like `1.000`: one to some people, and a thousand to others.
pub(crate) fn may_be_thousands(field: &str) -> bool {
    matches!(field.as_bytes(), [b'1'..=b'9', .., b'.', b'0', b'0', b'0'])
}

/// The digits of a row that is one run of them.
pub(crate) fn digits(row: &str) -> Option<&str> {
    let run = row.trim_matches(|c: char| c.is_whitespace() || "\"',;".contains(c));
    (!run.is_empty() && run.bytes().all(|byte| byte.is_ascii_digit())).then_some(run)
}

pub(crate) fn real(field: &str) -> Option<f64> {
    let field = numpy_scalar(field).unwrap_or(field);
    let field = field.strip_suffix(",0").or_else(|| field.strip_suffix(",00")).unwrap_or(field);
    // Rust also parses `inf` and `nan`.
    field.parse().ok().filter(|_| field.contains(|c: char| c.is_ascii_digit()))
}

fn numpy_scalar(field: &str) -> Option<&str> {
    let (kind, value) = field.strip_suffix(')')?.split_once('(')?;
    (kind.starts_with("np.") || kind.starts_with("numpy.")).then_some(value)
}

/// Reads a chess square such as `b4` as `[rank, file]`, both from 1.
pub(crate) fn square(field: &str) -> Option<[u32; 2]> {
    // `Qb4` names the piece as well.
    let named = field.strip_prefix('Q').filter(|rest| rest.starts_with(char::is_alphabetic));
    let (file, rank) = named.unwrap_or(field).split_at_checked(1)?;
    let file = file.bytes().next().filter(u8::is_ascii_alphabetic)?.to_ascii_lowercase();
    let rank = rank.parse().ok().filter(|&rank| rank > 0)?;
    Some([rank, u32::from(file - b'a') + 1])
}
