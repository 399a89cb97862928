//! The heat-bath move of the `heights` space: a queen picks among all N heights at once.
//!
//! The vector kernel picks with byte weights that are rounded up. A second coin then throws back
//! the small surplus, which makes the choice exactly proportional to e^(−βE).

use queens_mcmc::{Segment, Stream, Walked, threshold};

use super::Cube;
use super::lines::{at_height, height};
use crate::simd::{Lanes, Vectorised};

pub(super) struct HeatBath<'a> {
    pub(super) cube: &'a mut Cube,
    pub(super) segment: Segment<'a>,
    pub(super) stream: &'a mut Stream,
}

/// Weights for heights that cost 0 to 15 more than the best one.
struct Weights {
    beta: f64,
    rounded: [u8; 16],
    exact: [f64; 16],
}

impl Weights {
    #[inline(always)]
    fn new(beta: f64) -> Self {
        // Past β = 40 the weights are below any coin, and would turn subnormal and slow.
        let factor = (-beta.min(40.0)).exp();
        let mut exact = [255.0; 16];
        for excess in 1..16 {
            exact[excess] = exact[excess - 1] * factor;
        }
        Self { beta, rounded: exact.map(|weight| (weight as u8).saturating_add(1)), exact }
    }

    #[inline(always)]
    fn keeps(&self, excess: u8, coin: u64) -> bool {
        let rounded = f64::from(self.rounded[usize::from(excess.min(15))]);
        let exact = match self.exact.get(usize::from(excess)) {
            Some(&exact) => exact,
            None => 255.0 * (-self.beta * f64::from(excess)).exp(),
        };
        coin as i64 as f64 * rounded < exact * threshold(1.0) as f64
    }
}

impl Vectorised for HeatBath<'_> {
    type Output = Walked;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Walked {
        let Self { cube, segment, stream } = self;
        let constant_beta = segment.constant_beta();
        let mut weights = Weights::new(constant_beta.unwrap_or_default());
        segment.repeat(
            stream,
            #[inline(always)]
            |stream, number| {
                if cube.wants_shuffle(stream) {
                    return cube.shuffle(segment, stream, number);
                }
                if constant_beta.is_none() {
                    weights = Weights::new(segment.beta(number));
                }
                let mut draw = stream.draw();
                let queen = draw.below(cube.sites.len());
                let from = cube.sites[queen];
                let pillar = cube.lines.pillar(queen, height(from));
                let z = loop {
                    let (z, excess) = lanes.pick_height(pillar, &weights.rounded, &mut draw);
                    if weights.keeps(excess, draw.coin()) {
                        break z;
                    }
                    draw = stream.draw();
                };
                if z == height(from) {
                    return None;
                }
                cube.relocate(queen, at_height(from, z));
                Some(cube.ordinary_energy())
            },
        )
    }
}
