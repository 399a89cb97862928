//! The Ising example against exact enumeration.

#[allow(dead_code)]
#[path = "../examples/ising.rs"]
mod example;

use example::{Ising, SIDE, SPINS, measure};
use queens_mcmc::{
    Accept, Draw, PooledRung, Problem, Segment, Stream, Temperature, Walked, check_problem,
};

const TOLERANCE: f64 = 4.0;

fn recount(spins: &[bool; SPINS]) -> u64 {
    let unlike = |site: usize| {
        let (right, below) = (site / SIDE * SIDE + (site + 1) % SIDE, (site + SIDE) % SPINS);
        u64::from(spins[site] != spins[right]) + u64::from(spins[site] != spins[below])
    };
    (0..SPINS).map(unlike).sum()
}

fn exact_ln_z(beta: f64) -> f64 {
    let energy = |bits: u32| recount(&std::array::from_fn(|site| bits >> site & 1 == 1)) as f64;
    (0..1 << SPINS).map(|bits| (-beta * energy(bits)).exp()).sum::<f64>().ln()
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

#[derive(Clone, Copy, PartialEq)]
enum Mistake {
    /// A spin that is up is proposed a little too often.
    Lopsided,
    /// One spin's ΔE is too large.
    Delta,
    /// `make` forgets the energy.
    Make,
    /// A loop of its own runs a fifth too hot.
    Walk,
}

#[derive(Clone)]
struct Faulty(Ising, Mistake);

impl Problem for Faulty {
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
        let retries = self.1 == Mistake::Lopsided && !self.state()[site] && draw.below(4) == 0;
        if retries { self.0.propose(draw) } else { site }
    }

    fn delta(&self, site: usize) -> i64 {
        self.0.delta(site) + i64::from(self.1 == Mistake::Delta && site == 7)
    }

    fn make(&mut self, site: usize, delta: i64) {
        self.0.make(site, if self.1 == Mistake::Make { 0 } else { delta });
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        if self.1 != Mistake::Walk {
            return segment.run(self, stream);
        }
        let hotter = Temperature::new(segment.rule(), 0.8 * segment.beta(1));
        segment.repeat(stream, |stream, _| hotter.segment(1).step(self, stream, 1))
    }
}

#[test]
fn a_wrong_sampler_is_not() {
    let start = |stream: &mut Stream| Faulty(Ising::random(stream), Mistake::Lopsided);
    assert!(worst_score(&measure(start, 200_000, 0)) > 2.0 * TOLERANCE);
}

#[test]
fn the_check_passes_the_model_and_names_each_mistake() {
    assert_eq!(check_problem(Ising::random, recount, 0.4), Ok(()));
    for (mistake, culprit) in [
        (Mistake::Lopsided, "`propose` offers"),
        (Mistake::Delta, "`delta` gives"),
        (Mistake::Make, "after `make`"),
        (Mistake::Walk, "`walk` changes"),
    ] {
        let start = |stream: &mut Stream| Faulty(Ising::random(stream), mistake);
        let complaint = check_problem(start, recount, 0.4).unwrap_err().to_string();
        assert!(complaint.contains(culprit), "{complaint}");
    }
}

#[test]
fn the_check_refuses_a_beta_at_which_it_could_not_fail() {
    let complaint = |beta| check_problem(Ising::random, recount, beta).unwrap_err().to_string();
    assert!(complaint(5.0).contains("a smaller β") && complaint(-1.0).contains("negative"));
}

#[test]
fn a_temperature_is_never_negative_or_nan() {
    for beta in [-0.5, f64::NAN] {
        assert!(Temperature::try_new(Accept::Metropolis, beta).is_err());
        assert!(std::panic::catch_unwind(|| Temperature::new(Accept::Metropolis, beta)).is_err());
        assert!(std::panic::catch_unwind(|| Temperature::informed(beta)).is_err());
    }
}
