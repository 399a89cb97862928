//! What the baselines share.

use queens_core::Queens;
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A plain Metropolis chain.
pub trait Baseline {
    /// A uniformly random start.
    fn new(n: usize, rng: &mut Pcg64Mcg) -> Self;
    /// One proposal, accepted or not.
    fn step(&mut self, beta: f64, rng: &mut Pcg64Mcg);
    /// The energy that the chain has followed.
    fn energy(&self) -> i64;
    /// The state, for a recount.
    fn queens(&self) -> Queens;
}

/// Takes `steps` steps, starting a new chain whenever one is solved. Returns the last chain.
pub fn walk_baseline<B: Baseline>(n: usize, beta: f64, steps: u64) -> B {
    let mut rng = Pcg64Mcg::seed_from_u64(0);
    let mut chain = B::new(n, &mut rng);
    for _ in 0..steps {
        if chain.energy() == 0 {
            chain = B::new(n, &mut rng);
        }
        chain.step(beta, &mut rng);
    }
    std::hint::black_box(chain)
}

/// One draw and one multiplication.
#[inline]
pub(crate) fn below(bound: usize, rng: &mut Pcg64Mcg) -> usize {
    ((u128::from(rng.next_u64()) * bound as u128) >> 64) as usize
}

/// A float and an `exp` for each uphill move.
#[inline]
pub(crate) fn accepts(delta: i64, beta: f64, rng: &mut Pcg64Mcg) -> bool {
    delta <= 0 || rng.random::<f64>() < (-beta * delta as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{CubeRescan, Rescan, Textbook};

    fn follows_its_energy_downhill<B: Baseline>(n: usize) {
        let (start, end) = (walk_baseline::<B>(n, 2.0, 0), walk_baseline::<B>(n, 2.0, 5000));
        assert_eq!(end.energy() as u64, end.queens().energy());
        assert!(end.energy() < start.energy() * 2 / 3);
    }

    #[test]
    fn the_baselines_are_real_chains() {
        follows_its_energy_downhill::<Textbook>(100);
        follows_its_energy_downhill::<Rescan>(100);
        follows_its_energy_downhill::<CubeRescan>(6);
    }
}
