//! Least squares.

/// A point, with the weight of its squared residual.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) weight: f64,
}

pub(super) struct LinearFit {
    pub(super) intercept: f64,
    pub(super) slope: f64,
    /// Of the slope, if the weights are inverse variances.
    pub(super) variance: f64,
    /// The weighted sum of the squared residuals.
    pub(super) chi_squared: f64,
}

impl LinearFit {
    /// The points must differ in x.
    pub(super) fn fit(points: &[Point]) -> Self {
        let sum =
            |of: &dyn Fn(&Point) -> f64| points.iter().map(|at| at.weight * of(at)).sum::<f64>();
        let (mean_x, mean_y) = (sum(&|at| at.x) / sum(&|_| 1.0), sum(&|at| at.y) / sum(&|_| 1.0));
        let spread = sum(&|at| (at.x - mean_x).powi(2));
        let slope = sum(&|at| (at.x - mean_x) * (at.y - mean_y)) / spread;
        let intercept = mean_y - slope * mean_x;
        let chi_squared = sum(&|at| (at.y - intercept - slope * at.x).powi(2));
        Self { intercept, slope, variance: 1.0 / spread, chi_squared }
    }
}

/// The curve `scale · exp(−rate · x) + floor`.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(super) struct Decay {
    scale: f64,
    rate: f64,
    floor: f64,
    /// The root mean square of the residuals.
    pub(super) residual: f64,
}

impl Decay {
    /// Needs more points than parameters, ascending in x. For a given rate the fit is a line, so
    /// only the rate is searched: from 0.01 to 30 e-foldings over the points, in steps of 0.4%.
    pub(super) fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let &[(first, _), _, _, .., (last, _)] = points else { return None };
        let with_rate = |rate: f64| {
            let point =
                |&(x, y): &(f64, f64)| Point { x: (rate * (first - x)).exp(), y, weight: 1.0 };
            let line = LinearFit::fit(&points.iter().map(point).collect::<Vec<_>>());
            let residual = (line.chi_squared / points.len() as f64).sqrt();
            Self { scale: line.slope * (rate * first).exp(), rate, floor: line.intercept, residual }
        };
        let fits = (0..2000).map(|at| with_rate(0.01 * 1.004f64.powi(at) / (last - first)));
        fits.filter(|fit| fit.scale.is_finite()).min_by(|a, b| a.residual.total_cmp(&b.residual))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decay_is_found_again() {
        let points = [4.0, 8.0, 20.0, 50.0, 90.0].map(|x: f64| (x, 3.0 * (-0.05 * x).exp() + 1.5));
        let Decay { scale, rate, floor, residual } = Decay::fit(&points).unwrap();
        for (found, truth) in [(scale, 3.0), (rate, 0.05), (floor, 1.5)] {
            assert!((found / truth - 1.0).abs() < 0.005, "{found} for {truth}");
        }
        assert!(residual < 0.002);
        assert!(Decay::fit(&points[..3]).is_none());
    }
}
