//! The weighted histogram equations (Ferrenberg and Swendsen, Phys. Rev. Lett. 63, 1195, 1989). For
//! whole-number energies they are MBAR (Shirts and Chodera, J. Chem. Phys. 129, 124105, 2008).
//!
//! With H(E) samples at energy E, of which rung k took N_k in all,
//! g(E) = H(E) / Σ_k N_k e^(−β_k E) / Z_k, and Z_k = Σ_E g(E) e^(−β_k E).
//! They minimise a convex function of the ln Z_k, so Newton's method solves them.

/// A rung whose term at an energy is this far below the largest, in its logarithm, is left out there.
const NEGLIGIBLE: f64 = 30.0;
/// No ln Z moves further in one iteration, relative to its neighbour.
const LONGEST_STEP: f64 = 1.0;
const TOLERANCE: f64 = 1e-9;
const MOST_ITERATIONS: usize = 60;
/// Added to the Hessian's diagonal, in units of a rung's samples, for rungs that do not overlap.
const RIDGE: f64 = 1e-9;

/// Samples at each energy, and at each rung. Both add up to the same.
pub(super) struct Counts {
    pub(super) of_energies: Vec<f64>,
    pub(super) of_rungs: Vec<f64>,
}

/// The equations near one guess of each ln Z.
pub(super) struct Wham {
    terms: Vec<Terms>,
    hessian: Cholesky,
}

/// The terms e^(−β_k E) / Z_k at one energy, for the rungs from `first` on, over e^`ln_unit`.
struct Terms {
    first: usize,
    values: Vec<f64>,
    ln_unit: f64,
}

impl Terms {
    fn new(energy: f64, betas: &[f64], ln_z: &[f64]) -> Self {
        let ln_term = |rung: usize| -betas[rung] * energy - ln_z[rung];
        let ln_unit = (0..betas.len()).map(ln_term).fold(f64::NEG_INFINITY, f64::max);
        let mut matter = (0..betas.len()).filter(|&rung| ln_term(rung) >= ln_unit - NEGLIGIBLE);
        let first = matter.next().unwrap_or(0);
        let rungs = first..=matter.next_back().unwrap_or(first);
        Self { first, values: rungs.map(|rung| (ln_term(rung) - ln_unit).exp()).collect(), ln_unit }
    }

    fn weighted<'a>(&'a self, weights: &'a [f64]) -> impl Iterator<Item = f64> {
        self.values.iter().zip(&weights[self.first..]).map(|(term, weight)| term * weight)
    }
}

impl Wham {
    /// Solves the equations, from a guess of each ln Z. That of the first rung stays.
    pub(super) fn new(
        energies: &[f64],
        betas: &[f64],
        mut ln_z: Vec<f64>,
        counts: &Counts,
    ) -> Self {
        let mut iterations = 0;
        loop {
            let terms: Vec<_> = energies.iter().map(|&it| Terms::new(it, betas, &ln_z)).collect();
            let wham = Self { hessian: hessian(&terms, &counts.of_rungs, counts), terms };
            let step = wham.step(&wham.hessian, &counts.of_rungs, counts);
            iterations += 1;
            if longest(&step) < TOLERANCE || iterations == MOST_ITERATIONS {
                return wham;
            }
            ln_z.iter_mut().zip(step).for_each(|(ln_z, step)| *ln_z += step);
        }
    }

    /// ln g at each energy, for the counts that were solved for or a good part of them.
    pub(super) fn ln_g(&self, counts: &Counts) -> Vec<f64> {
        // N_k, times the factor by which 1 / Z_k has changed.
        let mut weights = counts.of_rungs.clone();
        let (mut own_hessian, mut previous) = (None, f64::INFINITY);
        for _ in 0..MOST_ITERATIONS {
            let step = self.step(own_hessian.as_ref().unwrap_or(&self.hessian), &weights, counts);
            weights.iter_mut().zip(&step).for_each(|(weight, step)| *weight *= (-step).exp());
            let length = longest(&step);
            if length < TOLERANCE {
                break;
            }
            // The Hessian costs far more than a step, so it is kept while the steps shrink.
            if length > previous / 3.0 {
                own_hessian = Some(hessian(&self.terms, &weights, counts));
            }
            previous = length;
        }
        let ln_g = |(terms, samples): (&Terms, &f64)| {
            (samples / terms.weighted(&weights).sum::<f64>()).ln() - terms.ln_unit
        };
        self.terms.iter().zip(&counts.of_energies).map(ln_g).collect()
    }

    /// The share of the samples of one energy that are expected from the rungs before `end`.
    pub(super) fn share_before(&self, end: usize, energy: usize, counts: &Counts) -> f64 {
        let terms = &self.terms[energy];
        let shares = || terms.weighted(&counts.of_rungs);
        shares().take(end.saturating_sub(terms.first)).sum::<f64>() / shares().sum::<f64>()
    }

