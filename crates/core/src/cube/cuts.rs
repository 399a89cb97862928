//! The default search of a large cube that no lattice fits: it anneals the defects of many cuts.
//!
//! A *cut* is the part of a lattice that lies in the cube, brought to N² queens. Of each 16 anneals,
//! 14 are quick trials of new cuts, one is a slow anneal of a lattice whose trial went well, and one
//! reheats the best board.

use queens_mcmc::{Record, Stream, Walked};
use serde::{Deserialize, Serialize};

use super::defects::Defects;
use super::lattice::{Lattice, PERIODS, has_lattice, periods_near};
use super::lines::Site;
use super::state::queens_at;
use crate::Queens;
use crate::engine::{Engine, Reading};

/// A trial anneals the best of this many cuts.
const CUTS_PER_TRIAL: usize = 4;
/// How many of the lattices that did best are kept for longer anneals.
const SHORT_LIST: usize = 8;
/// An exchange takes as long as about this many ordinary steps, and counts as that many.
const STEPS_PER_EXCHANGE: u64 = 32;
const COLDEST: f64 = 6.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CutSearch {
    n: usize,
    #[serde(default)]
    target: u64,
    /// The periods, each with the lowest energy that it has led to, or 0 before its first turn.
    periods: Vec<(usize, u64)>,
    /// Best first, by a quick anneal.
    short_list: Vec<(u64, Lattice)>,
    anneal: Anneal,
    anneals: u64,
    best: Record<Vec<Site>>,
    walked: Walked,
    stream: Stream,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Anneal {
    defects: Defects,
    /// The lattice that is on trial, if this is a quick anneal.
    trial: Option<Lattice>,
    lowest: u64,
    /// e^(−β), and its factor at each exchange.
    boltzmann: f64,
    cooling: f64,
    exchanges_left: u64,
}

impl Anneal {
    fn new(
        n: usize,
        sites: &[Site],
        trial: Option<Lattice>,
        first_beta: f64,
        exchanges: u64,
    ) -> Self {
        let defects = Defects::new(n, sites, n * n);
        let cooling = ((first_beta - COLDEST) / exchanges as f64).exp();
        let (lowest, boltzmann) = (defects.energy(), (-first_beta).exp());
        Self { defects, trial, lowest, boltzmann, cooling, exchanges_left: exchanges }
    }

    fn trial(n: usize, period: usize, stream: &mut Stream) -> Self {
        let cuts = (0..CUTS_PER_TRIAL).map(|_| {
            let lattice = Lattice::random(period, stream);
            (lattice.cut(n, stream), lattice)
        });
        let ((_, sites), lattice) = cuts.min_by_key(|(cut, _)| cut.0).expect("there are cuts");
        Self::new(n, &sites, Some(lattice), 3.2, (2 * n * n) as u64)
    }
}

impl CutSearch {
    /// In a smaller cube, the best boards are not crystals.
    pub(crate) fn suits(n: usize) -> bool {
        n >= 12 && !has_lattice(n)
    }

    pub(crate) fn new(n: usize, target: u64, mut stream: Stream) -> Self {
        let periods: Vec<_> = periods_near(n).take(PERIODS).map(|period| (period, 0)).collect();
        let anneal = Anneal::trial(n, periods[0].0, &mut stream);
        let best = Record::new(anneal.lowest, &anneal.defects.queens().collect());
        let (short_list, walked) = Default::default();
        Self { n, target, periods, short_list, anneal, anneals: 0, best, walked, stream }
    }

    /// Most anneals try a new lattice. The others are ever slower, and start from a lattice of the
    /// short list or from the best board.
    fn next_anneal(&mut self) {
        let (n, stream, lowest) = (self.n, &mut self.stream, self.anneal.lowest);
        if let Some(lattice) = self.anneal.trial {
            let periods = self.periods.iter_mut().filter(|period| period.0 == lattice.period());
            periods
                .for_each(|(_, best)| *best = if *best == 0 { lowest } else { lowest.min(*best) });
            let place = self.short_list.partition_point(|listed| listed.0 < lowest);
            self.short_list.insert(place, (lowest, lattice));
            self.short_list.truncate(SHORT_LIST);
        }
        self.anneals += 1;
        let slow = ((8 * n * n) as f64 * (self.anneals as f64).sqrt()) as u64;
        let first_beta = 1.8 + 1.7 * stream.unit();
        self.anneal = match self.anneals % 16 {
            14 => {
                let (_, lattice) = self.short_list[stream.below(self.short_list.len())];
                Anneal::new(n, &lattice.cut(n, stream).1, None, first_beta, slow)
            }
            15 => Anneal::new(n, &self.best.state, None, first_beta, slow),
            _ => {
                let entrants = [(); 4].map(|()| self.periods[stream.below(self.periods.len())]);
                let (period, _) =
                    entrants.into_iter().min_by_key(|entrant| entrant.1).unwrap_or(entrants[0]);
                Anneal::trial(n, period, stream)
            }
        };
        self.note_energy();
    }

    fn exchange(&mut self) {
        let anneal = &mut self.anneal;
        self.walked.accepted +=
            u64::from(anneal.defects.exchange(anneal.boltzmann, &mut self.stream));
        anneal.boltzmann *= anneal.cooling;
        anneal.exchanges_left -= 1;
        self.note_energy();
    }

    fn note_energy(&mut self) {
        let energy = self.anneal.defects.energy();
        self.anneal.lowest = self.anneal.lowest.min(energy);
        // A tie at the end replaces the record, so that reheating wanders among equally good boards.
        if energy < self.best.energy + u64::from(self.anneal.exchanges_left == 0) {
            self.best.energy = energy;
            self.best.state.clear();
            self.best.state.extend(self.anneal.defects.queens());
        }
    }
}

impl Engine for CutSearch {
    fn advance(&mut self, steps: u64) {
        let end = self.walked.steps + steps;
        while self.walked.steps < end && !self.is_solved() {
            let due = (self.walked.steps + 1).next_multiple_of(STEPS_PER_EXCHANGE);
            self.walked.steps = due.min(end);
            if self.walked.steps == due {
                if self.anneal.exchanges_left == 0 {
                    self.next_anneal();
                }
                self.exchange();
            }
        }
    }

    fn walked(&self) -> Walked {
        self.walked
    }

    fn is_solved(&self) -> bool {
        self.best.energy <= self.target
    }

    fn reading(&self) -> Reading {
        let beta = Some(-self.anneal.boltzmann.ln());
        Reading { energy: self.anneal.defects.energy(), best_energy: self.best.energy, beta }
    }

    fn current(&self) -> Queens {
        queens_at(self.n, &self.anneal.defects.queens().collect::<Vec<_>>())
    }

    fn best(&self) -> Queens {
        queens_at(self.n, &self.best.state)
    }
}
