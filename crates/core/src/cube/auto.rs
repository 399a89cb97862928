//! The default search of the cube: iterated annealing, in short chains that are each planned from
//! the ones before.
//!
//! | The next chain | Starts from | When |
//! |---|---|---|
//! | `anneal_lattice` | a piece of a lattice | usually, if lattices may be used |
//! | `anneal_random` | random queens | if they may not, and sometimes in a small cube |
//! | `reheat` | the best board so far | every fourth time, and always from a given board |
//! | `crystallise` | random heights, on the torus | if a solution exists and lattices may not be used |

use queens_mcmc::{Accept, Chain, Problem, Record, Schedule, Stream, Walked};
use serde::{Deserialize, Serialize};

use super::lattice::{Lattice, PERIODS, has_lattice, periods_near};
use super::lines::{LineCounts, Site};
use super::problem::OnlyCube;
use super::stacking::restacked;
use super::state::queens_at;
use super::{Cube, Rules, Space, Start, first_sites};
use crate::Queens;
use crate::engine::{Engine, Reading};
use crate::simd::Simd;

/// Below this size the best boards are not crystals.
const CRYSTALS_FROM: usize = 11;
const SLABS_FROM: usize = 17;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CubeAuto {
    planner: Planner,
    attempt: Attempt,
    /// The steps of the attempts that are over.
    walked: Walked,
}

/// One chain, and when to give up on it.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Attempt {
    chain: Chain<OnlyCube>,
    steps: u64,
    origin: Origin,
    /// While the chain has only a slab of the torus, the queens of the other planes.
    #[serde(default)]
    waiting: Vec<Site>,
}

/// What an attempt's queens descend from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Origin {
    Lattice {
        period: usize,
    },
    Random,
    /// A random start on the torus. The chain's energy is then that of the torus.
    Torus,
    Given,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Planner {
    n: usize,
    #[serde(default)]
    target: u64,
    /// The lattice periods in use, each with the lowest energy that it has led to.
    periods: Vec<(usize, u64)>,
    best: Record<Vec<Site>>,
    best_origin: Origin,
    attempts: u64,
    /// Whether a crystal is first sought in a slab. A search that was saved without goes on without.
    #[serde(default)]
    uses_slabs: bool,
    stream: Stream,
    #[serde(skip)]
    simd: Simd,
}

impl CubeAuto {
    pub(crate) fn new(
        n: usize,
        target: u64,
        use_lattices: bool,
        given: Option<Vec<Site>>,
        simd: Simd,
        mut stream: Stream,
    ) -> Self {
        let wanted = if use_lattices && given.is_none() { PERIODS } else { 0 };
        let periods: Vec<_> = periods_near(n).take(wanted).map(|period| (period, 0)).collect();
        let (best_origin, sites) = match (given, periods.first()) {
            (Some(sites), _) => (Origin::Given, sites),
            (None, Some(&(period, _))) => (
                Origin::Lattice { period },
                Lattice::random(period, &mut stream).cut(n, &mut stream).1,
            ),
            (None, None) => {
                (Origin::Random, first_sites(n, Space::Heights, Start::Random, &mut stream))
            }
        };
        let best = Record::new(ordinary_energy(n, &sites), &sites);
        let mut planner = Planner {
            n,
            target,
            periods,
            best,
            best_origin,
            attempts: 0,
            uses_slabs: true,
            stream,
            simd,
        };
        let attempt = planner.polish(sites, best_origin);
        Self { planner, attempt, walked: Walked::default() }
    }

    fn attempt_best(&self) -> u64 {
        self.attempt.energy_of(self.planner.n, self.attempt.chain.best())
    }

    fn attempt_leads(&self) -> bool {
        self.attempt_best() < self.planner.best.energy
    }
}

impl Attempt {
    fn energy_of(&self, n: usize, record: &Record<Vec<Site>>) -> u64 {
        if self.origin == Origin::Torus {
            ordinary_energy(n, &self.whole(&record.state))
        } else {
            record.energy
        }
    }

    /// All the queens of the cube, given those of the chain.
    fn whole(&self, sites: &[Site]) -> Vec<Site> {
        [sites, &self.waiting].concat()
    }

    fn steps_left(&self) -> u64 {
        if self.chain.is_finished() { 0 } else { self.steps - self.chain.walked().steps }
    }
}

