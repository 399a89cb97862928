//! From independent replicas to one estimate with its standard error.

use queens_core::{CountMethod, Flaw, Replica};

/// With fewer replicas, ±1.96 standard errors would cover the truth less than 92% of the time.
const FEWEST_REPLICAS: u64 = 10;
/// A drift between the halves of the ladders is real beyond this many standard errors.
const DRIFT_LIMIT: f64 = 4.5;
/// Populations whose spread exceeds their mean must amount to this many equal ones.
const FEWEST_EFFECTIVE: f64 = 200.0;

/// A number of solutions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The natural logarithm of the count. `None` if no solution was found.
    pub ln_count: Option<f64>,
    /// The standard error of `ln_count`, which is also the relative error of the count.
    /// `None` if it cannot be measured.
    pub std_error: Option<f64>,
    /// The count, if it was proved.
    pub exact: Option<u128>,
    /// Why the estimate or its error cannot be trusted.
    pub flaw: Option<Flaw>,
    /// The independent estimates behind it.
    pub replicas: u64,
    /// Their time, summed over the threads.
    pub seconds: f64,
}

impl Estimate {
    /// How many combined standard errors lie between two estimates of one count.
    pub fn distance(&self, other: &Self) -> Option<f64> {
        let gap = (self.ln_count? - other.ln_count?).abs();
        // Rounding aside, two results without any spread must be equal.
        Some(gap / self.std_error?.hypot(other.std_error?).max(1e-9))
    }
}

/// Running moments, by Welford's method.
#[derive(Clone, Copy, Debug, Default)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, value: f64) {
        let surprise = value - self.mean;
        self.count += 1.0;
        self.mean += surprise / self.count;
        self.squares += surprise * (value - self.mean);
    }

    fn scale(&mut self, factor: f64) {
        self.mean *= factor;
        self.squares *= factor * factor;
    }

    fn variance(self) -> Option<f64> {
        (self.count > 1.0).then(|| self.squares / (self.count - 1.0))
    }

    fn std_error(self) -> Option<f64> {
        self.variance().map(|variance| (variance / self.count).sqrt())
    }
}

/// Replicas in constant memory. They must be added in order, for the rounding to be repeatable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pool {
    pub(crate) replicas: u64,
    pub(crate) seconds: f64,
    exact: Option<u128>,
    logarithms: Moments,
    /// The counts, zeros included, in units of the largest.
    counts: Moments,
    ln_largest: Option<f64>,
    drifts: Moments,
    flawed: u64,
    first_flaw: Option<Flaw>,
}

impl Pool {
    pub(crate) fn add(&mut self, replica: &Replica, seconds: f64) {
        self.replicas += 1;
        self.seconds += seconds;
        if let Some(solutions) = replica.exact {
            *self.exact.get_or_insert(0) += u128::from(solutions);
        }
        self.flawed += u64::from(replica.flaw.is_some());
        self.first_flaw = self.first_flaw.or(replica.flaw);
        replica.drift.into_iter().for_each(|drift| self.drifts.add(drift));
        let Some(ln_count) = replica.ln_count else { return self.counts.add(0.0) };
        self.logarithms.add(ln_count);
        let before = self.ln_largest.unwrap_or(ln_count);
        let largest = *self.ln_largest.insert(before.max(ln_count));
        self.counts.scale((before - largest).exp());
        self.counts.add((ln_count - largest).exp());
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.exact.is_some()
    }

    pub(crate) fn estimate(&self, method: CountMethod) -> Estimate {
        let (ln_count, std_error, flaw) = match self.exact {
            Some(count) => ((count > 0).then(|| (count as f64).ln()), Some(0.0), None),
            None if self.ln_largest.is_none() => {
                (None, None, self.first_flaw.or(Some(Flaw::FewSolutions)))
            }
            None if method == CountMethod::Smc => self.mean_of_counts(),
            None => self.mean_of_logarithms(method),
        };
        let is_few = !self.is_exact() && self.replicas < FEWEST_REPLICAS;
        Estimate {
            ln_count,
            std_error,
            exact: self.exact,
            flaw: flaw.or(is_few.then_some(Flaw::FewReplicas)),
            replicas: if self.is_exact() { 0 } else { self.replicas },
            seconds: self.seconds,
        }
    }

    /// A population is unbiased for the count, not for its logarithm.
    fn mean_of_counts(&self) -> (Option<f64>, Option<f64>, Option<Flaw>) {
        let Moments { count, mean, .. } = self.counts;
        let spread = self.counts.variance().unwrap_or(0.0) / (mean * mean);
        let is_skewed = spread > 1.0 && count / (1.0 + spread) < FEWEST_EFFECTIVE;
        (
            self.ln_largest.map(|largest| largest + mean.ln()),
            self.counts.std_error().map(|error| error / mean),
            is_skewed.then_some(Flaw::Skewed),
        )
    }

    /// A ladder adds up many small logarithms, so its logarithm is what has a symmetric error.
    fn mean_of_logarithms(&self, method: CountMethod) -> (Option<f64>, Option<f64>, Option<Flaw>) {
        let std_error = self.logarithms.std_error();
        let drifts = self.drifts.std_error().is_some_and(|error| {
            self.replicas >= FEWEST_REPLICAS && self.drifts.mean.abs() > DRIFT_LIMIT * error
        });
        // A chain that lags behind β is low by about half its variance, however many there are.
        let lags = method == CountMethod::Stepping
            && self
                .logarithms
                .variance()
                .zip(std_error)
                .is_some_and(|(variance, error)| variance > error);
        let flaw = if 10 * self.flawed > self.replicas {
            self.first_flaw
        } else if self.logarithms.count < self.replicas as f64 {
            Some(Flaw::FewSolutions)
        } else if drifts {
            Some(Flaw::ShortBurnIn)
        } else {
            lags.then_some(Flaw::Noisy)
        };
        (Some(self.logarithms.mean), std_error, flaw)
    }
}
