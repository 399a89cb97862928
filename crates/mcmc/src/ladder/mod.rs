//! Parallel tempering: one state at each of many temperatures, exchanged between neighbours
//! (Hukushima and Nemoto, J. Phys. Soc. Jpn. 65, 1604, 1996).
//!
//! In a *round*, each rung in turn takes its steps and adds a few samples of the energy to its
//! histogram, and then neighbours are offered an exchange. Samples are kept in two *epochs*, the
//! halves that the split-half test compares. `pilot` places the rungs, `estimates` turns the
//! histograms into ln Z, and `pool` takes errors from the spread of independent ladders. `density`
//! reweights the pooled histograms to any temperature.

mod binning;
mod correlation;
mod density;
mod doubt;
mod estimates;
mod histogram;
mod layout;
mod pilot;
mod pool;
mod rung;
mod samples;
mod stored;
mod sums;
mod tally;
mod trial;
mod trips;
mod wham;

use std::cell::Cell;
use std::sync::Arc;

pub use binning::Blocks;
pub use density::{Averages, DensityOfStates, EnergyLevel};
pub use doubt::Doubt;
pub use estimates::GroundStates;
pub use layout::Layout;
pub use pilot::Pilot;
pub use pool::RungPool;
pub use rung::{PooledRung, Rung};
pub use samples::RungSamples;
pub use trips::RoundTrips;

use self::binning::{Binning, probe_step};
use self::estimates::Samples;
use self::layout::{BURN_IN_PARTS, BURN_IN_TIMES, SAMPLES_PER_ROUND};
use self::tally::Tally;
use self::trips::Travels;
use crate::diagnostics::are_too_few_trips;
use crate::problem::Problem;
use crate::record::Record;
use crate::segment::{Segment, Walked};
use crate::stream::Stream;

/// A burn-in of this many correlation times leaves no trace of the start.
const AMPLE_BURN_IN_TIMES: f64 = 20.0;

/// Parallel tempering, to search for energy 0 or to measure ln Z.
#[derive(Clone, Debug)]
pub struct Ladder<P: Problem> {
    layout: Arc<Layout>,
    /// The state on each rung, hottest first.
    states: Vec<P>,
    /// What each rung saw in the previous epoch, and so far in this one.
    tallies: [Vec<Tally>; 2],
    /// For each rung of a measurement, from the end of its burn-in.
    binnings: Vec<Binning>,
    travels: Travels,
    purpose: Purpose,
    best: Record<P::State>,
    target: u64,
    round: u64,
    /// The rung that is moving, and its steps so far in this round.
    rung: usize,
    rung_steps: u64,
    walked: Walked,
    stream: Stream,
}

#[derive(Clone, Copy, Debug)]
enum Purpose {
    /// Stop at the target. The length is unknown, so epochs double and the latest two are kept.
    Search,
    /// Run a burn-in and then two equal epochs, all measured in rounds.
    Measure { burn_in: u64, epoch: u64 },
}

impl Purpose {
    fn binnings(self, rungs: usize) -> Vec<Binning> {
        match self {
            Self::Search => Vec::new(),
            Self::Measure { epoch, .. } => vec![Binning::new(epoch.saturating_mul(2)); rungs],
        }
    }
}

impl<P: Problem> Ladder<P> {
    /// A ladder that runs until its objective reaches 0. `start` gives each rung its first state.
    pub fn search(
        layout: Arc<Layout>,
        mut start: impl FnMut(&mut Stream) -> P,
        mut stream: Stream,
    ) -> Self {
        let states: Vec<P> = layout.rungs.iter().map(|_| start(&mut stream)).collect();
        stream.reserve_block();
        Self {
            tallies: [(); 2].map(|()| layout.rungs.iter().map(|_| Tally::new()).collect()),
            binnings: Vec::new(),
            best: best_of(&states),
            travels: Travels::default().of_rungs(states.len()),
            layout,
            states,
            purpose: Purpose::Search,
            target: 0,
            round: 0,
            rung: 0,
            rung_steps: 0,
            walked: Walked::default(),
            stream,
        }
    }

    /// A ladder that runs for `steps` steps, rounded up to whole rounds, whatever it finds. Its
    /// burn-in is a fifth of them, or up to half if a rung is slow. With [`Layout::of_chain`], it
    /// is one chain.
    pub fn measure(
        layout: Arc<Layout>,
        steps: u64,
        start: impl FnMut(&mut Stream) -> P,
        stream: Stream,
    ) -> Self {
        let rounds = steps.div_ceil(layout.steps_per_round()).max(3);
        let burn_in = layout.rounds_for(AMPLE_BURN_IN_TIMES).clamp(rounds / 5, rounds / 2);
        let purpose = Purpose::Measure { burn_in, epoch: (rounds - burn_in).div_ceil(2) };
        Self::search(layout, start, stream).with_purpose(purpose)
    }

