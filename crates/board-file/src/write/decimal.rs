//! Decimal digits, eight at a time. With `itoa`, spelling a large board took half as long as
//! solving it, because each number's few bytes were copied by a call.

const EIGHT_DIGITS: u32 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut at) = ([0; 10_000], 0);
    while at < 10_000 {
        table[at as usize] =
            (at / 1000) | (at / 100 % 10) << 8 | (at / 10 % 10) << 16 | (at % 10) << 24;
        at += 1;
    }
    table
};
/// The bytes that spelling one number may touch.
const ROOM: usize = 16;

/// Spells `number` at the start of `room`, and returns its length.
#[inline(always)]
fn spell(number: u32, room: &mut [u8; ROOM]) -> usize {
    if number < EIGHT_DIGITS {
        return spell_leading(number, room);
    }
    let length = spell_leading(number / EIGHT_DIGITS, room);
    room[length..][..8].copy_from_slice(&(digits(number % EIGHT_DIGITS) | ZEROS).to_le_bytes());
    length + 8
}

#[inline(always)]
fn spell_leading(number: u32, room: &mut [u8; ROOM]) -> usize {
    let digits = digits(number);
    let skipped = (digits | 1 << 56).trailing_zeros() as usize / 8;
    room[..8].copy_from_slice(&((digits | ZEROS) >> (8 * skipped)).to_le_bytes());
    8 - skipped
}

/// Appends each number, and `separator` after it.
#[inline(always)]
pub(super) fn push_decimals(text: &mut Vec<u8>, numbers: &[u32], separator: u8) {
    let mut end = text.len();
    text.resize(end + 11 * numbers.len() + ROOM, 0);
    let bytes = &mut text[..];
    for &number in numbers {
        let room = bytes[end..].first_chunk_mut().expect("a number has at most 10 digits");
        let length = spell(number, room);
        room[length % ROOM] = separator;
        end += length + 1;
    }
    text.truncate(end);
}

/// One digit in each byte, the first in the lowest.
#[inline(always)]
fn digits(number: u32) -> u64 {
    let [high, low] = [number / 10_000, number % 10_000].map(|group| FOUR_DIGITS[group as usize]);
    u64::from(high) | u64::from(low) << 32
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
            push_decimals(&mut text, &[number, 7], b' ');
            assert_eq!(text, format!("x{number} 7 ").as_bytes());
        }
    }
}
