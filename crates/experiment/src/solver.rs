//! Running a checked `solve`.

use std::ops::Range;

use queens_core::{Ending, Proof, Puzzle, Queens, Refutation, Shape};
use queens_driver::{Control, Finish, Halt, Race};
use serde::Serialize;

use crate::error::Result;
use crate::memory;
use crate::options::rules::is_free_board;
use crate::spec::{Request, Running};

/// A `solve` whose settings have been checked.
///
/// ```
/// use queens_experiment::{Command, Request, Verdict};
///
/// let mut request = Request::new(Command::Solve);
/// request.add("sizes", "100")?;
/// let solver = request.solver()?;
/// let solution = solver.run(&solver.running().control(), &|warning| eprintln!("{warning}"))?;
/// assert_eq!((solution.status, solution.energy), (Verdict::Solved, Some(0)));
/// # Ok::<(), queens_experiment::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solver {
    race: Race,
    running: Running,
    warnings: Vec<String>,
}

/// What a `solve` has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The energy is at the target, which is 0 by default. Of the most queens: no more can stand.
    Solved,
    /// The lowest energy found in a cube, with prices or with too many queens, or the most queens
    /// found. Nothing says that there is no better.
    Best,
    /// It was proved that there is no solution.
    Impossible,
    /// The search ended without an answer.
    Unknown,
}

/// What came of [`Solver::run`]. It serialises as `solve`'s line of JSON, without the queens.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The side.
    pub n: usize,
    /// What was shown.
    pub status: Verdict,
    /// The attack cost times the attacking pairs and the queens on blocked cells, plus the price.
    pub energy: Option<u64>,
    /// The pairs among `queens` that attack each other, once for each line that they share.
    pub attacking_pairs: Option<u64>,
    /// What `queens` pay for their cells.
    pub price: Option<u64>,
    /// How many `queens` there are.
    pub queen_count: Option<usize>,
    /// Board or cube.
    pub problem: Shape,
    /// The method.
    pub method: &'static str,
    /// What the queens descend from.
    pub start: Option<String>,
    /// The steps of the winning chain alone, which in a race is the fastest.
    pub steps: u64,
    /// The seed.
    pub seed: u64,
    /// The number of the winning chain. `None` if the search was stopped before it began.
    pub chain: Option<u64>,
    /// How it was shown that there is no solution.
    pub proof: Option<Refutation>,
    /// Why there is no solution, in words. A theorem may say so of the best that is found, too.
    pub reason: Option<&'static str>,
    /// The line costs that show it, if some do.
    #[serde(skip)]
    pub line_costs: Option<Proof>,
    /// The best queens found. `None` if there is no solution or no search began.
    #[serde(skip)]
    pub queens: Option<Queens>,
    /// Why the search was stopped from outside, if it was.
    #[serde(skip)]
    pub halt: Option<Halt>,
}

impl Request {
    /// Checks a request for `solve`, and reads the files that it names.
    ///
    /// # Errors
    /// With the first setting or file that is wrong, or does not apply.
    pub fn solver(&self) -> Result<Solver> {
        let (race, running, warnings) = self.race()?;
        Ok(Solver { race, running, warnings })
    }
}

impl Solver {
    /// The setting, chains and seed.
    pub fn race(&self) -> &Race {
        &self.race
    }

    /// The threads, limits and output that were asked for.
    pub fn running(&self) -> Running {
        self.running
    }

    /// What is doubtful in the settings. [`Solver::run`] tells of these first.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Runs the race, in heats if memory cannot hold all its chains. `warn` hears of that, and of
    /// [`Solver::warnings`].
    ///
    /// # Errors
    /// When not even one chain fits in memory.
    pub fn run(&self, control: &Control, warn: &(dyn Fn(&str) + Sync)) -> Result<Solution> {
        self.warnings.iter().for_each(|warning| warn(warning));
        let chains = self.race.chains.clone().count();
        let setting = &self.race.setting;
        let mut racers = vec![setting.memory(); chains];
        if chains > 1 {
            // The leader's queens are kept from one heat to the next.
            let puzzle = setting.puzzle();
            let words = if is_free_board(&puzzle) { 3 } else { setting.shape.dimensions() };
            racers[0] += 4 * (words * puzzle.queens()) as u64;
        }
        let at_once = memory::jobs_at_once(&racers, control.threads())?.get();
        if at_once < chains {
            warn(&format!("memory is short, so the {chains} chains race {at_once} at a time"));
        }
        Ok(self.solution(in_heats(&self.race, at_once, control)?, control))
    }

