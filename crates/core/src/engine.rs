//! What every method of searching offers, and the chains and ladders as such methods.

use queens_mcmc::{Chain, Ladder, Problem, Rung, RungSamples, Walked};
use serde::{Deserialize, Serialize};

use crate::{Proof, Refutation};
use crate::{Puzzle, Queens, Snapshot};

/// The state of a search at one step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The energy of [`Search::current`].
    pub energy: u64,
    /// The energy of [`Search::best`].
    pub best_energy: u64,
    /// β at the latest step, for the methods and rules that have one.
    pub beta: Option<f64>,
}

impl Reading {
    /// The present energy, the lowest so far, and β if there is one.
    pub fn new(energy: u64, best_energy: u64, beta: Option<f64>) -> Self {
        Self { energy, best_energy, beta }
    }

    /// For the methods that do not follow the energy as they go.
    pub(crate) fn recounted(engine: &impl Engine, puzzle: &Puzzle) -> Self {
        let energy = if engine.is_solved() { 0 } else { puzzle.energy_of(&engine.current()) };
        Self::new(energy, energy, None)
    }
}

impl<P: Problem> From<&Chain<P>> for Reading {
    fn from(chain: &Chain<P>) -> Self {
        Self::new(chain.current().objective(), chain.best().energy, chain.beta())
    }
}

/// Of the coldest rung, or of the solution once a search has ended with one.
impl<P: Problem> From<&Ladder<P>> for Reading {
    fn from(ladder: &Ladder<P>) -> Self {
        let ((coldest, beta), best_energy) = (ladder.coldest(), ladder.best().energy);
        let is_solved = ladder.burn_in().is_none() && ladder.has_reached_target();
        Self::new(
            if is_solved { best_energy } else { coldest.objective() },
            best_energy,
            Some(beta),
        )
    }
}

/// Calls its second argument once with each number below the first, on whatever threads it has,
/// and returns when all are done.
pub type ParallelFor<'a> = &'a dyn Fn(usize, &(dyn Fn(usize) + Sync));

/// The [`ParallelFor`] of one thread.
pub(crate) const IN_TURN: ParallelFor<'static> = &|tasks, run| (0..tasks).for_each(run);

/// A search at work. It is called between blocks, never within a step.
pub(crate) trait Engine {
    /// Takes exactly `steps` steps, unless it solves or refutes the problem first.
    fn advance(&mut self, steps: u64);
    fn walked(&self) -> Walked;
    fn is_solved(&self) -> bool;
    fn reading(&self) -> Reading;
    fn current(&self) -> Queens;

    /// As [`Engine::advance`], with the same result, for a search that can share out its work.
    fn advance_in_parallel(&mut self, steps: u64, _: ParallelFor<'_>) {
        self.advance(steps);
    }

    /// As [`Engine::advance`], and returns the steps that it took.
    fn spend(&mut self, steps: u64) -> Walked {
        let before = self.walked();
        self.advance(steps);
        let after = self.walked();
        Walked { steps: after.steps - before.steps, accepted: after.accepted - before.accepted }
    }

    /// Whether it has met its target, even if it goes on to measure.
    fn has_met_target(&self) -> bool {
        self.is_solved()
    }

    fn is_impossible(&self) -> bool {
        false
    }

    /// Whether there is known to be no solution, even if the search goes on for a proof of it.
    fn is_refuted(&self) -> bool {
        self.is_impossible()
    }

    /// Line costs that show that there is no solution.
    fn proof(&self) -> Option<Proof> {
        None
    }

    /// How it knows, if [`Engine::is_refuted`].
    fn refutation(&self) -> Refutation {
        self.proof().map_or(Refutation::Search, |_| Refutation::Costs)
    }

    fn best(&self) -> Queens {
        self.current()
    }

    /// The best queens without a copy, which matters at a hundred million rows.
    fn into_best(self: Box<Self>) -> Queens {
        self.best()
    }

    /// What the best queens descend from, for a search that tries several starts.
    fn origin(&self) -> Option<String> {
        None
    }

    fn rungs(&self) -> Vec<Rung> {
        Vec::new()
    }

    fn samples(&self) -> Vec<RungSamples> {
        Vec::new()
    }

    /// The steps that it discards, if it measures.
    fn burn_in(&self) -> Option<u64> {
        None
    }

    fn snapshots(&self) -> Vec<Snapshot<Queens>> {
        vec![snapshot_of(self)]
    }
}

fn snapshot_of(engine: &(impl Engine + ?Sized)) -> Snapshot<Queens> {
    let Reading { beta, energy, .. } = engine.reading();
    Snapshot::new(engine.walked().steps, beta, energy, engine.current())
}

/// The steps of an engine whose moves each count as many. A move is made at its first step, so where
/// a block ends changes nothing.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Meter {
    pub(crate) walked: Walked,
    /// The steps that the last move has yet to take.
    owed: u64,
}