    /// A measurement of about `steps` steps for [`Ladder::ground_states`], which needs less of a
    /// burn-in than the mean energy of each rung does.
    pub fn count(
        layout: Arc<Layout>,
        steps: u64,
        start: impl FnMut(&mut Stream) -> P,
        stream: Stream,
    ) -> Self {
        let burn_in = (steps / layout.steps_per_round() / BURN_IN_PARTS).max(1);
        let purpose = Purpose::Measure { burn_in, epoch: burn_in * (BURN_IN_PARTS - 1) / 2 };
        Self::search(layout, start, stream).with_purpose(purpose)
    }

    fn with_purpose(self, purpose: Purpose) -> Self {
        Self { purpose, binnings: purpose.binnings(self.states.len()), ..self }
    }

    /// A search then finishes at this objective or below, and not only at 0.
    pub fn with_target(self, target: u64) -> Self {
        Self { target, ..self }
    }

    /// Whether some state has reached the target.
    pub fn has_reached_target(&self) -> bool {
        self.best.energy <= self.target
    }

    /// Takes `steps` more steps, summed over the rungs, or fewer if the ladder finishes first.
    pub fn advance(&mut self, steps: u64) {
        let end = self.walked.steps.saturating_add(steps);
        while self.walked.steps < end && !self.is_finished() {
            self.walk(end - self.walked.steps);
        }
    }

    /// Whether a measurement has run all its rounds, or a search has reached its target.
    pub fn is_finished(&self) -> bool {
        match self.purpose {
            Purpose::Search => self.has_reached_target(),
            Purpose::Measure { burn_in, epoch } => self.round == burn_in + 2 * epoch,
        }
    }

    /// The steps so far, summed over the rungs.
    pub fn walked(&self) -> Walked {
        self.walked
    }

    /// The problem as it stands on the coldest rung, and that rung's β.
    pub fn coldest(&self) -> (&P, f64) {
        let last = self.states.len() - 1;
        (&self.states[last], self.layout.beta(last))
    }

    /// The same at each temperature that the pilot [had to place](Pilot::run_through), or else
    /// at the coldest.
    pub fn at_betas(&self) -> impl Iterator<Item = (&P, f64)> {
        let rungs = (0..self.states.len())
            .filter(|&at| self.layout.rungs[at].is_required || at + 1 == self.states.len());
        rungs.map(|at| (&self.states[at], self.layout.beta(at)))
    }

    /// The steps that a measurement discards. `None` for a search.
    pub fn burn_in(&self) -> Option<u64> {
        let Purpose::Measure { burn_in, .. } = self.purpose else { return None };
        Some(burn_in.saturating_mul(self.layout.steps_per_round()))
    }

    /// The best state that any rung has had.
    pub fn best(&self) -> &Record<P::State> {
        &self.best
    }

    /// The averages at each temperature, over at least the later half of the run. Early in a run
    /// there are none.
    pub fn rungs(&self) -> Vec<Rung> {
        let burn_in = match self.purpose {
            // The first epoch is all burn-in, and it is forgotten at the end of round 4.
            Purpose::Search if self.round >= 4 => 1 << (self.round.ilog2() - 1),
            Purpose::Measure { burn_in, epoch } if self.round >= burn_in + epoch => burn_in,
            _ => return Vec::new(),
        };
        let is_search = matches!(self.purpose, Purpose::Search);
        self.stretch(&self.both_epochs()).checked_rungs(self.halves(), burn_in, is_search)
    }

    /// The histogram and binning analysis behind each of a measurement's [`Ladder::rungs`]. A search
    /// has none, since its samples are no equilibrium ones.
    pub fn samples(&self) -> Vec<RungSamples> {
        let Purpose::Measure { burn_in, epoch } = self.purpose else { return Vec::new() };
        let rungs = (0..self.states.len()).filter(|_| self.round >= burn_in + epoch);
        let describe = |at: usize| {
            let energies = self.tallies[0][at].energies.merged(&self.tallies[1][at].energies);
            let rung = &self.layout.rungs[at];
            RungSamples {
                histogram: energies.counts().collect(),
                grain: energies.grain(),
                stride: rung.stride,
                is_informed: rung.temperature.is_informed(),
                blocks: self.binnings[at].blocks(rung.stride),
            }
        };
        rungs.map(describe).collect()
    }

    /// How many states have energy 0, by a finished measurement.
    pub fn ground_states(&self) -> GroundStates {
        self.stretch(&self.both_epochs()).ground_states(self.halves())
    }

    /// Whether the burn-in of a finished count was several correlation times of every rung.
    pub fn has_settled(&self) -> bool {
        self.round / BURN_IN_PARTS >= self.layout.rounds_for(BURN_IN_TIMES)
    }

    /// Whether the rungs that may trap a state have had enough fresh ones from warmer rungs.
    pub fn has_travelled(&self) -> bool {
        let traps = self.layout.first_trap();
        traps.is_none_or(|first| {
            !are_too_few_trips(self.trips_out_of_traps() as f64, self.states.len() - first)
        })
    }

