//! ln Z of the Ising model on a small torus, from many ladders on all cores.
//!
//! `cargo run --release -p queens-mcmc --example ising`

use std::sync::Arc;

use queens_mcmc::{Draw, Ladder, Pilot, PooledRung, Problem, RungPool, Stream};
use rayon::prelude::*;

pub(crate) const SIDE: usize = 4;
pub(crate) const SPINS: usize = SIDE * SIDE;

/// The energy is the number of bonds between unlike spins, so β is 2J/T.
#[derive(Clone)]
pub(crate) struct Ising {
    spins: [bool; SPINS],
    energy: u64,
}

impl Ising {
    pub(crate) fn random(stream: &mut Stream) -> Self {
        let mut ising = Self { spins: [(); SPINS].map(|()| stream.below(2) == 1), energy: 0 };
        ising.energy = (0..SPINS).map(|site| ising.unlike_neighbours(site)).sum::<u64>() / 2;
        ising
    }

    fn unlike_neighbours(&self, site: usize) -> u64 {
        let (x, y) = (site / SIDE, site % SIDE);
        let neighbours = [(x + 1, y), (x + SIDE - 1, y), (x, y + 1), (x, y + SIDE - 1)];
        let spin_at = |(x, y): (usize, usize)| self.spins[x % SIDE * SIDE + y % SIDE];
        neighbours.map(|other| u64::from(spin_at(other) != self.spins[site])).iter().sum()
    }
}

impl Problem for Ising {
    type State = [bool; SPINS];
    /// The spin to flip.
    type Move = usize;

    fn state(&self) -> &Self::State {
        &self.spins
    }

    fn energy(&self) -> u64 {
        self.energy
    }

    fn ln_states(&self) -> f64 {
        SPINS as f64 * 2f64.ln()
    }

    fn propose(&self, draw: &mut Draw) -> usize {
        draw.below(SPINS)
    }

    fn delta(&self, site: usize) -> i64 {
        4 - 2 * self.unlike_neighbours(site) as i64
    }

    fn make(&mut self, site: usize, delta: i64) {
        self.spins[site] ^= true;
        self.energy = self.energy.wrapping_add_signed(delta);
    }
}

/// The rungs of 32 independent ladders of `steps` steps each, whose states come from `start`.
pub(crate) fn measure<P: Problem>(
    start: fn(&mut Stream) -> P,
    steps: u64,
    seed: u64,
) -> Vec<PooledRung> {
    let mut stream = Stream::for_job("pilot", seed, 0);
    let layout = Pilot::new(SPINS, 3.0).run(start(&mut stream), &mut stream, &|| true);
    let layout = Arc::new(layout.expect("nothing stops the pilot"));
    let ladders = (0..32).into_par_iter().map(|number| {
        let stream = Stream::for_job("ladder", seed, number);
        let mut ladder = Ladder::measure(layout.clone(), steps, start, stream);
        ladder.advance(u64::MAX);
        ladder.rungs()
    });
    let mut pool = RungPool::default();
    ladders.collect::<Vec<_>>().iter().for_each(|rungs| pool.add(rungs));
    pool.rungs()
}

fn main() {
    for PooledRung { rung, ln_z_error, .. } in measure(Ising::random, 1_000_000, 0) {
        let error = ln_z_error.unwrap_or(f64::NAN);
        println!("β = {:.3}   ln Z = {:7.4} ± {error:.4}", rung.beta, rung.ln_z);
    }
}
