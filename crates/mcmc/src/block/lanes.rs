//! Random steps from generators that run side by side. This is the portable version, which the
//! vector ones must equal.

use std::array::from_fn;

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use super::choices::Choices;

/// The steps that are drawn at once.
pub(crate) const STEPS: usize = 256;
/// The 16-bit numbers in one word of every lane.
pub(super) const WIDTH: usize = 16;
/// A table of steps is this long, since an unrolled loop reads past the last.
pub(super) const PADDED: usize = STEPS + WIDTH;

/// Three times four of Doty-Humphrey's SFC64, a generator that NumPy offers too: for the high and the
/// low halves of the bits for a choice, and for the coins. It needs no multiplication, and its counter
/// keeps every period above 2^64.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Lanes {
    pub(super) words: [[[u64; 4]; 3]; 3],
    pub(super) counter: u64,
}

impl Lanes {
    pub(super) fn seeded(pcg: &mut Pcg64Mcg) -> Self {
        Self { words: from_fn(|_| from_fn(|_| from_fn(|_| pcg.next_u64()))), counter: 0 }
    }

    fn next(&mut self) -> [[u16; WIDTH]; 3] {
        self.counter = self.counter.wrapping_add(1);
        self.words.each_mut().map(|[a, b, c]| {
            let mut numbers = [0; WIDTH];
            for (lane, quarters) in numbers.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                let bits = a[lane].wrapping_add(b[lane]).wrapping_add(self.counter);
                a[lane] = b[lane] ^ b[lane] >> 11;
                b[lane] = c[lane].wrapping_add(c[lane] << 3);
                c[lane] = c[lane].rotate_left(24).wrapping_add(bits);
                *quarters = [0, 16, 32, 48].map(|shift| (bits >> shift) as u16);
            }
            numbers
        })
    }
}

/// What the lanes draw for a block.
#[derive(Clone, Debug, PartialEq)]
#[repr(align(32))]
pub(super) struct Steps {
    pub(super) numbers: [[u16; PADDED]; 2],
    /// The first 16 bits of each coin.
    pub(super) heads: [u16; STEPS],
    /// None of them is below this.
    pub(super) least_head: u16,
}

impl Steps {
    pub(super) const NONE: Self =
        Self { numbers: [[0; PADDED]; 2], heads: [0; STEPS], least_head: 0 };
}

/// Returns a bit for each step whose choice must be drawn again.
pub(super) fn fill(lanes: &mut Lanes, choices: Choices, steps: &mut Steps) -> [u16; STEPS / WIDTH] {
    let least = choices.least_fraction();
    steps.least_head = u16::MAX;
    from_fn(|group| {
        let ([highs, lows, heads], mut refused) = (lanes.next(), 0);
        for (lane, at) in (WIDTH * group..).take(WIDTH).enumerate() {
            let (pair, fraction) =
                choices.cut(u32::from(highs[lane]) << 16 | u32::from(lows[lane]));
            ([steps.numbers[0][at], steps.numbers[1][at]], steps.heads[at]) = (pair, heads[lane]);
            steps.least_head = steps.least_head.min(heads[lane]);
            refused |= u16::from(fraction < least) << lane;
        }
        refused
    })
}

/// The allowance of a coin that passes every level.
pub(super) const UNLIMITED: i16 = i16::MAX / 2;

/// Sets the largest ΔE that each coin might accept. `levels` has the last head that might accept 0,
/// 1, …, and `beyond` that for any ΔE after those.
pub(super) fn allow(heads: &[u16; STEPS], levels: &[u16], beyond: u16, to: &mut [i32; PADDED]) {
    for (allowance, head) in to.iter_mut().zip(heads) {
        *allowance = if *head <= beyond { UNLIMITED.into() } else { -1 };
    }
    for level in levels {
        to.iter_mut()
            .zip(heads)
            .for_each(|(allowance, head)| *allowance += i32::from(head <= level));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The hundredth word of `numpy.random.SFC64`, from the state [1, 2, 3, 1].
    #[test]
    fn each_lane_is_an_sfc64() {
        let mut lanes = Lanes { words: [[1, 2, 3].map(|word| [word; 4]); 3], counter: 0 };
        let numbers = (0..100).map(|_| lanes.next()).last().unwrap();
        let quarters =
            [0, 16, 32, 48].map(|shift| (10_490_037_592_549_433_249_u64 >> shift) as u16);
        assert_eq!(numbers.as_flattened().as_chunks().0, [quarters; 12]);
    }
}
