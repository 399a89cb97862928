//! The most queens with no attack, by a tournament of ever slower anneals.
//!
//! An *entrant* is a piece of a lattice, or random queens, filled up greedily and annealed briefly. The
//! best of each few goes on to the next round, which anneals it for longer. On a board, an exhaustive
//! search for one queen more takes turns with that, and can show that there is no room for it.

mod cover;
mod gas;
mod proving;

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use self::cover::Cover;
use self::gas::HardCoreGas;
pub(crate) use self::proving::MostSearch;
use crate::cube::Lattice;
use crate::engine::{Engine, Meter, Reading};
use crate::{Cell, Puzzle, Queens, Shape, Start};

fn tune(name: &str, usual: f64) -> f64 {
    std::env::var(name).ok().and_then(|it| it.parse().ok()).unwrap_or(usual)
}

/// A move takes as long as about this many steps of a chain, and counts as that many.
const STEPS_PER_MOVE: u64 = 32;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tournament {
    puzzle: Puzzle,
    uses_lattices: bool,
    /// For each round, how many have played it since the last went on, and the best of those.
    rounds: Vec<(u32, Entrant)>,
    anneal: Anneal,
    best: Entrant,
    meter: Meter,
    stream: Stream,
}

/// Queens with no attack, but for the pins.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Entrant {
    cells: Vec<Cell>,
    /// What it descends from; `None` for a given board.
    origin: Option<Start>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Anneal {
    gas: HardCoreGas,
    round: usize,
    best: Entrant,
    /// The weight of a move that loses a queen, and its factor at each move.
    loss: f64,
    cooling: f64,
    moves_left: u64,
}

impl Anneal {
    fn new(puzzle: &Puzzle, entrant: Entrant, round: usize, stream: &mut Stream) -> Self {
        let mut cover = Cover::of(puzzle);
        let cells = cover.fill(&entrant.cells, stream);
        let vacancies = cover.least_attacked(
            ((tune("CAND", 3.0) * puzzle.queens() as f64) as usize)
                .max(tune("MINC", 1000.0) as usize),
            stream,
        );
        let gas = HardCoreGas::new(puzzle, &cells, &vacancies);
        let moves =
            tune("BASE", 8.0) * (cells.len() + 20) as f64 * tune("GROW", 3.0).powi(round as i32);
        let first = tune("E0", 0.03) * tune("ESPREAD", 1.0).powf(2.0 * stream.unit() - 1.0);
        let cooling = (tune("E1", 0.001) / first).powf(1.0 / moves);
        Self {
            gas,
            round,
            best: Entrant { cells, ..entrant },
            loss: first,
            cooling,
            moves_left: moves as u64,
        }
    }
}

impl Tournament {
    /// It ends at [`Puzzle::queens`]. The pins do not attack each other.
    pub(crate) fn new(
        puzzle: &Puzzle,
        uses_lattices: bool,
        from: Option<&Queens>,
        mut stream: Stream,
    ) -> Self {
        let first = match from {
            Some(from) => Entrant { cells: from.cells().collect(), origin: None },
            None => Self::newcomer(puzzle, uses_lattices, &mut stream),
        };
        let anneal = Anneal::new(puzzle, first, 0, &mut stream);
        let (best, rounds, meter) = (anneal.best.clone(), Vec::new(), Meter::default());
        Self { puzzle: puzzle.clone(), uses_lattices, rounds, anneal, best, meter, stream }
    }

    pub(crate) fn max_n(shape: Shape) -> usize {
        if shape == Shape::Board { 5000 } else { shape.max_n() }
    }

    pub(crate) fn memory(puzzle: &Puzzle) -> u64 {
        (6 * puzzle.shape().cells(puzzle.n()) + 4 * puzzle.lines() + 3000 * puzzle.queens()) as u64
    }

    fn newcomer(puzzle: &Puzzle, uses_lattices: bool, stream: &mut Stream) -> Entrant {
        // In a small cube, the best boards are not crystals.
        let is_random = !uses_lattices
            || puzzle.shape() == Shape::Board
            || stream.below(puzzle.n()) < 2 && puzzle.n() < 11;
        if is_random {
            return Entrant { cells: Vec::new(), origin: Some(Start::Random) };
        }
        Entrant {
            cells: Lattice::fullest(
                puzzle,
                tune("CUTS", 4.0) as usize,
                tune("PERIOD", 0.0) as usize,
                stream,
            ),
            origin: Some(Start::Lattice),
        }
    }

    fn next_anneal(&mut self) -> Anneal {
        let (round, finisher) = (self.anneal.round, std::mem::take(&mut self.anneal.best));
        if std::env::var("SHOW").is_ok() && round >= tune("SHOW", 0.0) as usize {
            eprintln!("round {round}: {}", finisher.cells.len());
        }
        self.rounds.resize(self.rounds.len().max(round + 1), Default::default());
        let (played, leader) = &mut self.rounds[round];
        *played += 1;
        if finisher.cells.len() >= leader.cells.len() {
            *leader = finisher;
        }
        let (entrant, round) = if *played == tune("HEAT", 4.0) as u32 {
            (std::mem::take(&mut self.rounds[round]).1, round + 1)
        } else if self.best.origin.is_none() {
            (self.best.clone(), 0)
        } else {
            (Self::newcomer(&self.puzzle, self.uses_lattices, &mut self.stream), 0)
        };
        Anneal::new(&self.puzzle, entrant, round, &mut self.stream)
    }

    /// How many more queens it is after.
    fn shortfall(&self) -> usize {
        self.puzzle.free().saturating_sub(self.best.cells.len())
    }
}

impl Engine for Tournament {
    fn advance(&mut self, mut steps: u64) {
        while !self.is_solved() && self.meter.is_due(&mut steps) {
            let anneal = &mut self.anneal;
            if anneal.moves_left == 0 {
                self.anneal = self.next_anneal();
                let cells = self.puzzle.shape().cells(self.puzzle.n());
                self.meter.charge((4 * cells + 400 * self.puzzle.queens() + 1000) as u64);
            } else {
                anneal.gas.step(anneal.loss, &mut self.stream);
                (anneal.loss, anneal.moves_left) =
                    (anneal.loss * anneal.cooling, anneal.moves_left - 1);
                self.meter.charge(STEPS_PER_MOVE - 1);
            }
            let Anneal { gas, best, moves_left, .. } = &mut self.anneal;
            // A tie at the end replaces the record, so that later rounds wander among equals.
            if gas.queens() + usize::from(*moves_left == 0) > best.cells.len() {
                best.cells.clear();
                best.cells.extend(gas.cells());
            }
            if best.cells.len() > self.best.cells.len() {
                self.best.cells.clone_from(&best.cells);
                self.best.origin = best.origin;
            }
        }
    }

    fn walked(&self) -> Walked {
        self.meter.walked
    }

    fn is_solved(&self) -> bool {
        self.shortfall() == 0
    }

    /// The queens that are lacking stand for the energy.
    fn reading(&self) -> Reading {
        Reading::new(self.shortfall() as u64, self.shortfall() as u64, None)
    }

    fn current(&self) -> Queens {
        let cells = self.best.cells.iter().copied().take(self.puzzle.free());
        Queens::of_cells(
            self.puzzle.shape(),
            self.puzzle.n(),
            cells.chain(self.puzzle.pinned_cells()),
        )
    }

    fn origin(&self) -> Option<String> {
        self.best.origin.map(|start| start.to_string())
    }
}
