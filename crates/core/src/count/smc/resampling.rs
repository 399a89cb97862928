//! Choosing the next generation by weight.

use queens_mcmc::Stream;

/// The factor by which a population has grown once the rows left have shrunk by `shrinkage`. Late
/// rows are cheap and noisy. Past N = 20,000 it is capped, at 4 MB for each of the first particles.
pub(super) fn growth(n: usize, shrinkage: f64, power: f64) -> f64 {
    shrinkage.powf(power).min(6e6 / n as f64)
}

/// The logarithm of the mean of some weights, from their logarithms.
pub(super) fn ln_mean(ln_weights: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let largest = ln_weights.clone().fold(f64::MIN, f64::max);
    let total: f64 = ln_weights.clone().map(|ln_weight| (ln_weight - largest).exp()).sum();
    largest + (total / ln_weights.len() as f64).ln()
}

/// Systematic resampling (Kitagawa, J. Comput. Graph. Stat. 5, 1, 1996): sets `parents` to `size`
/// particles, or to none if no particle has any weight.
/// Returns the logarithm of the mean weight.
pub(super) fn systematic(
    ln_weights: impl ExactSizeIterator<Item = f64> + Clone,
    size: usize,
    stream: &mut Stream,
    parents: &mut Vec<usize>,
) -> f64 {
    let ln_mean = ln_mean(ln_weights.clone());
    parents.clear();
    if ln_mean == f64::NEG_INFINITY {
        return ln_mean;
    }
    let (children_per_weight, mut owed) = (size as f64 / ln_weights.len() as f64, stream.unit());
    for (parent, ln_weight) in ln_weights.enumerate() {
        owed += children_per_weight * (ln_weight - ln_mean).exp();
        while owed >= 1.0 {
            owed -= 1.0;
            parents.push(parent);
        }
    }
    // Rounding may leave one too many or too few.
    parents.resize(size, parents.last().copied().unwrap_or(0));
    ln_mean
}