    fn solution(&self, mut finish: Option<Finish>, control: &Control) -> Solution {
        let setting = &self.race.setting;
        let status = match finish.as_ref().map(|finish| finish.ending) {
            Some(Some(Ending::Solved)) => Verdict::Solved,
            Some(Some(Ending::Impossible)) => Verdict::Impossible,
            Some(_) if setting.minimises() => Verdict::Best,
            _ => Verdict::Unknown,
        };
        let has_queens = |_: &_| status != Verdict::Impossible;
        let (puzzle, found) = (setting.puzzle(), finish.as_ref().filter(|it| has_queens(*it)));
        let parts = found.map(|finish| parts_of_energy(&puzzle, finish));
        let proof = finish.as_ref().and_then(|finish| finish.refutation);
        Solution {
            n: setting.n,
            status,
            energy: found.map(|finish| finish.energy),
            attacking_pairs: parts.map(|parts| parts.0),
            price: parts.map(|parts| parts.1),
            queen_count: found.map(|finish| finish.queens.cells().len()),
            problem: setting.shape,
            method: setting.method.name(),
            start: finish.as_ref().map(|finish| finish.start.clone()),
            steps: finish.as_ref().map_or(0, |finish| finish.steps),
            seed: self.race.seed,
            chain: finish.as_ref().map(|finish| finish.chain),
            proof,
            reason: proof.or_else(|| puzzle.obstruction()).map(Refutation::reason),
            line_costs: finish.as_mut().and_then(|finish| finish.proof.take()),
            halt: finish.as_ref().map_or_else(|| control.halt(), |finish| finish.halt),
            queens: finish.filter(has_queens).map(|finish| finish.queens),
        }
    }
}

/// The attacking pairs and the price. A huge solution is not counted again.
fn parts_of_energy(puzzle: &Puzzle, finish: &Finish) -> (u64, u64) {
    let score = (finish.energy > 0).then(|| puzzle.score(&finish.queens));
    score.map_or((0, 0), |score| (score.attacking_pairs, score.price))
}

/// The winner is that of the whole race, unless a halt comes first.
fn in_heats(race: &Race, at_once: usize, control: &Control) -> Result<Option<Finish>> {
    let has_won =
        |finish: &Finish| matches!(finish.ending, Some(Ending::Solved | Ending::Impossible));
    let rank = |finish: &Finish| match has_won(finish) {
        true => (0, finish.steps),
        false => (finish.objective, u64::MAX),
    };
    let Range { start, end } = race.chains;
    let (mut heat, mut best) = (race.clone(), None::<Finish>);
    for first in (start..end).step_by(at_once) {
        heat.chains = first..end.min(first + at_once as u64);
        best = best.into_iter().chain(heat.run(control)?).min_by_key(rank);
        let Some(best) = &mut best else { break };
        if has_won(best) {
            if best.steps == 0 {
                break;
            }
            // Later chains need go no further than the leader.
            if !race.setting.is_paced_by_budget() {
                heat.setting.max_steps = best.steps;
            }
        }
        if let Some(halt) =
            control.halt().filter(|_| heat.chains.end < end || best.ending.is_none())
        {
            best.halt = Some(halt).filter(|_| !has_won(best));
            break;
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use queens_core::{Method, Setting};

    use super::*;

    #[test]
    fn heats_have_the_winner_of_the_whole_race() {
        let searches = [
            (Shape::Board, 30, Method::Metropolis, 1_000_000),
            (Shape::Board, 60, Method::Metropolis, 300),
            (Shape::Board, 60, Method::Auto, 1_000_000),
            (Shape::Board, 20, Method::MinConflicts, 100_000),
            (Shape::Cube, 5, Method::Metropolis, 2000),
        ];
        let (control, mut winners) = (Control::default(), Vec::new());
        for (shape, n, method, max_steps) in searches {
            let mut race = Race::new(Setting::new(shape, n, method));
            (race.setting.max_steps, race.chains) = (max_steps, 0..11);
            let whole = race.run(&control).unwrap().unwrap();
            for at_once in [1, 3] {
                let best = in_heats(&race, at_once, &control).unwrap().unwrap();
                assert_eq!((best.chain, best.steps), (whole.chain, whole.steps), "{method}");
                assert_eq!(best.queens, whole.queens);
            }
            winners.push(whole.chain);
        }
        assert!(winners.iter().any(|&chain| chain >= 3), "no later heat won: {winners:?}");
    }
}
