//! Sharing a hard instance out among tasks that run in rounds.
//!
//! In a round, each task does a fixed amount of work by itself. Work is handed over only between
//! rounds, so the tasks can run on any number of threads, with the same result.

use std::sync::{Mutex, PoisonError};

use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use super::branch::Branch;
use super::root::Root;
use crate::board::open::{OpenCell, OpenCells, Words};
use crate::engine::ParallelFor;
use crate::proof::Proof;
use crate::{Puzzle, Simd};

/// The work of one task in one round, in about nanoseconds. It grows with the rounds, up to this.
const LARGEST_QUANTUM: u64 = 1_000_000;
/// The searches begin after this many rounds of scaling, if that has not ended before.
const GUIDING_ROUNDS: u32 = 40;
/// With more open cells than this, one node takes a good part of a second.
const HUGE: usize = 1 << 22;
/// A dive starts again after this many.
const DEAD_ENDS: u64 = 200;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Rounds {
    root: Root,
    /// Whether a search, here or elsewhere, has seen that there is no solution.
    pub(super) is_exhausted: bool,
    branches: Vec<Branch>,
    /// Searches that start again after a few dead ends, so that no early mistake is final.
    dives: Vec<Branch>,
    /// The rounds in which the searches have run.
    round: u64,
    stream: Stream,
    #[serde(skip)]
    simd: Simd,
}

impl Rounds {
    pub(super) fn new(open: &OpenCells, is_exhausted: bool, simd: Simd, stream: Stream) -> Self {
        Self {
            root: Root::new(open),
            is_exhausted,
            branches: Vec::new(),
            dives: Vec::new(),
            round: 0,
            stream,
            simd,
        }
    }

    /// A search that finds no solution still waits for the scaling, which may give a proof.
    pub(super) fn is_impossible(&self) -> bool {
        self.root.refutes.is_some_and(|refutes| refutes || self.is_exhausted)
    }

    pub(super) fn proof(&self, puzzle: &Puzzle, open: &OpenCells) -> Option<Proof> {
        self.root.proof(puzzle, open)
    }

    /// A completion, once there is one.
    pub(super) fn solution(&self) -> Option<&[OpenCell]> {
        self.branches.iter().chain(&self.dives).find_map(|branch| branch.solution.as_deref())
    }

    /// Runs one round, and returns its work.
    pub(super) fn run(&mut self, open: &OpenCells, parallel_for: ParallelFor<'_>) -> u64 {
        let is_guided = self.root.refutes == Some(false) || self.root.rounds >= GUIDING_ROUNDS;
        if is_guided && !self.is_exhausted {
            let searches = self.branches.len() + self.dives.len();
            self.share_out(open);
            // A round cannot be stopped, and starting one search of a huge instance fills it.
            if open.cells.len() > HUGE && self.branches.len() + self.dives.len() > searches {
                return open.cells.len() as u64;
            }
        }
        let simd = self.simd;
        let quantum = (50_000 + 2000 * self.round).min(LARGEST_QUANTUM);
        let quantum = quantum.max(8 * open.cells.len() as u64);
        let root = Some(&mut self.root).filter(|root| root.refutes.is_none());
        let searches =
            self.branches.iter_mut().chain(&mut self.dives).filter(|_| !self.is_exhausted);
        let tasks = root.into_iter().map(Task::Root).chain(searches.map(Task::Branch));
        let tasks: Vec<_> = tasks.map(|task| Mutex::new((task, 0))).collect();
        parallel_for(tasks.len(), &|at| {
            let (task, work) = &mut *tasks[at].lock().unwrap_or_else(PoisonError::into_inner);
            *work = match task {
                Task::Root(root) => root.work(open, quantum),
                Task::Branch(branch) => branch.work(open, simd, quantum),
            };
        });
        let work = tasks.into_iter().map(|task| task.into_inner().map_or(0, |task| task.1)).sum();
        self.is_exhausted |= self.round > 0 && self.branches.iter().all(Branch::is_exhausted);
        work
    }

    /// The most branches and dives for so many open rows. Each of a large instance holds much memory.
    pub(super) fn most_tasks(rows: usize) -> [usize; 2] {
        match rows {
            ..=Words::MOST_ROWS => [64, 8],
            _ => [(2048 / rows).clamp(1, 16), (8192 / rows).clamp(1, 32)],
        }
    }

    /// Starts as many tasks as this round is to have. They are few at first, so that an instance
    /// that the first descent solves costs little more than that.
    fn share_out(&mut self, open: &OpenCells) {
        self.round += 1;
        if self.round == 1 {
            self.branches.push(Branch::whole(open, &self.root.weights, None, self.simd));
            if open.cells.len() > HUGE {
                return;
            }
        }
        let (tasks, [most_branches, most_dives]) =
            (1 + self.round.isqrt() as usize, Self::most_tasks(open.size));
        let (branches, dives) = match open.size {
            ..=Words::MOST_ROWS => (tasks.min(most_branches), (tasks / 8).min(most_dives)),
            // Here only a dive has much hope.
            _ => ((tasks / 4).clamp(1, most_branches), (tasks / 2).clamp(1, most_dives)),
        };
        self.dives.retain(|dive| dive.dead_ends < DEAD_ENDS && !dive.is_exhausted());
        while self.dives.len() < dives {
            let noise = Some(self.stream.fork());
            self.dives.push(Branch::whole(open, &self.root.weights, noise, self.simd));
        }
        let mut idle: Vec<Branch> =
            self.branches.extract_if(.., |branch| branch.is_exhausted()).collect();
        while self.branches.len() < branches {
            let spare = |(at, branch): (usize, &Branch)| Some((branch.spare_depth()?, at));
            let Some((depth, at)) = self.branches.iter().enumerate().filter_map(spare).min() else {
                break;
            };
            let given = self.branches[at].split(depth, idle.pop());
            self.branches.push(given);
        }
    }
}

enum Task<'a> {
    Root(&'a mut Root),
    Branch(&'a mut Branch),
}
