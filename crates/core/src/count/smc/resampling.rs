//! Choosing the next generation by weight.

use queens_mcmc::Stream;

/// The factor by which a population has grown once the rows left have shrunk by `shrinkage`. Late
/// rows are cheap and noisy. Past N = 20,000 it is capped, at 4 MB for each of the first particles.
pub(super) fn growth(n: usize, shrinkage: f64, power: f64) -> f64 {
    shrinkage.powf(power).min(6e6 / n as f64)
}

/// In separate lanes, so that it vectorises. That of nothing but −∞ is the least finite number.
#[inline(always)]
pub(super) fn largest(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<16>();
    let (mut lanes, greater) = ([f64::MIN; 16], |a: f64, b: f64| if b > a { b } else { a });
    for group in groups {
        for lane in 0..16 {
            lanes[lane] = greater(lanes[lane], group[lane]);
        }
    }
    lanes.iter().chain(rest).copied().fold(f64::MIN, greater)
}

/// Scales weights so that the largest is 1, and returns the logarithm of the factor taken out.
#[inline(always)]
pub(super) fn normalise(weights: &mut [f64]) -> f64 {
    let largest = largest(weights).max(f64::MIN_POSITIVE);
    let scale = largest.recip();
    weights.iter_mut().for_each(|weight| *weight *= scale);
    largest.ln()
}

/// The same, from their logarithms.
pub(super) fn exponentiate(ln_weights: &mut [f64]) -> f64 {
    let largest = largest(ln_weights);
    ln_weights.iter_mut().for_each(|weight| *weight = (*weight - largest).exp());
    largest
}

pub(super) fn ln_mean(weights: &[f64]) -> f64 {
    (weights.iter().sum::<f64>() / weights.len() as f64).ln()
}

/// Systematic resampling (Kitagawa, J. Comput. Graph. Stat. 5, 1, 1996): sets `parents` to `size`
/// particles, or to none if no particle has any weight. Returns the logarithm of the mean weight.
pub(super) fn systematic(
    weights: &[f64],
    size: usize,
    stream: &mut Stream,
    parents: &mut Vec<usize>,
) -> f64 {
    parents.clear();
    let Some(last) = weights.iter().rposition(|&weight| weight > 0.0) else {
        return f64::NEG_INFINITY;
    };
    let total: f64 = weights.iter().sum();
    let (children_per_weight, mut born) = (size as f64 / total, stream.unit());
    // Each marks the place of its first child. One that has none is overwritten by the next.
    parents.resize(size + 1, 0);
    for (parent, weight) in weights[..=last].iter().enumerate() {
        parents[(born as i32 as usize).min(size)] = parent;
        born += children_per_weight * weight;
    }
    parents.pop();
    let mut latest = 0;
    for parent in parents {
        latest = latest.max(*parent);
        *parent = latest;
    }
    (total / weights.len() as f64).ln()
}
