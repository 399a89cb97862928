//! Any state that a chain can move: the one place where the problem is chosen at run time.

use serde::{Deserialize, Serialize};

use super::gate::{Accept, Gate};
use super::problem::{Leg, Walked};
use super::thermostat::Thermostat;
use crate::Queens;
use crate::board::{Focus, Luck, SwapBoard};
use crate::cube::Cube;
use crate::stream::Stream;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Walker {
    Board(SwapBoard),
    Cube(Box<Cube>),
}

impl Walker {
    pub(crate) fn walk(&mut self, leg: Leg<'_>, stream: &mut Stream) -> Walked {
        match self {
            _ if self.movable() < 2 => Walked { steps: leg.steps, accepted: 0 },
            Self::Board(board) => board.walk(leg, stream),
            Self::Cube(cube) => cube.walk(leg, stream),
        }
    }

    /// As [`Self::walk`] at a constant β. Only a board notes its luck.
    pub(crate) fn walk_watched(&mut self, leg: Leg<'_>, stream: &mut Stream) -> (Walked, Luck) {
        match self {
            Self::Board(board) if board.movable() >= 2 => board.walk_watched(leg, stream),
            _ => (self.walk(leg, stream), Luck::default()),
        }
    }

    /// The number of queens that are not pinned.
    pub(crate) fn movable(&self) -> usize {
        match self {
            Self::Board(board) => board.movable(),
            Self::Cube(cube) => cube.sites().len(),
        }
    }

    pub(crate) fn energy(&self) -> u64 {
        match self {
            Self::Board(board) => board.energy(),
            Self::Cube(cube) => cube.energy(),
        }
    }

    /// The energy in the Boltzmann weight. It differs from [`Self::energy`] on the torus only.
    pub(crate) fn sampled_energy(&self) -> u64 {
        match self {
            Self::Board(board) => board.energy(),
            Self::Cube(cube) => cube.sampled_energy(),
        }
    }

    /// The state in a form that is cheap to copy. [`Self::queens_at`] decodes it.
    pub(crate) fn sites(&self) -> &[u32] {
        match self {
            Self::Board(board) => board.sites(),
            Self::Cube(cube) => cube.sites(),
        }
    }

    pub(crate) fn queens_at(&self, sites: &[u32]) -> Queens {
        match self {
            Self::Board(board) => board.queens_at(sites),
            Self::Cube(cube) => cube.queens_at(sites),
        }
    }

    pub(crate) fn queens(&self) -> Queens {
        self.queens_at(self.sites())
    }

    /// ln Z at β = 0.
    pub(crate) fn ln_states(&self) -> f64 {
        match self {
            Self::Board(board) => ln_factorial(board.movable()),
            Self::Cube(cube) => cube.ln_states(),
        }
    }

    /// The mean positive ΔE on a short random walk of a copy, or 1 if nothing goes uphill.
    pub(crate) fn mean_uphill(&self, stream: &mut Stream) -> f64 {
        let (mut copy, free) = (self.clone(), Bath::new(Accept::Always, 0.0));
        let (mut total, mut moves) = (0, 0);
        for _ in 0..2000 {
            let before = copy.sampled_energy();
            copy.walk(free.leg(1, 0), stream);
            let rise = copy.sampled_energy().saturating_sub(before);
            total += rise;
            moves += u64::from(rise > 0);
        }
        total.max(1) as f64 / moves.max(1) as f64
    }
}

/// A fixed temperature and rule.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "SavedBath", into = "SavedBath")]
pub(crate) struct Bath {
    gate: Gate,
    thermostat: Thermostat,
    focus: Option<Box<Focus>>,
}

#[derive(Serialize, Deserialize)]
struct SavedBath {
    rule: Accept,
    beta: f64,
    is_focused: bool,
}

impl Bath {
    pub(crate) fn new(rule: Accept, beta: f64) -> Self {
        SavedBath { rule, beta, is_focused: false }.into()
    }

    /// Metropolis swaps that favour the attacked queens of a board.
    pub(crate) fn focused(beta: f64) -> Self {
        SavedBath { rule: Accept::Metropolis, beta, is_focused: true }.into()
    }

    pub(crate) fn beta(&self) -> f64 {
        self.thermostat.beta(1)
    }

    pub(crate) fn leg(&self, steps: u64, stop_below: u64) -> Leg<'_> {
        let Self { gate, thermostat, focus } = self;
        Leg { gate, thermostat, focus: focus.as_deref(), first_step: 1, steps, stop_below }
    }
}

impl From<SavedBath> for Bath {
    fn from(SavedBath { rule, beta, is_focused }: SavedBath) -> Self {
        let focus = is_focused.then(|| Box::new(Focus::new(beta)));
        Self { gate: Gate::new(rule, [beta; 2]), thermostat: Thermostat::constant(beta), focus }
    }
}

impl From<Bath> for SavedBath {
    fn from(bath: Bath) -> Self {
        Self { rule: bath.gate.rule(), beta: bath.beta(), is_focused: bath.focus.is_some() }
    }
}

/// The lowest energy seen, with the state that had it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) energy: u64,
    pub(crate) sites: Vec<u32>,
}

impl Record {
    pub(crate) fn new(energy: u64, sites: &[u32]) -> Self {
        Self { energy, sites: sites.to_vec() }
    }

    pub(crate) fn offer(&mut self, energy: u64, sites: &[u32]) {
        if energy < self.energy {
            self.energy = energy;
            self.sites.copy_from_slice(sites);
        }
    }
}

pub(crate) fn ln_factorial(n: usize) -> f64 {
    (2..=n).map(|factor| (factor as f64).ln()).sum()
}
