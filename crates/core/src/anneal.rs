//! The default search for a low energy in any variation: anneals that grow ever slower.
//!
//! Prices can be of any size, so no temperature is fixed. An anneal is a run of *stages*, each a tenth
//! colder than the last, from where every move is made until the energy stands still. A stage in which
//! many steps move is in equilibrium soon, so the next one is cut short.
//!
//! An anneal follows one of a few *plans*: where it starts, and what it lets an attack cost. A high
//! attack cost would freeze the queens long before their prices matter. The plans that have led to the
//! lowest energies are tried most.

use queens_mcmc::{Accept, Chain, Problem, Schedule, Stream, Walked};
use serde::{Deserialize, Serialize};

use crate::cube::Lattice;
use crate::engine::{Engine, Reading};
use crate::walker::Walker;
use crate::{Prices, Puzzle, Queens, Shape, Simd, Start};

/// The factor of β from one stage to the next.
const COOLING: f64 = 1.1;
/// After a stage in which a share r of the steps moved, the next is shorter by (r / this)², if at all.
const SLOW_RATE: f64 = 0.03;
/// The factor of the steps from one anneal to the next, where there is one plan.
const GROWTH: f64 = 1.5;
/// An anneal ends once the energy has not changed for so many stages, or in any case past this β.
const STILL_STAGES: u32 = 3;
const COLDEST: f64 = 1000.0;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Annealer {
    puzzle: Puzzle,
    target: u64,
    plans: Vec<Plan>,
    anneals: u32,
    stage: Stage,
    /// The best queens before this stage, their energy, and what they descend from.
    best: (Queens, u64, Option<Start>),
    /// The steps of the stages that are over.
    walked: Walked,
    stream: Stream,
    #[serde(skip)]
    simd: Simd,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Plan {
    /// `None` to reheat the best queens, which descend from given ones.
    start: Option<Start>,
    penalty: u32,
    /// The lowest energy that it has led to.
    lowest: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Stage {
    chain: Chain<Walker>,
    beta: f64,
    steps: u64,
    plan: usize,
    /// The energy at its start, and the stages before it that ended with the same.
    first_energy: u64,
    still: u32,
}

impl Annealer {
    /// Starts from `from`, which descends from `start` if that is given. Without it, a cube also tries
    /// lattices if that is the `start`.
    pub(crate) fn new(
        puzzle: &Puzzle,
        target: u64,
        (start, from): (Option<Start>, Option<&Queens>),
        simd: Simd,
        mut stream: Stream,
    ) -> Self {
        let starts = match start {
            _ if from.is_some() => vec![None],
            Some(Start::Lattice) if Lattice::may_help(puzzle) => vec![start, Some(Start::Random)],
            _ => vec![Some(Start::Random)],
        };
        let plan =
            |start| penalties(puzzle).map(move |penalty| Plan { start, penalty, lowest: u64::MAX });
        let plans: Vec<Plan> = starts.into_iter().flat_map(plan).collect();
        let stage = Stage::first(puzzle, target, (0, plans[0]), from, simd, &mut stream);
        let origin = if from.is_some() { start } else { plans[0].start };
        let best = (Engine::best(&stage.chain), stage.chain.best().energy, origin);
        let (puzzle, walked) = (puzzle.clone(), Walked::default());
        Self { puzzle, target, plans, anneals: 0, stage, best, walked, stream, simd }
    }

    fn leads(&self) -> bool {
        self.stage.chain.best().energy < self.best.1
    }

    fn lineage(&self) -> Option<Start> {
        self.plans[self.stage.plan].start.filter(|_| self.leads()).or(self.best.2)
    }

    fn next_stage(&mut self) -> Stage {
        let Stage { chain, beta, plan, first_energy, still, .. } = &self.stage;
        let (lowest, Walked { steps, accepted }) = (chain.best().energy, chain.walked());
        if self.leads() {
            self.best = (Engine::best(chain), lowest, self.lineage());
        }
        self.walked += chain.walked();
        self.plans[*plan].lowest = self.plans[*plan].lowest.min(lowest);
        let still = if chain.current().energy() == *first_energy { still + 1 } else { 0 };
        if still < STILL_STAGES && *beta < COLDEST {
            let haste = (accepted as f64 / steps as f64 / SLOW_RATE).max(1.0).powi(2);
            let growth = GROWTH.powf(f64::from(self.anneals) / (self.plans.len() as f64).sqrt());
            let steps = ((usual_steps(&self.puzzle) * growth / haste) as u64)
                .max(least_steps(&self.puzzle));
            let (walker, stream) = (chain.current().clone(), self.stream.fork());
            return Stage {
                still,
                ..Stage::new(walker, self.target, (*plan, beta * COOLING, steps), stream)
            };
        }
        self.anneals += 1;
        let (count, turn) = (self.plans.len(), self.anneals as usize);
        let entrants = [(); 3].map(|()| self.stream.below(count));
        let winner = entrants.into_iter().min_by_key(|&plan| self.plans[plan].lowest);
        let plan = winner.filter(|_| turn >= count).unwrap_or(turn);
        let from = self.plans[plan].start.is_none().then_some(&self.best.0);
        Stage::first(
            &self.puzzle,
            self.target,
            (plan, self.plans[plan]),
            from,
            self.simd,
            &mut self.stream,
        )
    }
}

impl Stage {
    fn new(
        walker: Walker,
        target: u64,
        (plan, beta, steps): (usize, f64, u64),
        stream: Stream,
    ) -> Self {
        let (first_energy, schedule) = (walker.energy(), Schedule::constant(beta));
        let chain =
            Chain::new(walker, Accept::Metropolis, schedule, steps, stream).with_target(target);
        Self { chain, beta, steps, plan, first_energy, still: 0 }
    }

    fn first(
        puzzle: &Puzzle,
        target: u64,
        (number, plan): (usize, Plan),
        from: Option<&Queens>,
        simd: Simd,
        stream: &mut Stream,
    ) -> Self {
        let crystal =
            (plan.start == Some(Start::Lattice)).then(|| Lattice::best_cut(puzzle, stream));
        let (from, penalty) = (from.or(crystal.as_ref()), f64::from(plan.penalty));
        let beta = match from {
            Some(_) if puzzle.is_permutation() => {
                ((puzzle.n() as f64).ln() + 2.0 * stream.unit()) / penalty
            }
            // That loosens the defects of a crystal, but does not melt it.
            Some(_) => (1.3 + 2.2 * stream.unit()) / penalty,
            None => 1.0 / penalty.max(price_spread(puzzle).into()),
        };
        let walker = Walker::of(puzzle, from, simd, stream).with_penalty(plan.penalty);
        Self::new(walker, target, (number, beta, least_steps(puzzle)), stream.fork())
    }
}

fn least_steps(puzzle: &Puzzle) -> u64 {
    (10 * puzzle.free() + 100) as u64
}

/// Those of a cold stage of the first anneal.
fn usual_steps(puzzle: &Puzzle) -> f64 {
    let is_loose = puzzle.shape() == Shape::Cube || !puzzle.is_permutation();
    let cells = if is_loose { puzzle.shape().cells(puzzle.n()) } else { 0 };
    (100 * puzzle.free() + 30 * cells) as f64
}

fn price_spread(puzzle: &Puzzle) -> u32 {
    puzzle.variation().prices.as_deref().map_or(0, Prices::spread)
}

/// The attack cost, and any lower ones from 4 times the spread of the prices down to a 64th of it.
fn penalties(puzzle: &Puzzle) -> impl Iterator<Item = u32> + use<> {
    let (cost, spread) = (puzzle.variation().attack_cost, price_spread(puzzle));
    let lower = (0..9).map(move |halvings| (4 * spread) >> halvings);
    std::iter::once(cost).chain(lower.filter(move |&penalty| penalty > 0 && penalty <= cost / 2))
}

impl Engine for Annealer {
    fn advance(&mut self, steps: u64) {
        let end = self.walked().steps + steps;
        while self.walked().steps < end && !self.is_solved() {
            match self.stage.steps - self.stage.chain.walked().steps {
                0 => self.stage = self.next_stage(),
                left => self.stage.chain.advance(left.min(end - self.walked().steps)),
            }
        }
    }

    fn walked(&self) -> Walked {
        let mut walked = self.walked;
        walked += self.stage.chain.walked();
        walked
    }

    fn is_solved(&self) -> bool {
        self.stage.chain.is_finished()
    }

    fn reading(&self) -> Reading {
        let reading = self.stage.chain.reading();
        Reading { best_energy: reading.best_energy.min(self.best.1), ..reading }
    }

    fn current(&self) -> Queens {
        Engine::current(&self.stage.chain)
    }

    fn best(&self) -> Queens {
        if self.leads() { Engine::best(&self.stage.chain) } else { self.best.0.clone() }
    }

    fn origin(&self) -> Option<String> {
        self.lineage().map(|start| start.to_string())
    }
}
