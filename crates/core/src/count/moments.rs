//! Running sums that the methods pool their replicas with.

use super::estimator::Verdict;
use super::replica::{Flaw, Replica};

/// Running moments, by Welford's method.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub(super) count: f64,
    pub(super) mean: f64,
    squares: f64,
}

impl Moments {
    pub(super) fn add(&mut self, value: f64) {
        let surprise = value - self.mean;
        self.count += 1.0;
        self.mean += surprise / self.count;
        self.squares += surprise * (value - self.mean);
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.mean *= factor;
        self.squares *= factor * factor;
    }

    pub(super) fn variance(self) -> Option<f64> {
        (self.count > 1.0).then(|| self.squares / (self.count - 1.0))
    }

    pub(super) fn std_error(self) -> Option<f64> {
        self.variance().map(|variance| (variance / self.count).sqrt())
    }
}

/// Replicas that add up many small logarithms, so that the logarithm has the symmetric error.
#[derive(Clone, Debug, Default)]
pub(super) struct Logarithms {
    pub(super) moments: Moments,
    replicas: u64,
    flawed: u64,
    first_flaw: Option<Flaw>,
}

impl Logarithms {
    pub(super) fn add(&mut self, replica: &Replica) {
        self.replicas += 1;
        self.flawed += u64::from(replica.flaw.is_some());
        self.first_flaw = self.first_flaw.or(replica.flaw);
        replica.ln_count.into_iter().for_each(|ln_count| self.moments.add(ln_count));
    }

    /// Their mean. It has the flaw that the replicas report, or else `flaw_of_all`.
    pub(super) fn verdict(&self, flaw_of_all: Option<Flaw>) -> Verdict {
        let found = self.moments.count as u64;
        let flaw = if found < self.replicas || 10 * self.flawed > self.replicas {
            let is_common = found == 0 || 10 * self.flawed > self.replicas;
            self.first_flaw.filter(|_| is_common).or(Some(Flaw::FewSolutions))
        } else {
            flaw_of_all
        };
        let ln_count = (found > 0).then_some(self.moments.mean);
        Verdict { ln_count, std_error: self.moments.std_error(), exact: None, flaw }
    }
}
