//! Prices, reduced to what a picture can show.

use itertools::Itertools;
use queens_core::{Prices, Shape};
use serde::Serialize;

/// The mean price in each patch of cells, as one of ten shades.
#[doc(hidden)]
#[derive(Clone, Debug, Serialize)]
pub struct Shading {
    /// The cells along each side of a patch.
    pub(super) side: usize,
    /// The patches along each axis.
    pub(super) patches: usize,
    /// A digit for each patch, with the last coordinate running fastest. Only a patch at the lowest
    /// price has 0.
    pub(super) shades: String,
    pub(super) lowest: u32,
    pub(super) highest: u32,
}

impl Shading {
    pub(super) const DARKEST: u8 = 9;

    /// A patch is one cell, unless that would make too many.
    pub fn of(prices: &Prices) -> Self {
        let (n, dimensions) = (prices.n(), prices.shape().dimensions() as u32);
        let side = n.div_ceil(if prices.shape() == Shape::Board { 128 } else { 32 });
        let patches = n.div_ceil(side);
        let (lowest, highest) =
            prices.values().iter().copied().minmax().into_option().unwrap_or_default();
        let mut totals = vec![[0_u64; 2]; patches.pow(dimensions)];
        for (line, prices) in prices.values().chunks(n).enumerate() {
            let first = (line / n / side * patches + line % n / side) * patches;
            for ([sum, count], run) in totals[first..].iter_mut().zip(prices.chunks(side)) {
                *sum += run.iter().map(|&price| u64::from(price - lowest)).sum::<u64>();
                *count += run.len() as u64;
            }
        }
        let range = u64::from(highest - lowest).max(1);
        let shade =
            |[sum, count]: [u64; 2]| (u64::from(Self::DARKEST) * sum).div_ceil(count * range);
        let shades =
            totals.into_iter().map(|total| char::from(b'0' + shade(total) as u8)).collect();
        Self { side, patches, shades, lowest, highest }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_patch_has_the_shade_of_its_mean_price() {
        let small = Prices::from_values(Shape::Board, 2, vec![5, 6, 50, 95]).unwrap();
        assert_eq!(Shading::of(&small).shades, "0159");
        let large = Shading::of(&Prices::new(Shape::Cube, 33, [([32, 32, 1], 8)]).unwrap());
        assert_eq!((large.side, large.patches), (2, 17));
        assert_eq!(large.shades.find(|shade| shade != '0'), Some((16 * 17 + 16) * 17));
        assert_eq!(large.shades.trim_matches('0'), "5");
    }
}
