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

/// So many play a round for one to go on, to a round that is as many times as long.
const HEAT: u32 = 4;
/// The moves of the first round, for each queen.
const FIRST_MOVES: f64 = 8.0;
/// The weight of a move that loses a queen, at the start and at the end of an anneal.
const LOSSES: [f64; 2] = [0.07, 0.001];
/// An anneal offers so many empty cells for each queen, and at least so many in all. Deep in a crystal, the
/// others have too many attackers to matter.
const VACANCIES: [usize; 2] = [2, 1000];
/// An entrant is the fullest of so many cuts.
const CUTS: usize = 3;
/// A new entrant goes to the best of so many brackets, drawn at random.
const DRAWN_BRACKETS: usize = 3;
/// A move takes as long as about this many steps of a chain, and counts as that many.
const STEPS_PER_MOVE: u64 = 32;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tournament {
    puzzle: Puzzle,
    brackets: Vec<Bracket>,
    anneal: Anneal,
    best: Entrant,
    meter: Meter,
    stream: Stream,
}

/// The entrants of one kind. A kind that starts out behind can end ahead, so kinds never meet.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Bracket {
    kind: Kind,
    /// For each round, how many have played it since the last went on, and the best of those.
    rounds: Vec<(u32, Entrant)>,
    /// The most queens that any of them has had.
    most: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Kind {
    Lattice {
        period: usize,
    },
    Random,
    /// The best so far, which descends from a given board.
    Given,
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
    bracket: usize,
    round: usize,
    best: Entrant,
    /// The weight of a move that loses a queen, and its factor at each move.
    loss: f64,
    cooling: f64,
    moves_left: u64,
}

impl Kind {
    fn entrant(self, puzzle: &Puzzle, best: &Entrant, stream: &mut Stream) -> Entrant {
        match self {
            Self::Lattice { period } => {
                let cells = Lattice::fullest(puzzle, period, CUTS, stream);
                Entrant { cells, origin: Some(Start::Lattice) }
            }
            Self::Random => Entrant { cells: Vec::new(), origin: Some(Start::Random) },
            Self::Given => best.clone(),
        }
    }
}

impl Anneal {
    fn new(
        puzzle: &Puzzle,
        entrant: Entrant,
        [bracket, round]: [usize; 2],
        stream: &mut Stream,
    ) -> Self {
        let mut cover = Cover::of(puzzle);
        let cells = cover.fill(&entrant.cells, stream);
        let vacancies =
            cover.least_attacked((VACANCIES[0] * puzzle.queens()).max(VACANCIES[1]), stream);
        let gas = HardCoreGas::new(puzzle, &cells, &vacancies);
        let moves = FIRST_MOVES * (cells.len() + 20) as f64 * f64::from(HEAT).powi(round as i32);
        let cooling = (LOSSES[1] / LOSSES[0]).powf(1.0 / moves);
        Self {
            gas,
            bracket,
            round,
            best: Entrant { cells, ..entrant },
            loss: LOSSES[0],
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
        let periods = Lattice::periods(puzzle).filter(|_| uses_lattices);
        let mut kinds = Vec::from_iter(periods.map(|period| Kind::Lattice { period }));
        if from.is_some() {
            kinds = vec![Kind::Given];
        } else if kinds.is_empty() || !Lattice::may_help(puzzle) {
            kinds.push(Kind::Random);
        }
        let given =
            Entrant { cells: from.into_iter().flat_map(Queens::cells).collect(), origin: None };
        let anneal =
            Anneal::new(puzzle, kinds[0].entrant(puzzle, &given, &mut stream), [0, 0], &mut stream);
        let brackets = kinds
            .into_iter()
            .map(|kind| Bracket { kind, rounds: Vec::new(), most: usize::MAX })
            .collect();
        let (best, meter) = (anneal.best.clone(), Meter::default());
        Self { puzzle: puzzle.clone(), brackets, anneal, best, meter, stream }
    }

    pub(crate) fn max_n(shape: Shape) -> usize {
        if shape == Shape::Board { 5000 } else { shape.max_n() }
    }

    pub(crate) fn memory(puzzle: &Puzzle) -> u64 {
        (6 * puzzle.shape().cells(puzzle.n()) + 4 * puzzle.lines() + 3000 * puzzle.queens()) as u64
    }

    fn next_anneal(&mut self) -> Anneal {
        let Self {
            puzzle,
            brackets,
            anneal: Anneal { bracket, round, best: finisher, .. },
            best,
            stream,
            ..
        } = self;
        let Bracket { rounds, most, .. } = &mut brackets[*bracket];
        *most = finisher.cells.len().max(if rounds.is_empty() { 0 } else { *most });
        rounds.resize(rounds.len().max(*round + 1), Default::default());
        let (played, leader) = &mut rounds[*round];
        *played += 1;
        if finisher.cells.len() >= leader.cells.len() {
            *leader = std::mem::take(finisher);
        }
        if *played == HEAT {
            return Anneal::new(
                puzzle,
                std::mem::take(&mut rounds[*round]).1,
                [*bracket, *round + 1],
                stream,
            );
        }
        let drawn = (0..DRAWN_BRACKETS).map(|_| stream.below(brackets.len()));
        let next = drawn.max_by_key(|&bracket| brackets[bracket].most).unwrap_or(0);
        Anneal::new(puzzle, brackets[next].kind.entrant(puzzle, best, stream), [next, 0], stream)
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
