//! Decimal digits, eight at a time. With `itoa`, spelling a large board took half as long as
//! solving it, because each number's few bytes were copied by a call.

const EIGHT_DIGITS: u32 = 100_000_000;

#[inline(always)]
pub(super) fn push_decimal(text: &mut Vec<u8>, number: u32) {
    let (high, low) = (number / EIGHT_DIGITS, number % EIGHT_DIGITS);
    let leading = digits(if high > 0 { high } else { low });
    push_digits(text, leading, (leading.trailing_zeros() as usize / 8).min(7));
    if high > 0 {
        push_digits(text, digits(low), 0);
    }
}

#[inline(always)]
fn push_digits(text: &mut Vec<u8>, digits: u64, skipped: usize) {
    let spelled = (digits | u64::from_le_bytes([b'0'; 8])) >> (8 * skipped);
    text.extend_from_slice(&spelled.to_le_bytes());
    text.truncate(text.len() - skipped);
}

/// One digit in each byte, the first in the lowest. Each round halves all the groups at once,
/// dividing by 100 as 10486 / 2^20 and by 10 as 103 / 2^10.
#[inline(always)]
fn digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_spelled_as_the_standard_library_spells_them() {
        let every_group =
            (0..10_000).flat_map(|group| [1, 10_000, 10_001, 429_539].map(|times| group * times));
        for number in every_group.chain([EIGHT_DIGITS, EIGHT_DIGITS + 1, u32::MAX]) {
            let mut text = b"x".to_vec();
            push_decimal(&mut text, number);
            assert_eq!(text, format!("x{number}").as_bytes());
        }
    }
}
