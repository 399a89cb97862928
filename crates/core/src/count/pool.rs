//! From independent replicas to one estimate with its standard error.

use queens_mcmc::diagnostics::{are_too_few, z_score};

use super::CountMethod;
use super::estimator::{Pooling, Verdict};
use super::exact::Sum;
use super::replica::{Flaw, Replica};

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
        Some(z_score(self.ln_count? - other.ln_count?, self.std_error?.hypot(other.std_error?)))
    }
}

/// The replicas of one count, pooled and judged by their method, in constant memory.
#[derive(Debug)]
pub struct Pool {
    method: CountMethod,
    pooling: Box<dyn Pooling>,
    replicas: u64,
    seconds: f64,
}

impl Pool {
    /// An empty pool for a method that is not `auto`.
    pub fn new(method: CountMethod) -> Self {
        Self { method, pooling: (method.facts().pooling)(), replicas: 0, seconds: 0.0 }
    }

    /// Adds the next replica, with the time that it took. The order decides the rounding.
    pub fn add(&mut self, replica: &Replica, seconds: f64) {
        // Under any method, a board that has no solution is answered by a proof.
        if self.replicas == 0 && replica.exact.is_some() {
            self.pooling = Box::new(Sum::default());
        }
        self.pooling.add(replica);
        self.replicas += 1;
        self.seconds += seconds;
    }

    /// How many have been added.
    pub fn replicas(&self) -> u64 {
        self.replicas
    }

    /// The result so far. Some of the pieces of an exact count are no result at all.
    pub fn estimate(&self) -> Option<Estimate> {
        if self.replicas < self.method.pieces().unwrap_or(1) {
            return None;
        }
        let Verdict { ln_count, std_error, exact, flaw } = self.pooling.verdict();
        let is_few = exact.is_none() && are_too_few(self.replicas);
        Some(Estimate {
            ln_count,
            std_error,
            exact,
            flaw: flaw.or(is_few.then_some(Flaw::FewReplicas)),
            replicas: if exact.is_some() { 0 } else { self.replicas },
            seconds: self.seconds,
        })
    }

    /// The mean time of a replica.
    pub fn seconds_each(&self) -> Option<f64> {
        (self.replicas > 0).then(|| self.seconds / self.replicas as f64)
    }

    /// How many replicas in all a standard error of `goal` seems to need, judging by those here.
    pub fn replicas_for(&self, goal: f64) -> u64 {
        let pooled = self.replicas;
        match self.pooling.verdict().std_error {
            Some(error) if error <= goal => pooled,
            // A little more than seems needed, so that the next wave is usually the last.
            Some(error) => ((pooled as f64 * (error / goal).powi(2) * 1.05) as u64).max(pooled + 8),
            None => pooled.max(self.method.facts().patience),
        }
    }
}
