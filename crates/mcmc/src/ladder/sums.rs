//! Means and standard errors that do not depend on the order of their values.

/// Values are rounded to this, so that their sums are integers.
const UNIT: f64 = 1.0 / (1u64 << 44) as f64;
/// Squares drop this many more bits, to leave room for a billion of them.
const COARSENING: u32 = 14;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub(super) count: u64,
    fine: i128,
    coarse: i128,
    /// It may wrap: the deviations from the mean come out right all the same.
    squares: i128,
}

impl Sums {
    /// Adds a value, if it is a finite one.
    pub(super) fn add(&mut self, value: impl Into<Option<f64>>) {
        let Some(value) = value.into().filter(|value| value.is_finite()) else { return };
        let fine = (value / UNIT).round() as i128;
        let coarse = fine >> COARSENING;
        self.count += 1;
        self.fine = self.fine.saturating_add(fine);
        self.coarse = self.coarse.wrapping_add(coarse);
        self.squares = self.squares.wrapping_add(coarse.wrapping_mul(coarse));
    }

    pub(super) fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.fine as f64 * UNIT / self.count as f64)
    }

    pub(super) fn variance(self) -> Option<f64> {
        let count = i128::from(self.count);
        let centre = self.coarse.checked_div(count).filter(|_| count > 1)?;
        let offset = self.coarse - centre * count;
        let deviations = self.squares.wrapping_sub(centre.wrapping_mul(self.coarse + offset));
        let unit = UNIT * f64::from(1 << COARSENING);
        (deviations >= 0).then(|| deviations as f64 * unit * unit / (count - 1) as f64)
    }

    pub(super) fn std_error(self) -> Option<f64> {
        self.variance().map(|variance| (variance / self.count as f64).sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_spread_survives_a_huge_mean() {
        let mut sums = Sums::default();
        [-1.0, 0.0, f64::NAN, 1.0].into_iter().for_each(|offset| sums.add(3e12 + offset));
        assert_eq!((sums.count, sums.mean(), sums.variance()), (3, Some(3e12), Some(1.0)));
    }
}
