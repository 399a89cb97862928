//! The Ising example against exact enumeration.

#[allow(dead_code)]
#[path = "../examples/ising.rs"]
mod example;

use example::{Ising, SIDE, SPINS, measure};
use queens_mcmc::{Draw, PooledRung, Problem, Stream};

const TOLERANCE: f64 = 4.0;

fn exact_ln_z(beta: f64) -> f64 {
    let unlike = |spins: u32, site: usize| {
        let (right, below) = (site / SIDE * SIDE + (site + 1) % SIDE, (site + SIDE) % SPINS);
        [right, below].iter().map(|other| (spins >> site ^ spins >> other) & 1).sum::<u32>()
    };
    let energy = |spins| f64::from((0..SPINS).map(|site| unlike(spins, site)).sum::<u32>());
    (0..1 << SPINS).map(|spins| (-beta * energy(spins)).exp()).sum::<f64>().ln()
}

/// How many of its standard errors the worst rung is from the truth.
fn worst_score(rungs: &[PooledRung]) -> f64 {
    assert!(rungs.len() >= 4);
    let score = |pooled: &PooledRung| {
        (pooled.rung.ln_z - exact_ln_z(pooled.rung.beta)).abs()
            / pooled.ln_z_error.unwrap().max(1e-9)
    };
    rungs.iter().map(score).fold(0.0, f64::max)
}

#[test]
fn ln_z_is_within_its_error_at_every_rung() {
    let rungs = measure(Ising::random, 200_000, 0);
    assert!(worst_score(&rungs) < TOLERANCE, "{rungs:?}");
    assert!(rungs.iter().all(|pooled| pooled.ln_z_error.unwrap() < 0.01));
}

/// Proposes a spin that is up a little too often, so its moves are not symmetric.
#[derive(Clone)]
struct Lopsided(Ising);

impl Problem for Lopsided {
    type State = [bool; SPINS];
    type Move = usize;

    fn state(&self) -> &Self::State {
        self.0.state()
    }

    fn energy(&self) -> u64 {
        self.0.energy()
    }

    fn ln_states(&self) -> f64 {
        self.0.ln_states()
    }

    fn propose(&self, draw: &mut Draw) -> usize {
        let site = self.0.propose(draw);
        if !self.state()[site] && draw.below(4) == 0 { self.0.propose(draw) } else { site }
    }

    fn delta(&self, site: usize) -> i64 {
        self.0.delta(site)
    }

    fn make(&mut self, site: usize, delta: i64) {
        self.0.make(site, delta);
    }
}

#[test]
fn a_wrong_sampler_is_not() {
    let start = |stream: &mut Stream| Lopsided(Ising::random(stream));
    assert!(worst_score(&measure(start, 200_000, 0)) > 2.0 * TOLERANCE);
}