fn ordinary_energy(n: usize, sites: &[Site]) -> u64 {
    LineCounts::new(n, false, sites).energy()
}

impl Planner {
    fn next_attempt(&mut self, attempt: &Attempt) -> Attempt {
        let record = attempt.chain.best();
        let energy = attempt.energy_of(self.n, record);
        // Ties replace the record too, so that reheating wanders among equally good boards.
        if energy <= self.best.energy {
            (self.best, self.best_origin) =
                (Record::new(energy, &attempt.whole(&record.state)), attempt.origin);
        }
        for (period, lowest) in &mut self.periods {
            if attempt.origin == (Origin::Lattice { period: *period }) {
                *lowest = if *lowest == 0 { energy } else { energy.min(*lowest) };
            }
        }
        self.attempts += 1;

        let turn = self.attempts % 4;
        match self.best_origin {
            Origin::Given => self.reheat(),
            _ if self.periods.is_empty() && has_lattice(self.n) => self.crystallise(attempt),
            _ if turn == 3 => self.reheat(),
            _ if self.periods.is_empty() || (self.n < CRYSTALS_FROM && turn == 1) => {
                self.anneal_random()
            }
            _ => self.anneal_lattice(),
        }
    }

    /// Anneals the best of several cuts of one period. The period wins a tournament of four, by the
    /// lowest energy that each has led to.
    fn anneal_lattice(&mut self) -> Attempt {
        let n = self.n;
        let entrants = [(); 4].map(|()| self.periods[self.stream.below(self.periods.len())]);
        let period =
            entrants.iter().min_by_key(|entrant| entrant.1).map_or(11, |entrant| entrant.0);
        let most = (2_000_000 / n.pow(3)).clamp(1, 128);
        let cuts = (0..=self.stream.below(most))
            .map(|_| Lattice::random(period, &mut self.stream).cut(n, &mut self.stream));
        let (_, sites) = cuts.min_by_key(|cut| cut.0).unwrap_or_default();
        self.polish(sites, Origin::Lattice { period })
    }

    /// Anneals from a temperature that loosens the defects but does not melt a crystal.
    fn polish(&mut self, sites: Vec<Site>, origin: Origin) -> Attempt {
        let (from, steps) = (1.3 + 2.2 * self.stream.unit(), self.length(30.0));
        self.cool(sites, origin, from, steps)
    }

    fn reheat(&mut self) -> Attempt {
        let (from, steps) = (1.8 + 1.7 * self.stream.unit(), self.length(120.0));
        self.cool(self.best.state.clone(), self.best_origin, from, steps)
    }

    /// From a random start. Larger cubes can crystallise, which heat-bath moves do much sooner.
    fn anneal_random(&mut self) -> Attempt {
        if self.n < CRYSTALS_FROM {
            let sites = first_sites(self.n, Space::Free, Start::Random, &mut self.stream);
            return self.cool(sites, Origin::Random, 1.2, self.length(400.0));
        }
        let sites = first_sites(self.n, Space::Heights, Start::Random, &mut self.stream);
        let schedule = Schedule::geometric(1.3, 3.0);
        self.launch(sites, Origin::Random, Space::Heights, schedule, self.length(400.0))
    }

    /// The steps of a chain: sweeps · N³ · √(1 + attempts/4), so that a long run anneals slowly.
    fn length(&self, sweeps: f64) -> u64 {
        (sweeps * self.n.pow(3) as f64 * (1.0 + self.attempts as f64 / 4.0).sqrt()) as u64
    }

    fn cool(&mut self, sites: Vec<Site>, origin: Origin, from: f64, steps: u64) -> Attempt {
        self.launch(sites, origin, Space::Free, Schedule::geometric(from, 6.0), steps)
    }