impl Meter {
    /// Takes steps out of `steps` up to the first of the next move, and says whether it got there.
    #[inline]
    pub(crate) fn is_due(&mut self, steps: &mut u64) -> bool {
        let (is_due, taken) = (*steps > self.owed, (self.owed + 1).min(*steps));
        self.walked.steps += taken;
        (*steps, self.owed) = (*steps - taken, self.owed.saturating_sub(taken));
        is_due
    }

    /// Counts the move that was due, with so many further steps.
    #[inline]
    pub(crate) fn charge(&mut self, steps: u64) {
        self.walked.accepted += 1;
        self.owed = steps;
    }
}

/// A problem whose states are queens.
pub(crate) trait Arrangement: Problem<State = Vec<u32>> {
    /// The queens of one of its states.
    fn queens_at(&self, state: &[u32]) -> Queens;

    fn queens(&self) -> Queens {
        self.queens_at(self.state())
    }
}

/// Makes an enum of arrangements one itself. The variant is chosen once for a whole segment, so
/// each keeps a step loop of its own.
macro_rules! one_of {
    ($name:ident: $($variant:ident),+) => {
        impl queens_mcmc::Problem for $name {
            type State = Vec<u32>;
            type Move = [usize; 2];

            fn state(&self) -> &Vec<u32> {
                match self { $(Self::$variant(problem) => problem.state()),+ }
            }
            fn energy(&self) -> u64 {
                match self { $(Self::$variant(problem) => problem.energy()),+ }
            }
            fn objective(&self) -> u64 {
                match self { $(Self::$variant(problem) => problem.objective()),+ }
            }
            fn ln_states(&self) -> f64 {
                match self { $(Self::$variant(problem) => problem.ln_states()),+ }
            }
            fn propose(&self, draw: &mut queens_mcmc::Draw) -> [usize; 2] {
                match self { $(Self::$variant(problem) => problem.propose(draw)),+ }
            }
            fn delta(&self, change: [usize; 2]) -> i64 {
                match self { $(Self::$variant(problem) => problem.delta(change)),+ }
            }
            fn surcharge(&self, change: [usize; 2]) -> i64 {
                match self { $(Self::$variant(problem) => problem.surcharge(change)),+ }
            }
            fn make(&mut self, change: [usize; 2], delta: i64) {
                match self { $(Self::$variant(problem) => problem.make(change, delta)),+ }
            }
            fn plan_rung(&self, beta: f64, energy: f64) -> queens_mcmc::RungPlan {
                match self { $(Self::$variant(problem) => problem.plan_rung(beta, energy)),+ }
            }
            fn drift(&mut self, beta: f64, stream: &mut queens_mcmc::Stream) -> queens_mcmc::Drift {
                match self { $(Self::$variant(problem) => problem.drift(beta, stream)),+ }
            }
            #[inline]
            fn walk(
                &mut self,
                segment: queens_mcmc::Segment<'_>,
                stream: &mut queens_mcmc::Stream,
            ) -> queens_mcmc::Walked {
                match self { $(Self::$variant(problem) => problem.walk(segment, stream)),+ }
            }
        }

        impl $crate::engine::Arrangement for $name {
            fn queens_at(&self, state: &[u32]) -> $crate::Queens {
                match self { $(Self::$variant(problem) => problem.queens_at(state)),+ }
            }
        }
    };
}
pub(crate) use one_of;

impl<P: Arrangement> Engine for Chain<P> {
    fn advance(&mut self, steps: u64) {
        self.advance(steps);
    }

    fn walked(&self) -> Walked {
        self.walked()
    }

    fn is_solved(&self) -> bool {
        self.is_finished()
    }

    fn reading(&self) -> Reading {
        self.into()
    }

    fn current(&self) -> Queens {
        self.current().queens()
    }

    fn best(&self) -> Queens {
        self.current().queens_at(&self.best().state)
    }
}

impl<P: Arrangement> Engine for Ladder<P> {
    fn advance(&mut self, steps: u64) {
        self.advance(steps);
    }

    fn walked(&self) -> Walked {
        self.walked()
    }

    fn is_solved(&self) -> bool {
        self.is_finished() && self.has_reached_target()
    }

    fn has_met_target(&self) -> bool {
        self.has_reached_target()
    }

    fn reading(&self) -> Reading {
        self.into()
    }

    fn current(&self) -> Queens {
        let has_stopped = self.burn_in().is_none() && self.has_reached_target();
        if has_stopped { Engine::best(self) } else { self.coldest().0.queens() }
    }

    fn best(&self) -> Queens {
        self.coldest().0.queens_at(&self.best().state)
    }

    fn rungs(&self) -> Vec<Rung> {
        self.rungs()
    }

    fn samples(&self) -> Vec<RungSamples> {
        self.samples()
    }

    fn burn_in(&self) -> Option<u64> {
        self.burn_in()
    }

    fn snapshots(&self) -> Vec<Snapshot<Queens>> {
        let of_rung = |(state, beta): (&P, f64)| {
            Snapshot::new(self.walked().steps, Some(beta), state.objective(), state.queens())
        };
        match self.burn_in() {
            Some(_) => self.at_betas().map(of_rung).collect(),
            None => vec![snapshot_of(self)],
        }
    }
}
