//! What a binned particle's look-ahead has besides its row sums: a term for each free line.

use super::group::{LANES, WORD};
use super::plan::BIN;
use crate::simd::{Lanewise, U32x16, Weights};

/// The terms of the lines to 16 bits, for each word that has lines: its number, high bytes and low ones.
#[derive(Clone, Debug, Default)]
pub(super) struct LineTerms {
    words: Vec<(usize, [Weights; 2])>,
    unit: f64,
}

impl LineTerms {
    /// Each of `terms` is for an equal run of the `lines`. A constant is dropped, since all particles
    /// have equally many free lines.
    pub(super) fn load(&mut self, terms: &[f32], lines: usize, words: &[usize]) {
        let (lowest, highest) =
            terms.iter().fold((0.0f32, 1e-3f32), |ends, &it| (ends.0.min(it), ends.1.max(it)));
        let (unit, run) = ((highest - lowest) / 65_000.0, (lines / terms.len()).ilog2());
        self.unit = unit.into();
        self.words.clear();
        self.words.extend(words.iter().map(|&word| {
            let bins = [0, 1, 2, 3]
                .map(|bin| ((terms[(WORD * word + BIN * bin) >> run] - lowest) / unit) as u16);
            (word, [8, 0].map(|shift| bins.map(|bin| (bin >> shift) as u8)))
        }));
    }

    /// Each particle's sum of the terms over its free lines.
    #[inline(always)]
    pub(super) fn sums(&self, lanes: impl Lanewise, group: &[U32x16]) -> [f64; LANES] {
        let [mut highs, mut lows] = [U32x16::default(); 2];
        for &(word, [high, low]) in &self.words {
            highs = lanes.add_weighted(highs, group[word], high);
            lows = lanes.add_weighted(lows, group[word], low);
        }
        let mut sums = [0.0; LANES];
        for lane in 0..LANES {
            sums[lane] = self.unit
                * (256.0 * f64::from(highs.0[lane] as i32) + f64::from(lows.0[lane] as i32));
        }
        sums
    }
}

/// e^x within 6%, for x up to 0, by a straight line between powers of two. It is 0 only at −∞.
#[inline(always)]
pub(super) fn rough_exp(x: f64) -> f64 {
    const ONE: f32 = (1 << 23) as f32;
    let exponent = (x as f32 * std::f32::consts::LOG2_E).max(-100.0);
    // Adding 2^8 puts the biased exponent and 15 bits of fraction in the mantissa.
    let bits = (exponent + 127.0 + 256.0).to_bits() % ONE as u32;
    if x == f64::NEG_INFINITY { 0.0 } else { f32::from_bits(bits << 8).into() }
}

/// ln x within 0.006, for 0 and for x from 1 on, by a parabola between powers of two.
#[inline(always)]
pub(super) fn rough_ln(x: f64) -> f64 {
    const ONE: i32 = 1 << 20;
    let high = (x.to_bits() >> 32) as i32;
    let fraction = f64::from(high & (ONE - 1)) / f64::from(ONE);
    let log2 = f64::from(high - 1023 * ONE) / f64::from(ONE) + 0.3466 * fraction * (1.0 - fraction);
    if x == 0.0 { f64::NEG_INFINITY } else { log2 * std::f64::consts::LN_2 }
}