    /// Holds the torus a little below its melting point, where a crystal can form but a glass
    /// cannot. Now and then a copy is annealed in the ordinary cube, to have something to show.
    fn crystallise(&mut self, previous: &Attempt) -> Attempt {
        let (n, found) = (self.n, &previous.chain.best().state);
        let was_slab = self.uses_slabs && previous.origin == Origin::Torus;
        if let Some(solved) = was_slab.then(|| restacked(n, found)).flatten() {
            return self.slab(previous.whole(&solved), n.min(found.len() / n + 1), 200);
        }
        if previous.origin == Origin::Torus && self.attempts.is_power_of_two() {
            return self.polish(previous.whole(found), Origin::Random);
        }
        let sites = first_sites(n, Space::Heights, Start::Random, &mut self.stream);
        if self.uses_slabs && n >= SLABS_FROM {
            return self.slab(sites, n.div_ceil(2), 400 * n);
        }
        // Nucleation was fastest near β = 1.1, 1.5 and 1.7 at N = 13, 17 and 19.
        let beta = 1.6 * (self.n as f64).ln() - 3.02;
        let steps = 50_000 * self.n.pow(2) as u64;
        self.launch(sites, Origin::Torus, Space::Heights, Schedule::constant(beta), steps)
    }

    /// Searches a *slab*: only the first planes of constant x, on the torus. Half of them order much sooner than the whole
    /// does, and a solved slab then grows plane by plane.
    fn slab(&mut self, mut sites: Vec<Site>, planes: usize, sweeps: usize) -> Attempt {
        let (n, waiting) = (self.n, sites.split_off(planes * self.n));
        // At N = 19, nucleation was fastest where an eighth of the steps move. This β keeps that share.
        let schedule = Schedule::constant(1.5 * (n as f64).ln() - 2.4);
        let steps = (sweeps * sites.len()) as u64;
        Attempt { waiting, ..self.launch(sites, Origin::Torus, Space::Heights, schedule, steps) }
    }

    fn launch(
        &mut self,
        sites: Vec<Site>,
        origin: Origin,
        space: Space,
        schedule: Schedule,
        steps: u64,
    ) -> Attempt {
        let torus = origin == Origin::Torus;
        let rule = if space == Space::Heights { Accept::HeatBath } else { Accept::Metropolis };
        let rules = Rules {
            n: self.n,
            space,
            torus,
            shuffle: 0.0,
            follow_ordinary: false,
            simd: self.simd,
        };
        let cube = if matches!(origin, Origin::Lattice { .. }) && self.n >= CRYSTALS_FROM {
            let pillars = self.n * self.n;
            Cube::with_best_vacancies(rules, sites, pillars / 2 + self.stream.below(pillars))
        } else {
            Cube::new(rules, sites)
        };
        Attempt {
            chain: Chain::new(
                OnlyCube::Cube(cube.into()),
                rule,
                schedule,
                steps,
                self.stream.fork(),
            )
            .with_target(if torus { 0 } else { self.target }),
            steps,
            origin,
            waiting: Vec::new(),
        }
    }
}

impl Engine for CubeAuto {
    fn advance(&mut self, steps: u64) {
        let end = self.walked().steps + steps;
        while self.walked().steps < end && !self.is_solved() {
            let left = self.attempt.steps_left();
            if left == 0 {
                self.walked += self.attempt.chain.walked();
                self.attempt = self.planner.next_attempt(&self.attempt);
            } else {
                self.attempt.chain.advance(left.min(end - self.walked().steps));
            }
        }
    }

    fn walked(&self) -> Walked {
        let mut walked = self.walked;
        walked += self.attempt.chain.walked();
        walked
    }

    fn is_solved(&self) -> bool {
        (self.attempt.chain.is_solved() && self.attempt.waiting.is_empty())
            || self.planner.best.energy <= self.planner.target
    }

    fn reading(&self) -> Reading {
        let mut reading = self.attempt.chain.reading();
        if self.attempt.origin == Origin::Torus {
            reading.energy = self.current().energy();
        }
        reading.best_energy = self.attempt_best().min(self.planner.best.energy);
        reading
    }

    fn origin(&self) -> Option<String> {
        match if self.attempt_leads() { self.attempt.origin } else { self.planner.best_origin } {
            Origin::Lattice { .. } => Some(Start::Lattice.to_string()),
            Origin::Random | Origin::Torus => Some(Start::Random.to_string()),
            Origin::Given => None,
        }
    }

    fn current(&self) -> Queens {
        queens_at(self.planner.n, &self.attempt.whole(self.attempt.chain.current().state()))
    }

    fn best(&self) -> Queens {
        match self.attempt_leads() {
            true => {
                queens_at(self.planner.n, &self.attempt.whole(&self.attempt.chain.best().state))
            }
            false => queens_at(self.planner.n, &self.planner.best.state),
        }
    }
}
