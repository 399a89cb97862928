//! What the driver needs in order to run chains of any problem.

use queens_core::{
    Ending, Invalid, Prepared, Queens, Reading, Rung, RungSamples, Search, Setting, Snapshot,
};
use queens_mcmc::{Chain, Ladder, Problem, Stream, Walked};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// One setting of a sweep, which can start any number of independent chains. A [`Batch`] runs them.
///
/// A chain must depend on the task and its stream alone. Threads, shards and resuming then change
/// no result.
///
/// [`Batch`]: crate::Batch
pub trait Task: Sync {
    /// What its chains share, such as the rungs of a ladder. It is made again after a resume.
    type Shared: Send + Sync;
    /// One chain at work. Checkpoints hold it.
    type Simulation: Simulation;
    /// What is kept of a chain that has ended, besides its steps and energies. A snapshot holds one
    /// too, and checkpoints hold those.
    type Kept: Send + Serialize + DeserializeOwned;

    /// Text that tells it from other tasks. With the seed, it is the key of the random streams.
    fn identity(&self) -> String;

    /// A chain is stopped after this many steps.
    fn max_steps(&self) -> u64;

    /// Makes what the chains share, once. Long work should return `None` as soon as `keep_going`
    /// says no.
    ///
    /// # Errors
    /// When the task makes no sense. That stops the run.
    fn prepare(
        &self,
        stream: Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self::Shared>, Invalid>;

    /// Starts the chain that has these random numbers.
    fn start(&self, shared: &Self::Shared, stream: Stream) -> Self::Simulation;

    /// Measures a chain that has ended.
    fn keep(&self, simulation: Self::Simulation) -> Self::Kept;

    /// At how many evenly spaced steps each chain gets a [`Task::snapshot`]. They follow its burn-in,
    /// and the last is at its end.
    fn snapshots(&self) -> u64 {
        0
    }

    /// The state of a chain as it stands. A ladder may give one for each of several rungs.
    fn snapshot(&self, _simulation: &Self::Simulation) -> Vec<Snapshot<Self::Kept>> {
        Vec::new()
    }

    /// Whether [`Simulation::reading`] is cheap. If not, a default trace has only its two ends.
    fn follows_energy(&self) -> bool {
        true
    }
}

/// A chain or ladder at work. Its sequence of states must not depend on how its steps are divided
/// among calls, or on its being serialised in between.
pub trait Simulation: Serialize + DeserializeOwned {
    /// Takes exactly `steps` more steps, unless it ends first.
    fn advance(&mut self, steps: u64);

    /// Why it has ended by itself, if it has.
    fn ending(&self) -> Option<Ending>;

    /// Its steps so far.
    fn walked(&self) -> Walked;

    /// Its energies and β.
    fn reading(&self) -> Reading;

    /// The averages at each temperature, if it has several.
    fn rungs(&self) -> Vec<Rung> {
        Vec::new()
    }

    /// The histogram behind each of those, if it measures.
    fn samples(&self) -> Vec<RungSamples> {
        Vec::new()
    }

    /// The steps that it discards before it measures.
    fn burn_in(&self) -> u64 {
        0
    }
}

impl<P: Problem> Simulation for Chain<P>
where
    Self: Serialize + DeserializeOwned,
{
    fn advance(&mut self, steps: u64) {
        self.advance(steps);
    }

    fn ending(&self) -> Option<Ending> {
        self.is_finished().then_some(Ending::Solved)
    }

    fn walked(&self) -> Walked {
        self.walked()
    }

    fn reading(&self) -> Reading {
        self.into()
    }
}

impl<P: Problem> Simulation for Ladder<P>
where
    Self: Serialize + DeserializeOwned,
{
    fn advance(&mut self, steps: u64) {
        self.advance(steps);
    }

    fn ending(&self) -> Option<Ending> {
        let ending = if self.has_reached_target() { Ending::Solved } else { Ending::StepLimit };
        self.is_finished().then_some(ending)
    }

    fn walked(&self) -> Walked {
        self.walked()
    }

    fn reading(&self) -> Reading {
        self.into()
    }

    fn rungs(&self) -> Vec<Rung> {
        self.rungs()
    }

    fn samples(&self) -> Vec<RungSamples> {
        self.samples()
    }

    fn burn_in(&self) -> u64 {
        self.burn_in().unwrap_or(0)
    }
}

impl Simulation for Search {
    fn advance(&mut self, steps: u64) {
        self.advance(steps);
    }

    fn ending(&self) -> Option<Ending> {
        self.ending()
    }

    fn walked(&self) -> Walked {
        Walked { steps: self.steps(), accepted: self.accepted() }
    }

    fn reading(&self) -> Reading {
        self.reading()
    }

    fn rungs(&self) -> Vec<Rung> {
        self.rungs()
    }

    fn samples(&self) -> Vec<RungSamples> {
        self.samples()
    }

    fn burn_in(&self) -> u64 {
        self.burn_in()
    }
}

impl Task for Setting {
    type Shared = Prepared;
    type Simulation = Search;
    /// What the best queens descend from, and those queens.
    type Kept = (String, Queens);

    fn identity(&self) -> String {
        self.identity()
    }

    fn max_steps(&self) -> u64 {
        self.max_steps
    }

    fn prepare(
        &self,
        stream: Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Prepared>, Invalid> {
        Prepared::new(self, stream, keep_going)
    }

    fn start(&self, shared: &Prepared, stream: Stream) -> Search {
        shared.start(stream)
    }

    fn keep(&self, search: Search) -> Self::Kept {
        (search.start(), search.into_best())
    }

    fn snapshots(&self) -> u64 {
        self.snapshots
    }

    fn snapshot(&self, search: &Search) -> Vec<Snapshot<Self::Kept>> {
        search.snapshots().into_iter().map(|it| it.map(|queens| (String::new(), queens))).collect()
    }

    fn follows_energy(&self) -> bool {
        self.profile().follows_energy
    }
}
