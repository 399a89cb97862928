//! The look-ahead of binned particles: the product of their row sums, and a term for each free line.
//! The same pass over the rows finds their scarce columns.
//!
//! The next stage divides a look-ahead out again, so it may be as rough as is quick.

use std::f64::consts::LN_2;

use super::group::{LANES, WORD, multiply};
use super::plan::{BIN, Plan, Stage};
use super::rows::{MOST_ROWS, Rows};
use super::scarcity::ROWS_PER_SUM;
use crate::simd::{Lanewise, U32x16, Weights};

/// What a look-ahead works in.
#[derive(Clone, Debug)]
pub(super) struct LookAhead {
    /// For each word of a particle that has lines: its number, and the high and the low bytes of their
    /// terms, in `unit`s.
    terms: Vec<(usize, [Weights; 2])>,
    unit: f64,
    /// For each word of columns, its open cells in the latest rows.
    open: Vec<[U32x16; ROWS_PER_SUM]>,
    counters: Vec<U32x16>,
}

impl LookAhead {
    pub(super) fn new(plan: &Plan) -> Self {
        let terms = plan.used_words().map(|word| (word, Default::default())).collect();
        let open = vec![Default::default(); plan.row_words()];
        Self { terms, unit: 0.0, open, counters: Vec::new() }
    }

    /// Takes some groups through the rows left after `stage`. Sets their `scarce` columns, and appends
    /// the logarithms of their look-aheads.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        lanes: impl Lanewise,
        (plan, stage): (&Plan, &Stage),
        rows: &mut Rows,
        (words, scarce): (&[U32x16], &mut [U32x16]),
        logarithms: &mut Vec<f64>,
    ) {
        let (groups, first) = (words.chunks_exact(plan.group_words()), logarithms.len());
        self.load_terms(&stage.line_terms, 64 * plan.layout().words());
        self.counters.clear();
        for group in groups.clone() {
            logarithms.extend(self.sum_terms(lanes, group));
            stage.scarcity.start(&mut self.counters);
        }
        scarce.fill(U32x16::splat(u32::MAX));

        let (n, each) = (plan.layout().n, self.counters.len() / groups.len());
        for start in (stage.filled..n).step_by(MOST_ROWS) {
            rows.load(start..n.min(start + MOST_ROWS), &stage.looking, 1.0);
            let results = scarce.chunks_exact_mut(self.open.len());
            let results = results.zip(logarithms[first..].as_chunks_mut::<LANES>().0);
            for (at, (group, (scarce, logarithms))) in groups.clone().zip(results).enumerate() {
                let (counters, open) =
                    (&mut self.counters[at * each..][..each], &mut self.open[..]);
                let (mut products, mut rows) = ([1.0; LANES], rows.iter());
                while rows.len() > 0 {
                    for slot in 0..ROWS_PER_SUM {
                        match rows.next() {
                            Some(row) => {
                                multiply(&mut products, row.sums(lanes, group, open, slot))
                            }
                            None => open.iter_mut().for_each(|it| it[slot] = U32x16::default()),
                        }
                    }
                    stage.scarcity.count(lanes, open, counters, scarce);
                }
                for lane in 0..LANES {
                    logarithms[lane] += rough_ln(products[lane]);
                }
            }
        }
    }

    /// Each of `terms` is for an equal run of the `lines`. A constant is dropped, since all particles
    /// have equally many free lines.
    fn load_terms(&mut self, terms: &[f32], lines: usize) {
        let ends = |ends: (f32, f32), &term: &f32| (ends.0.min(term), ends.1.max(term));
        let (lowest, highest) = terms.iter().fold((0.0, 1e-3), ends);
        let (unit, run) = ((highest - lowest) / 65_000.0, (lines / terms.len()).ilog2());
        self.unit = unit.into();
        for (word, bytes) in &mut self.terms {
            let units = |bin| ((terms[(WORD * *word + BIN * bin) >> run] - lowest) / unit) as u16;
            let bins = [0, 1, 2, 3].map(units);
            *bytes = [8, 0].map(|shift| bins.map(|bin| (bin >> shift) as u8));
        }
    }

    /// Over the free lines of each particle.
    #[inline(always)]
    fn sum_terms(&self, lanes: impl Lanewise, group: &[U32x16]) -> [f64; LANES] {
        let ([mut highs, mut lows], mut sums) = ([U32x16::default(); 2], [0.0; LANES]);
        for &(word, [high, low]) in &self.terms {
            highs = lanes.add_weighted(highs, group[word], high);
            lows = lanes.add_weighted(lows, group[word], low);
        }
        for (sum, (high, low)) in sums.iter_mut().zip(highs.0.into_iter().zip(lows.0)) {
            *sum = self.unit * (256.0 * f64::from(high as i32) + f64::from(low as i32));
        }
        sums
    }
}

/// e^x within 7%, for x from −69 to 0, by a straight line between powers of two. It is 0 only at −∞.
#[inline(always)]
pub(super) fn rough_exp(x: f64) -> f64 {
    let exponent = (x as f32 * std::f32::consts::LOG2_E).max(-100.0);
    // Adding 2^8 puts the biased exponent and 15 bits of its fraction in the mantissa.
    let bits = (exponent + 127.0 + 256.0).to_bits() % (1 << 23);
    if x == f64::NEG_INFINITY { 0.0 } else { f32::from_bits(bits << 8).into() }
}

/// ln x within 0.006, by a parabola between powers of two.
#[inline(always)]
fn rough_ln(x: f64) -> f64 {
    const ONE: i32 = 1 << 20;
    let high = (x.to_bits() >> 32) as i32;
    let fraction = f64::from(high & (ONE - 1)) / f64::from(ONE);
    let line = f64::from(high - 1023 * ONE) / f64::from(ONE);
    if x == 0.0 { f64::NEG_INFINITY } else { LN_2 * (line + 0.3466 * fraction * (1.0 - fraction)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rough_functions_are_as_close_as_they_say() {
        for x in (0..6900).map(|hundredths| f64::from(hundredths) / 100.0) {
            assert!((rough_exp(-x) * x.exp() - 1.0).abs() < 0.07, "{x}");
            assert!((rough_ln((10.0 * x).exp()) - 10.0 * x).abs() < 0.006, "{x}");
        }
        assert!(rough_exp(rough_ln(0.0)) == 0.0 && rough_exp(-1e9) > 0.0);
    }
}
