//! Parallel tempering: one state at each of many temperatures, exchanged between neighbours.

mod pilot;
mod tally;

use std::sync::Arc;

pub(crate) use pilot::Layout;
use serde::{Deserialize, Serialize};

use self::tally::Tally;
use crate::Queens;
use crate::chain::{Record, Walked, Walker};
use crate::count::{Flaw, Replica, Rung};
use crate::search::{Engine, Reading};
use crate::stream::Stream;

/// Each rung is sampled this often between two rounds of exchanges.
const SAMPLES_PER_ROUND: u64 = 8;
/// A count discards one part in this many of its rounds.
const BURN_IN_PARTS: u64 = 9;
/// A burn-in of fewer correlation times than this is too short.
const BURN_IN_TIMES: f64 = 5.0;
/// How long a push on the energy lasts, in the pilot's correlation times; exchanges shorten it.
/// Any value leaves the count unbiased, and this one takes about 40% off the variance.
const PUSH_LASTS: f64 = 0.7;
const POOR_SWAP_RATE: f64 = 0.03;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ladder {
    layout: Arc<Layout>,
    /// The state on each rung, hottest first.
    walkers: Vec<Walker>,
    /// What each rung saw in the previous epoch, and so far in this one.
    tallies: [Vec<Tally>; 2],
    purpose: Purpose,
    round: u64,
    /// The rung that is moving, and its steps so far in this round.
    rung: usize,
    rung_steps: u64,
    walked: Walked,
    stream: Stream,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Purpose {
    /// Stop at a solution. The length is unknown, so epochs double and the latest two are kept.
    Search { best: Record },
    /// Run a burn-in and then two equal epochs, all measured in rounds.
    Count { burn_in: u64, epoch: u64 },
}

impl Ladder {
    pub(crate) fn for_search(
        layout: Arc<Layout>,
        start: impl FnMut(&mut Stream) -> Walker,
        stream: Stream,
    ) -> Self {
        let mut ladder = Self::for_count(layout, 0, start, stream);
        let first = ladder.walkers.iter().min_by_key(|walker| walker.energy());
        let best =
            first.map_or(Record::new(0, &[]), |first| Record::new(first.energy(), first.sites()));
        ladder.purpose = Purpose::Search { best };
        ladder
    }

    /// The fewest steps with which a count has a long enough burn-in, and as much again to spare.
    pub(crate) fn steps_to_settle(layout: &Layout) -> u64 {
        layout.rounds_for(2.0 * BURN_IN_TIMES) * BURN_IN_PARTS * layout.steps_per_round()
    }

    /// A ladder of about `steps` steps in all.
    pub(crate) fn for_count(
        layout: Arc<Layout>,
        steps: u64,
        mut start: impl FnMut(&mut Stream) -> Walker,
        mut stream: Stream,
    ) -> Self {
        let burn_in = (steps / layout.steps_per_round() / BURN_IN_PARTS).max(1);
        let purpose = Purpose::Count { burn_in, epoch: burn_in * (BURN_IN_PARTS - 1) / 2 };
        let walkers = layout.rungs.iter().map(|_| start(&mut stream)).collect();
        let tallies = [(); 2].map(|()| layout.rungs.iter().map(|_| Tally::new()).collect());
        let walked = Walked::default();
        Self { layout, walkers, tallies, purpose, round: 0, rung: 0, rung_steps: 0, walked, stream }
    }

    /// Whether a count has run all its rounds, or a search has found a solution.
    pub(crate) fn is_finished(&self) -> bool {
        match &self.purpose {
            Purpose::Search { best } => best.energy == 0,
            Purpose::Count { burn_in, epoch } => self.round == burn_in + 2 * epoch,
        }
    }

    /// Moves the present rung by up to `limit` steps, stopping at its next sample.
    fn walk(&mut self, limit: u64) {
        let (rung, walker) = (&self.layout.rungs[self.rung], &mut self.walkers[self.rung]);
        let steps = limit.min(rung.stride - self.rung_steps % rung.stride);
        let tally = &mut self.tallies[1][self.rung];
        let walked = match &mut self.purpose {
            Purpose::Count { .. } => {
                let (walked, luck) = walker.walk_watched(rung.bath.leg(steps, 0), &mut self.stream);
                tally.luck += luck;
                walked
            }
            Purpose::Search { best } => {
                let walked = walker.walk(rung.bath.leg(steps, best.energy), &mut self.stream);
                best.offer(walker.energy(), walker.sites());
                walked
            }
        };
        tally.walked += walked;
        self.walked += walked;
        self.rung_steps += walked.steps;
        if self.rung_steps.is_multiple_of(rung.stride) {
            tally.add(walker.sampled_energy(), 1);
        }
        if self.rung_steps == rung.stride * SAMPLES_PER_ROUND {
            (self.rung, self.rung_steps) = ((self.rung + 1) % self.walkers.len(), 0);
            if self.rung == 0 {
                self.end_round();
            }
        }
    }

    /// Offers exchanges to even and odd pairs by turns, so that a state keeps its direction
    /// along the ladder instead of diffusing.
    fn end_round(&mut self) {
        for hot in (self.round as usize % 2..self.walkers.len() - 1).step_by(2) {
            let [hot_beta, cold_beta] = [hot, hot + 1].map(|at| self.layout.rungs[at].bath.beta());
            let [hot_energy, cold_energy] =
                [hot, hot + 1].map(|at| self.walkers[at].sampled_energy() as f64);
            let odds = ((cold_beta - hot_beta) * (cold_energy - hot_energy)).exp();
            let accepted = self.stream.unit() < odds;
            self.tallies[1][hot].exchanges += Walked { steps: 1, accepted: accepted.into() };
            if accepted {
                self.walkers.swap(hot, hot + 1);
            }
        }
        self.round += 1;
        let epoch_ends = match self.purpose {
            Purpose::Search { .. } => self.round >= 2 && self.round.is_power_of_two(),
            Purpose::Count { burn_in, epoch } => [burn_in, burn_in + epoch].contains(&self.round),
        };
        if epoch_ends {
            self.tallies.swap(0, 1);
            self.tallies[1].iter_mut().for_each(Tally::clear);
        }
    }

    fn both_epochs(&self) -> Vec<Tally> {
        self.tallies[0].iter().zip(&self.tallies[1]).map(|(old, new)| old.merged(new)).collect()
    }

    /// What luck added to the mean energy of a rung.
    fn excess(&self, tallies: &[Tally], at: usize) -> f64 {
        let pushes = tallies[at].luck.energy() / tallies[at].walked.steps.max(1) as f64;
        pushes * self.layout.rungs[at].correlation_time * PUSH_LASTS
    }

    fn describe(&self, tallies: &[Tally]) -> Vec<Rung> {
        let beta = |at: usize| self.layout.rungs[at].bath.beta();
        let rate = |walked: Walked| walked.accepted as f64 / walked.steps as f64;
        let mut ln_z = self.walkers[0].ln_states();
        let describe = |(at, tally): (usize, &Tally)| {
            if at > 0 {
                let gap = beta(at) - beta(at - 1);
                let excess = f64::midpoint(self.excess(tallies, at - 1), self.excess(tallies, at));
                ln_z += tallies[at - 1].ln_ratio(tally, gap) + gap * excess;
            }
            Rung {
                beta: beta(at),
                ln_z,
                mean_energy: tally.mean(),
                heat_capacity: beta(at).powi(2) * tally.variance(),
                accept_rate: rate(tally.walked),
                swap_rate: (tally.exchanges.steps > 0).then(|| rate(tally.exchanges)),
            }
        };
        tallies.iter().enumerate().map(describe).collect()
    }

    /// The count is Z at the coldest rung times the share of its time spent solved.
    fn ln_count(&self, tallies: &[Tally]) -> f64 {
        let ln_z = self.describe(tallies).last().map_or(0.0, |rung| rung.ln_z);
        // Attacks are then rare and nearly independent, so that share is about e^(−mean energy).
        let coldest = tallies.len() - 1;
        ln_z + tallies[coldest].share_solved().ln() + self.excess(tallies, coldest)
    }

    /// The result of a finished count.
    pub(crate) fn replica(&self) -> Replica {
        let tallies = self.both_epochs();
        let (rungs, mut ln_count) = (self.describe(&tallies), self.ln_count(&tallies));
        let [first, second] = self.tallies.each_ref().map(|half| self.ln_count(half));
        let drift = second - first;
        if drift.is_finite() {
            // The logarithm of an average is biased, and that of half a run twice as much.
            ln_count += ln_count - f64::midpoint(first, second);
        }
        let flaw = if self.round / BURN_IN_PARTS < self.layout.rounds_for(BURN_IN_TIMES) {
            Some(Flaw::ShortBurnIn)
        } else if !drift.is_finite() {
            Some(Flaw::FewSolutions)
        } else {
            let is_poor = |rung: &Rung| rung.swap_rate.is_some_and(|rate| rate < POOR_SWAP_RATE);
            rungs.iter().any(is_poor).then_some(Flaw::PoorOverlap)
        };
        let drift = drift.is_finite().then_some(drift);
        Replica { drift, flaw, rungs, ..Replica::estimate(ln_count) }
    }

    fn coldest(&self) -> &Walker {
        &self.walkers[self.walkers.len() - 1]
    }
}

impl Engine for Ladder {
    fn advance(&mut self, steps: u64) {
        let end = self.walked.steps + steps;
        while self.walked.steps < end && !self.is_finished() {
            self.walk(end - self.walked.steps);
        }
    }

    fn walked(&self) -> Walked {
        self.walked
    }

    fn is_solved(&self) -> bool {
        matches!(&self.purpose, Purpose::Search { best } if best.energy == 0)
    }

    fn reading(&self) -> Reading {
        let energy = if self.is_solved() { 0 } else { self.coldest().energy() };
        let best_energy = match &self.purpose {
            Purpose::Search { best } => best.energy,
            Purpose::Count { .. } => energy,
        };
        Reading { energy, best_energy, beta: self.layout.rungs.last().map(|rung| rung.bath.beta()) }
    }

    fn current(&self) -> Queens {
        if self.is_solved() { self.best() } else { self.coldest().queens() }
    }

    fn best(&self) -> Queens {
        match &self.purpose {
            Purpose::Search { best } => self.coldest().queens_at(&best.sites),
            Purpose::Count { .. } => self.current(),
        }
    }

    fn rungs(&self) -> Vec<Rung> {
        // The first epoch is all burn-in, and it is forgotten at the end of round 4.
        if self.round < 4 { Vec::new() } else { self.describe(&self.both_epochs()) }
    }
}