    /// Newton's step in each ln Z: the samples that a rung is expected to have, less those that it
    /// has, over the Hessian.
    fn step(&self, hessian: &Cholesky, weights: &[f64], counts: &Counts) -> Vec<f64> {
        let mut surplus: Vec<f64> = counts.of_rungs.iter().map(|samples| -samples).collect();
        for (terms, samples) in self.terms.iter().zip(&counts.of_energies) {
            let scale = samples / terms.weighted(weights).sum::<f64>();
            for (surplus, term) in surplus[terms.first..].iter_mut().zip(terms.weighted(weights)) {
                *surplus += scale * term;
            }
        }
        surplus[0] = 0.0;
        let mut step = hessian.solve(surplus);
        let scale = (LONGEST_STEP / longest(&step)).min(1.0);
        step.iter_mut().for_each(|step| *step *= scale);
        step
    }
}

/// The largest change of a difference between neighbours.
fn longest(step: &[f64]) -> f64 {
    step.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max)
}

/// Σ_E H(E) (δ_kl p_k − p_k p_l), where p_k is rung k's share at E. The first rung is held fixed.
fn hessian(terms: &[Terms], weights: &[f64], counts: &Counts) -> Cholesky {
    let mut rows: Vec<Vec<f64>> = (1..=weights.len()).map(|length| vec![0.0; length]).collect();
    for (terms, samples) in terms.iter().zip(&counts.of_energies) {
        let sum: f64 = terms.weighted(weights).sum();
        let shares: Vec<f64> = terms.weighted(weights).map(|term| term / sum).collect();
        for (row, share) in rows[terms.first..].iter_mut().zip(&shares) {
            let (cells, expected) = (&mut row[terms.first..], samples * share);
            cells.iter_mut().zip(&shares).for_each(|(cell, other)| *cell -= expected * other);
            cells[cells.len() - 1] += expected;
        }
    }
    for (rung, row) in rows.iter_mut().enumerate() {
        row[rung] += RIDGE * counts.of_rungs[rung];
        row[0] = f64::from(rung == 0);
    }
    Cholesky::of(rows)
}

/// The lower triangle L of a positive definite matrix L·Lᵀ, by rows.
struct Cholesky(Vec<Vec<f64>>);

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Cholesky {
    /// From the matrix's own lower triangle. Zeros at the start of a row stay, and cost nothing.
    fn of(mut rows: Vec<Vec<f64>>) -> Self {
        for at in 0..rows.len() {
            let (above, rest) = rows.split_at_mut(at);
            let row = &mut rest[0];
            let first = row.iter().position(|&cell| cell != 0.0).unwrap_or(at);
            for (column, other) in above.iter().enumerate().skip(first) {
                row[column] =
                    (row[column] - dot(&row[first..column], &other[first..])) / other[column];
            }
            row[at] = (row[at] - dot(&row[first..at], &row[first..at])).max(RIDGE).sqrt();
        }
        Self(rows)
    }

    fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (at, row) in self.0.iter().enumerate() {
            values[at] = (values[at] - dot(&row[..at], &values)) / row[at];
        }
        for (at, row) in self.0.iter().enumerate().rev() {
            values[at] /= row[at];
            let solved = values[at];
            values.iter_mut().zip(&row[..at]).for_each(|(value, cell)| *value -= cell * solved);
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn histograms_without_noise_give_the_density_back_from_a_poor_guess() {
        let energies: Vec<f64> = (0..=40).map(f64::from).collect();
        let ln_binomial =
            |energy: usize| (0..energy).map(|k| ((40 - k) as f64 / (k + 1) as f64).ln());
        let ln_g: Vec<f64> = (0..=40).map(|energy| ln_binomial(energy).sum()).collect();
        let (betas, of_rungs) = ([0.0, 0.4, 0.9, 1.6, 3.0], vec![100.0, 7.0, 2000.0, 50.0, 300.0]);
        let ln_z = betas.map(|beta: f64| 40.0 * (-beta).exp().ln_1p());
        let samples = |energy: usize| {
            let share = |k: usize| (ln_g[energy] - betas[k] * energies[energy] - ln_z[k]).exp();
            (0..5).map(|k| of_rungs[k] * share(k)).sum()
        };
        let counts = Counts { of_energies: (0..=40).map(samples).collect(), of_rungs };
        let guess = (0..5).map(|k| ln_z[k] + [0.0, 2.0, -1.0, 3.0, 0.5][k]).collect();
        let found = Wham::new(&energies, &betas, guess, &counts).ln_g(&counts);
        assert!(found.iter().zip(&ln_g).all(|(a, b)| (a - b).abs() < 1e-7), "{found:?}");
    }
}
