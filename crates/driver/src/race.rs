//! A few searches side by side, for one board.

use queens_core::{Ending, Launcher, Proof, Queens, Quota, Refutation, Search, Setting};

use crate::control::Pacer;
use crate::lazy_pool::LazyPool;
use crate::{Control, Error, Halt, Progress};

/// Chains of one setting that race to a solution.
///
/// They advance in step with each other, and the fewest steps win, so the winner does not depend
/// on the threads. Without a solution, the lowest energy wins. A lone chain of `auto` or `exact`
/// shares a hard instance among the threads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Race {
    /// What to search.
    pub setting: Setting,
    /// The numbers of the chains. They are the chains of a sweep with the same setting and seed.
    pub chains: std::ops::Range<u64>,
    /// The seed.
    pub seed: u64,
}

/// The winner of a race.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finish {
    /// Why the winning chain ended, unless the race was halted first.
    pub ending: Option<Ending>,
    /// Why the race was halted, if it was.
    pub halt: Option<Halt>,
    /// The number of the winning chain.
    pub chain: u64,
    /// Its steps.
    pub steps: u64,
    /// What its queens descend from.
    pub start: String,
    /// Its best queens.
    pub queens: Queens,
    /// Their energy, confirmed by a recount.
    pub energy: u64,
    /// What the race made as low as it could, which is the energy but for the most queens.
    #[doc(hidden)]
    pub objective: u64,
    /// How the instance was shown to have no solution, if it was.
    pub refutation: Option<Refutation>,
    /// The line costs that show it, if some do.
    pub proof: Option<Proof>,
}

impl Race {
    /// One chain, with seed 0.
    pub fn new(setting: Setting) -> Self {
        Self { setting, chains: 0..1, seed: 0 }
    }

    /// Runs the race. Returns `None` if there are no chains, or it was halted before any began.
    ///
    /// # Errors
    /// When the setting is invalid.
    pub fn run(&self, control: &Control) -> Result<Option<Finish>, Error> {
        let keep_going = || control.halt().is_none();
        if let Some(search) = Search::refuted(&self.setting).filter(|_| !self.chains.is_empty()) {
            return verified(&self.setting, self.chains.start, search, None).map(Some);
        }
        let Some(launcher) = Launcher::new(&self.setting, self.seed, &keep_going)? else {
            return Ok(None);
        };
        let mut chains = self.chains.clone();
        let Some(first) = chains.next() else { return Ok(None) };
        let mut racers = vec![(first, launcher.start(first))];
        // A first chain that needs no step, such as a lattice solution, has already won.
        if matches!(racers[0].1.ending(), Some(Ending::Solved | Ending::Impossible)) {
            chains.end = chains.start;
        }
        let pool = LazyPool::new(control);
        let mut others: Vec<_> = chains.map(|chain| (chain, None)).collect();
        let start =
            |(chain, search): &mut (u64, _)| *search = keep_going().then(|| launcher.start(*chain));
        pool.for_each_while(&mut others, start, || ());
        racers.extend(others.into_iter().filter_map(|(chain, search)| Some((chain, search?))));

        let mut pacer = Pacer::new(64);
        let (mut halt, mut unreported) = (None, 0);
        while halt.is_none() && racers.iter().all(|racer| racer.1.ending().is_none()) {
            let block = pacer.block;
            match &mut racers[..] {
                [(_, lone)] => {
                    _ = lone.advance_in_parallel(block, &|tasks, run| pool.run(tasks, run))
                }
                racers => pool.for_each_while(racers, |racer| _ = racer.1.advance(block), || ()),
            }
            unreported += pacer.lap().as_millis();
            if unreported >= 100 {
                unreported = 0;
                control.report(self.progress(&racers));
            }
            halt = control.halt();
        }

        let winner = racers.into_iter().min_by_key(|(chain, search)| match search.ending() {
            Some(Ending::Solved | Ending::Impossible) => (0, search.steps(), *chain),
            _ => (search.reading().best_energy, u64::MAX, *chain),
        });
        winner.map(|(chain, search)| verified(&self.setting, chain, search, halt)).transpose()
    }

    fn progress(&self, racers: &[(u64, Search)]) -> Progress {
        let shows_energy = self.setting.minimises() && self.setting.variation.queens != Quota::Most;
        let shown = racers.iter().filter(|_| shows_energy);
        Progress {
            done: 0,
            jobs: 0,
            fraction: racers[0].1.steps() as f64 / self.setting.max_steps as f64,
            best_energy: shown.map(|racer| racer.1.reading().best_energy).min(),
        }
    }
}

fn verified(
    setting: &Setting,
    chain: u64,
    search: Search,
    halt: Option<Halt>,
) -> Result<Finish, Error> {
    let ending = search.verdict().or(search.ending());
    let (steps, start) = (search.steps(), search.start());
    let (refutation, proof) = (search.refutation(), search.proof());
    let claimed = search.reading().best_energy;
    let queens = search.into_best();
    let objective = setting.objective_of(&queens);
    if objective != claimed {
        return Err(Error::Unverified { claimed, recounted: objective });
    }
    let is_most = setting.variation.queens == Quota::Most;
    let energy = if is_most { setting.energy_of(&queens) } else { objective };
    Ok(Finish {
        ending,
        halt: halt.filter(|_| ending.is_none()),
        chain,
        steps,
        start,
        queens,
        energy,
        objective,
        refutation,
        proof,
    })
}
