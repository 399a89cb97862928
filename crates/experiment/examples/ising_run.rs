//! Ladders of the Ising model on three tori, into a run folder. Run it again to resume, and
//! `queens thermo` gives its averages at any temperature.
//!
//! `cargo run --release -p queens-experiment --example ising_run -- runs/ising [SHARD]`

use std::sync::Arc;

use queens_driver::{Control, Snapshot, Task};
use queens_experiment::{Columns, CustomSweep, Tabulate};
use queens_mcmc::{Draw, Invalid, Ladder, Layout, Pilot, Problem, Stream, check_problem};
use serde::{Deserialize, Serialize};

/// The energy is the number of bonds between unlike spins, so β is 2J/T.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Ising {
    n: usize,
    spins: Vec<bool>,
    energy: u64,
}

fn unlike_neighbours(n: usize, spins: &[bool], site: usize) -> u64 {
    let (x, y) = (site / n, site % n);
    let neighbours = [(x + 1, y), (x + n - 1, y), (x, y + 1), (x, y + n - 1)];
    neighbours.iter().filter(|(x, y)| spins[x % n * n + y % n] != spins[site]).count() as u64
}

fn energy(n: usize, spins: &[bool]) -> u64 {
    (0..n * n).map(|site| unlike_neighbours(n, spins, site)).sum::<u64>() / 2
}

pub(crate) fn random_ising(n: usize, stream: &mut Stream) -> Ising {
    let spins: Vec<bool> = (0..n * n).map(|_| stream.below(2) == 1).collect();
    Ising { n, energy: energy(n, &spins), spins }
}

impl Problem for Ising {
    type State = Vec<bool>;
    /// The spin to flip.
    type Move = usize;

    fn state(&self) -> &Vec<bool> {
        &self.spins
    }
    fn energy(&self) -> u64 {
        self.energy
    }
    fn ln_states(&self) -> f64 {
        self.spins.len() as f64 * 2f64.ln()
    }
    fn propose(&self, draw: &mut Draw) -> usize {
        draw.below(self.spins.len())
    }
    fn delta(&self, site: usize) -> i64 {
        4 - 2 * unlike_neighbours(self.n, &self.spins, site) as i64
    }
    fn make(&mut self, site: usize, delta: i64) {
        self.spins[site] ^= true;
        self.energy = self.energy.wrapping_add_signed(delta);
    }
}

/// One setting. Its fields become columns.
#[derive(Serialize)]
pub(crate) struct Torus {
    pub(crate) n: usize,
    pub(crate) max_steps: u64,
    pub(crate) measure: bool,
    /// The temperatures that must be rungs, and at which the snapshots are taken.
    pub(crate) betas: &'static str,
    pub(crate) snapshots: u64,
}

impl Task for Torus {
    type Shared = Arc<Layout>;
    type Simulation = Ladder<Ising>;
    /// The spins on one rung. At the end, that is the coldest.
    type Kept = Vec<bool>;

    fn identity(&self) -> String {
        format!("ising {} {}", self.n, self.betas)
    }
    fn max_steps(&self) -> u64 {
        self.max_steps
    }
    fn prepare(
        &self,
        mut stream: Stream,
        go: &dyn Fn() -> bool,
    ) -> Result<Option<Arc<Layout>>, Invalid> {
        let (betas, first) = (self.betas.parse()?, random_ising(self.n, &mut stream));
        Ok(Pilot::new(self.n * self.n, 1.2)
            .run_through(&betas, first, &mut stream, go)
            .map(Arc::new))
    }
    fn start(&self, layout: &Arc<Layout>, stream: Stream) -> Ladder<Ising> {
        Ladder::measure(layout.clone(), self.max_steps, |it| random_ising(self.n, it), stream)
    }
    fn keep(&self, ladder: Ladder<Ising>) -> Vec<bool> {
        ladder.coldest().0.spins.clone()
    }
    fn snapshots(&self) -> u64 {
        self.snapshots
    }
    fn snapshot(&self, ladder: &Ladder<Ising>) -> Vec<Snapshot<Vec<bool>>> {
        let (step, rungs) = (ladder.walked().steps, ladder.at_betas());
        rungs
            .map(|(it, beta)| Snapshot::new(step, Some(beta), it.energy, it.spins.clone()))
            .collect()
    }
}

impl Tabulate for Torus {
    fn chain_columns<'a>(&self, columns: Columns<'a, Vec<bool>>) -> Columns<'a, Vec<bool>> {
        let total = |spins: &[bool]| spins.iter().map(|&up| 2.0 * f64::from(up) - 1.0).sum::<f64>();
        columns.real("magnetisation", |spins| total(spins) / spins.len() as f64)
    }
    fn board_columns<'a>(&self, columns: Columns<'a, Vec<bool>>) -> Columns<'a, Vec<bool>> {
        columns.list("spins", |spins| spins.iter().map(|&up| up.into()))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or("name a run folder, and perhaps a shard such as 0/4")?;
    check_problem(|stream| random_ising(3, stream), |spins| energy(3, spins), 0.5)?;

    let tasks = [4, 8, 12].map(|n| Torus {
        n,
        max_steps: 1_000_000,
        measure: true,
        betas: "0.6..1.2:0.2",
        snapshots: 4,
    });
    let mut sweep = CustomSweep::new("ising", tasks.into(), 32);
    sweep.shard = arguments.next().map(|shard| shard.parse()).transpose()?;
    let outcome = sweep.run(folder.as_ref(), &Control::default(), &|it| eprintln!("{it}"))?;
    println!("{folder} had {} ladders; see `queens status {folder}`", outcome.jobs_before);
    Ok(())
}
