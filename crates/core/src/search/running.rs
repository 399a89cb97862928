//! One search by any method, as a value that advances by blocks of steps.

use queens_mcmc::{Rung, RungSamples, named};
use serde::{Deserialize, Serialize};

use super::AnyEngine;
use crate::Queens;
use crate::engine::{IN_TURN, ParallelFor, Reading};
use crate::{Proof, Refutation, Snapshot};

named! {
    /// Why a search ended by itself.
    #[non_exhaustive]
    pub enum Ending: "ending" {
        /// The energy reached the target, or no more queens can stand.
        Solved,
        /// There is provably no solution.
        Impossible,
        /// The steps ran out.
        StepLimit,
    }
}

/// A search under way. Its whole state, generator included, can be serialised and restored, and
/// where the calls of [`Search::advance`] fall does not change its sequence of states.
///
/// ```
/// use queens_core::{Ending, Method, Search, Setting, Shape};
///
/// let mut setting = Setting::new(Shape::Board, 100, Method::Metropolis);
/// setting.schedule = "constant:7".parse()?;
/// let mut search = Search::new(&setting, 0)?;
/// while search.advance(1000).is_none() {}
/// assert_eq!(search.ending(), Some(Ending::Solved));
/// assert_eq!(search.best().energy(), 0);
/// # Ok::<(), queens_core::Invalid>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Search {
    engine: AnyEngine,
    max_steps: u64,
    start: String,
}

impl Search {
    pub(super) fn of(engine: AnyEngine, max_steps: u64, start: String) -> Self {
        Self { engine, max_steps, start }
    }

    /// Takes `steps` more steps, or fewer if the search ends first, and then says why.
    pub fn advance(&mut self, steps: u64) -> Option<Ending> {
        self.advance_in_parallel(steps, IN_TURN)
    }

    /// As [`Search::advance`], and with the same sequence of states. `auto` and `exact` share a hard instance
    /// out through `parallel_for`.
    pub fn advance_in_parallel(
        &mut self,
        steps: u64,
        parallel_for: ParallelFor<'_>,
    ) -> Option<Ending> {
        let steps = steps.min(self.max_steps - self.steps());
        self.engine.advance_in_parallel(steps, parallel_for);
        self.ending()
    }

    /// Why the search has ended, if it has.
    pub fn ending(&self) -> Option<Ending> {
        if self.engine.is_solved() {
            Some(Ending::Solved)
        } else if self.engine.is_impossible() {
            Some(Ending::Impossible)
        } else if self.steps() < self.max_steps {
            None
        } else {
            self.verdict().or(Some(Ending::StepLimit))
        }
    }

    /// What a search knows if it is stopped now, which can be more than its [`Search::ending`]: one
    /// that builds a board can hold a solution before it knows, and one that has found none goes on
    /// to look for a proof.
    pub fn verdict(&self) -> Option<Ending> {
        if self.engine.is_refuted() {
            return Some(Ending::Impossible);
        }
        let is_solved = self.engine.has_met_target() || self.reading().best_energy == 0;
        is_solved.then_some(Ending::Solved)
    }

    /// How the instance was shown to have no solution, if it was.
    pub fn refutation(&self) -> Option<Refutation> {
        self.engine.is_refuted().then(|| self.engine.refutation())
    }

    /// The line costs that show the instance to have no solution, if some were found.
    pub fn proof(&self) -> Option<Proof> {
        self.engine.proof()
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.engine.walked().steps
    }

    /// The steps that moved a queen.
    pub fn accepted(&self) -> u64 {
        self.engine.walked().accepted
    }

    /// The energies and β. For `auto` and `exact` on a board this takes time linear in N.
    pub fn reading(&self) -> Reading {
        self.engine.reading()
    }

    /// What the best board descends from: a [`Start`](crate::Start), `empty` or `file`.
    pub fn start(&self) -> String {
        self.engine.origin().unwrap_or_else(|| self.start.clone())
    }

    /// The queens as they stand. For tempering, those of the coldest rung.
    pub fn current(&self) -> Queens {
        self.engine.current()
    }

    /// The queens with the lowest energy so far.
    pub fn best(&self) -> Queens {
        self.engine.best()
    }

    /// As [`Search::best`], but without copying a huge board.
    pub fn into_best(self) -> Queens {
        self.engine.into_boxed().into_best()
    }

    /// For tempering or a chain that measures, the averages at each temperature over at least the later half of the run.
    pub fn rungs(&self) -> Vec<Rung> {
        self.engine.rungs()
    }

    /// If it [measures](crate::Setting::measures), the histogram behind each of its rungs.
    pub fn samples(&self) -> Vec<RungSamples> {
        self.engine.samples()
    }

    /// The steps that it discards before it measures, or else 0.
    pub fn burn_in(&self) -> u64 {
        self.engine.burn_in().unwrap_or(0)
    }

    /// The queens as they stand. A ladder that measures has some at each of
    /// [`Setting::betas`](crate::Setting::betas).
    pub fn snapshots(&self) -> Vec<Snapshot<Queens>> {
        self.engine.snapshots()
    }
}
