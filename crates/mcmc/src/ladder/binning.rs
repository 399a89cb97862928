//! The binning analysis of one rung's energy (Flyvbjerg and Petersen, J. Chem. Phys. 91, 461, 1989).
//!
//! Over blocks of b steps, b · var(mean of a block) tends to 2τ · var E. A rung is sampled only every
//! so many steps, and the variance of those samples would overstate a τ that is not far longer.
//! So each round also has one *probe*, at a step that is spread evenly over the round. The covariance
//! of samples and probes has every lag equally often, and tends to just that limit.

use serde::{Deserialize, Serialize};

use super::layout::SAMPLES_PER_ROUND;

/// Blocks of one length, in the binning analysis of a rung.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Blocks {
    /// The rung's steps in each.
    pub steps: u64,
    /// How many there were.
    pub count: u64,
    /// An estimate of the variance of a block's mean energy, over all its steps. It takes two blocks.
    pub variance: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Binning {
    /// The first energy. All are taken relative to it, so that large ones lose no digits.
    origin: Option<u64>,
    /// The samples of this round, their sum, and its probe.
    samples: u64,
    sum: f64,
    probe: Option<f64>,
    /// For blocks of 1, 2, 4, … rounds.
    levels: Vec<Level>,
}

/// Each pair is a block's mean of the samples, and of the probes.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Level {
    count: u64,
    sums: [f64; 2],
    products: f64,
    latest: [f64; 2],
}

/// After which of a round's `steps` its probe is taken: the golden-ratio sequence.
#[inline]
pub(super) fn probe_step(round: u64, steps: u64) -> u64 {
    let fraction = round.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    1 + ((u128::from(fraction) * u128::from(steps)) >> 64) as u64
}

impl Binning {
    /// For at most so many rounds.
    pub(super) fn new(rounds: u64) -> Self {
        let levels = vec![Level::default(); rounds.max(1).ilog2() as usize + 1];
        Self { levels, ..Self::default() }
    }

    #[inline]
    fn relative(&mut self, energy: u64) -> f64 {
        energy.wrapping_sub(*self.origin.get_or_insert(energy)) as i64 as f64
    }

    #[inline]
    pub(super) fn add_sample(&mut self, energy: u64) {
        self.sum += self.relative(energy);
        self.samples += 1;
    }

    #[inline]
    pub(super) fn add_probe(&mut self, energy: u64) {
        self.probe = Some(self.relative(energy));
    }

    /// A round that began in a version without binning is left out.
    pub(super) fn end_round(&mut self) {
        let (samples, sum) = (std::mem::take(&mut self.samples), std::mem::take(&mut self.sum));
        let Some(probe) = self.probe.take().filter(|_| samples == SAMPLES_PER_ROUND) else {
            return;
        };
        let mut block = [sum / SAMPLES_PER_ROUND as f64, probe];
        for level in &mut self.levels {
            level.count += 1;
            level.sums = [0, 1].map(|at| level.sums[at] + block[at]);
            level.products += block[0] * block[1];
            let earlier = std::mem::replace(&mut level.latest, block);
            if level.count % 2 == 1 {
                break;
            }
            block = [0, 1].map(|at| (earlier[at] + block[at]) / 2.0);
        }
    }

    /// The shortest blocks, and each longer kind of which there are two.
    pub(super) fn blocks(&self, stride: u64) -> Vec<Blocks> {
        let levels = self.levels.iter().enumerate().filter(|&(at, it)| at == 0 || it.count > 1);
        let blocks = levels.map(|(at, level)| {
            let count = level.count as f64;
            let deviations = level.products - level.sums[0] * level.sums[1] / count;
            Blocks {
                steps: (stride * SAMPLES_PER_ROUND) << at,
                count: level.count,
                variance: (level.count > 1).then(|| deviations / (count - 1.0)),
            }
        });
        blocks.collect()
    }
}
