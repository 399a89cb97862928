//! One search by any method, as a value that advances by blocks of steps.

mod launcher;
mod setting;
mod walker;

pub use launcher::Launcher;
use queens_mcmc::{Chain, Invalid, Ladder, Rung, Walked, parse_name};
use serde::{Deserialize, Serialize};
pub use setting::{Method, Setting};

use self::walker::Walker;
use crate::Queens;
use crate::board::{BoardAuto, Decision, ExactSearch, MinConflicts};
use crate::cube::{CubeAuto, CutSearch};
use crate::engine::{Engine, ParallelFor, Reading};
use crate::proof::{Proof, Refutation};

/// Why a search ended by itself.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    serde::Serialize,
    serde::Deserialize,
    strum::Display,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// The energy reached 0.
    Solved,
    /// There is provably no solution.
    Impossible,
    /// The steps ran out.
    StepLimit,
}

impl std::str::FromStr for Ending {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        parse_name("ending", text)
    }
}

impl Ending {
    /// The name that users type and tables hold.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The methods at work. These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum AnyEngine {
    Chain(Box<Chain<Walker>>),
    Ladder(Box<Ladder<Walker>>),
    BoardAuto(Box<BoardAuto>),
    MinConflicts(Box<MinConflicts>),
    Exact(Box<ExactSearch>),
    CubeAuto(Box<CubeAuto>),
    Clash(Clash),
    Decision(Box<Decision>),
    Cuts(Box<CutSearch>),
}

/// Pins that attack each other: there is nothing to search.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Clash(Queens);

impl Engine for Clash {
    fn advance(&mut self, _: u64) {}

    fn walked(&self) -> Walked {
        Walked::default()
    }

    fn is_solved(&self) -> bool {
        false
    }

    fn is_impossible(&self) -> bool {
        true
    }

    fn reading(&self) -> Reading {
        Reading::recounted(self, None)
    }

    fn current(&self) -> Queens {
        self.0.clone()
    }
}

/// A search under way. Its whole state, generator included, can be serialised and restored, and
/// where the calls of [`Search::advance`] fall does not change its course.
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
    /// Search number 0 of a setting. [`Launcher`] starts many, and can be interrupted.
    ///
    /// # Errors
    /// As [`Setting::check`].
    pub fn new(setting: &Setting, seed: u64) -> Result<Self, Invalid> {
        let launcher = Launcher::new(setting, seed, &|| true)?;
        Ok(launcher.expect("only `keep_going` can cut the preparation short").start(0))
    }

    fn engine(&self) -> &dyn Engine {
        match &self.engine {
            AnyEngine::Chain(engine) => &**engine,
            AnyEngine::Ladder(engine) => &**engine,
            AnyEngine::BoardAuto(engine) => &**engine,
            AnyEngine::MinConflicts(engine) => &**engine,
            AnyEngine::Exact(engine) => &**engine,
            AnyEngine::CubeAuto(engine) => &**engine,
            AnyEngine::Cuts(engine) => &**engine,
            AnyEngine::Clash(engine) => engine,
            AnyEngine::Decision(engine) => &**engine,
        }
    }

    /// Takes `steps` more steps, or fewer if the search ends first, and then says why.
    pub fn advance(&mut self, steps: u64) -> Option<Ending> {
        self.advance_in_parallel(steps, &|tasks, run| (0..tasks).for_each(run))
    }

    /// As [`Search::advance`], and with the same course. `auto` and `exact` share a hard instance
    /// out through `parallel_for`.
    pub fn advance_in_parallel(
        &mut self,
        steps: u64,
        parallel_for: ParallelFor<'_>,
    ) -> Option<Ending> {
        let steps = steps.min(self.max_steps - self.steps());
        match &mut self.engine {
            AnyEngine::Chain(engine) => engine.advance(steps),
            AnyEngine::Ladder(engine) => engine.advance(steps),
            AnyEngine::BoardAuto(engine) => engine.advance(steps),
            AnyEngine::MinConflicts(engine) => engine.advance(steps),
            AnyEngine::Exact(engine) => engine.advance(steps),
            AnyEngine::CubeAuto(engine) => engine.advance(steps),
            AnyEngine::Cuts(engine) => engine.advance(steps),
            AnyEngine::Clash(engine) => engine.advance(steps),
            AnyEngine::Decision(engine) => engine.advance_in_parallel(steps, parallel_for),
        }
        self.ending()
    }

    /// Why the search has ended, if it has.
    pub fn ending(&self) -> Option<Ending> {
        if self.engine().is_solved() {
            Some(Ending::Solved)
        } else if self.engine().is_impossible() {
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
        if self.engine().is_refuted() {
            return Some(Ending::Impossible);
        }
        let is_solved =
            self.engine().is_solved() || (self.reading().best_energy == 0 && self.best().is_full());
        is_solved.then_some(Ending::Solved)
    }

    /// How the instance was shown to have no solution, if it was.
    pub fn refutation(&self) -> Option<Refutation> {
        self.engine().is_refuted().then(|| match &self.engine {
            AnyEngine::Clash(_) => Refutation::Pins,
            _ if self.proof().is_some() => Refutation::Costs,
            _ => Refutation::Search,
        })
    }

    /// The line costs that show the instance to have no solution, if some were found.
    pub fn proof(&self) -> Option<Proof> {
        if let AnyEngine::Decision(decision) = &self.engine { decision.proof() } else { None }
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.engine().walked().steps
    }

    /// The steps that moved a queen.
    pub fn accepted(&self) -> u64 {
        self.engine().walked().accepted
    }

    /// The energies and β. For `auto` and `exact` on a board this takes time linear in N.
    pub fn reading(&self) -> Reading {
        self.engine().reading()
    }

    /// What the best board descends from: a [`Start`](crate::Start), `empty` or `file`.
    pub fn start(&self) -> String {
        let chosen = match &self.engine {
            AnyEngine::CubeAuto(auto) => auto.start(),
            _ => None,
        };
        chosen.map_or_else(|| self.start.clone(), |start| start.to_string())
    }

    /// The queens as they stand. For tempering, those of the coldest rung.
    pub fn current(&self) -> Queens {
        self.engine().current()
    }

    /// The queens with the lowest energy so far.
    pub fn best(&self) -> Queens {
        self.engine().best()
    }

    /// As [`Search::best`], but without copying a huge board.
    pub fn into_best(self) -> Queens {
        match self.engine {
            AnyEngine::BoardAuto(auto) => auto.into_queens(),
            _ => self.best(),
        }
    }

    /// For tempering, the averages at each temperature over at least the later half of the run.
    pub fn rungs(&self) -> Vec<Rung> {
        self.engine().rungs()
    }
}