    fn trips_out_of_traps(&self) -> u64 {
        let free = ..self.layout.first_trap().unwrap_or(0);
        self.tallies.iter().flat_map(|epoch| &epoch[free]).map(|tally| tally.turns).sum()
    }

    /// Moves the present rung by up to `limit` steps, stopping at its next sample or probe.
    fn walk(&mut self, limit: u64) {
        let (rung, state) = (&self.layout.rungs[self.rung], &mut self.states[self.rung]);
        let tally = &mut self.tallies[1][self.rung];
        let control = Cell::new(tally.control);
        let is_controlled = matches!(self.purpose, Purpose::Measure { .. })
            && !(rung.has_zero_variance || self.layout.is_chain);
        let is_binned =
            matches!(self.purpose, Purpose::Measure { burn_in, .. } if self.round >= burn_in);
        let probe =
            if is_binned { probe_step(self.round, rung.stride * SAMPLES_PER_ROUND) } else { 0 };
        let to_sample = rung.stride - self.rung_steps % rung.stride;
        let to_probe = if probe > self.rung_steps { probe - self.rung_steps } else { to_sample };
        let segment = Segment {
            control: is_controlled.then_some(&control),
            stop_below: self.best.energy,
            ..rung.temperature.segment(limit.min(to_sample).min(to_probe))
        };
        let walked = state.walk(segment, &mut self.stream);
        self.best.offer(state.objective(), state.state());
        tally.control = control.get();
        tally.walked += walked;
        self.walked += walked;
        self.rung_steps += walked.steps;
        if is_binned && self.rung_steps == probe {
            self.binnings[self.rung].add_probe(state.energy());
        }
        if walked.steps == to_sample {
            tally.energies.add(state.energy());
            if is_binned {
                self.binnings[self.rung].add_sample(state.energy());
            }
            if rung.has_zero_variance {
                let variate = state.drift(rung.temperature.beta(), &mut self.stream);
                tally.zero_variance = tally.zero_variance.plus(variate);
            }
        }
        if self.rung_steps == rung.stride * SAMPLES_PER_ROUND {
            if is_binned {
                self.binnings[self.rung].end_round();
            }
            (self.rung, self.rung_steps) = ((self.rung + 1) % self.states.len(), 0);
            if self.rung == 0 {
                self.end_round();
            }
        }
    }

    /// Offers exchanges to even and odd pairs by turns, so that a state keeps its direction
    /// along the ladder instead of diffusing (Syed et al., J. R. Stat. Soc. B 84, 2022). An exchange
    /// is accepted with probability min(1, e^(Δβ·ΔE)).
    fn end_round(&mut self) {
        for hot in (self.round as usize % 2..self.states.len() - 1).step_by(2) {
            let [hot_beta, cold_beta] = [hot, hot + 1].map(|at| self.layout.beta(at));
            let [hot_energy, cold_energy] =
                [hot, hot + 1].map(|at| self.states[at].energy() as f64);
            let odds = ((cold_beta - hot_beta) * (cold_energy - hot_energy)).exp();
            let accepted = self.stream.unit() < odds;
            self.tallies[1][hot].exchanges += Walked { steps: 1, accepted: accepted.into() };
            if accepted {
                self.states.swap(hot, hot + 1);
                self.travels.exchange(hot);
            }
        }
        // A trapped state moves among the cold rungs like any other, but never reaches 0.
        let is_home = self.layout.first_trap().is_none() || self.coldest().0.energy() == 0;
        if let Some(warmest) = is_home.then(|| self.travels.come_home()).flatten() {
            self.tallies[1][warmest].turns += 1;
        }
        self.round += 1;
        let epoch_ends = match self.purpose {
            Purpose::Search => self.round >= 2 && self.round.is_power_of_two(),
            Purpose::Measure { burn_in, epoch } => [burn_in, burn_in + epoch].contains(&self.round),
        };
        if epoch_ends {
            self.tallies.swap(0, 1);
            self.tallies[1].iter_mut().for_each(Tally::clear);
        }
    }

    fn both_epochs(&self) -> Vec<Tally> {
        self.tallies[0].iter().zip(&self.tallies[1]).map(|(old, new)| old.merged(new)).collect()
    }

    fn halves(&self) -> [Samples<'_>; 2] {
        self.tallies.each_ref().map(|half| self.stretch(half))
    }

    fn stretch<'a>(&'a self, tallies: &'a [Tally]) -> Samples<'a> {
        Samples { layout: &self.layout, ln_states: self.states[0].ln_states(), tallies }
    }
}

fn best_of<P: Problem>(states: &[P]) -> Record<P::State> {
    let best = states.iter().min_by_key(|state| state.objective()).expect("a ladder has a rung");
    Record::new(best.objective(), best.state())
}
