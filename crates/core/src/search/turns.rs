//! Several engines that take turns on one puzzle.

use queens_mcmc::Walked;
use serde::{Deserialize, Serialize};

use super::AnyEngine;
use crate::Queens;
use crate::engine::{Engine, Reading};

const STEPS_PER_TURN: u64 = 1 << 16;

/// The first engine is the one that is shown, until another has the answer.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Turns(pub(super) Vec<AnyEngine>);

impl Turns {
    fn shown(&self) -> &dyn Engine {
        &**self.0.iter().find(|engine| engine.is_solved()).unwrap_or(&self.0[0])
    }
}

impl Engine for Turns {
    fn advance(&mut self, steps: u64) {
        let end = self.walked().steps + steps;
        while self.walked().steps < end && !self.is_solved() && !self.is_impossible() {
            let (taken, count) = (self.walked().steps, self.0.len());
            let turn = taken / STEPS_PER_TURN;
            self.0[turn as usize % count].advance(end.min((turn + 1) * STEPS_PER_TURN) - taken);
        }
    }

    fn walked(&self) -> Walked {
        let mut walked = Walked::default();
        self.0.iter().for_each(|engine| walked += engine.walked());
        walked
    }

    fn is_solved(&self) -> bool {
        self.shown().is_solved()
    }

    fn is_impossible(&self) -> bool {
        self.0.iter().any(|engine| engine.is_impossible())
    }

    fn reading(&self) -> Reading {
        self.shown().reading()
    }

    fn current(&self) -> Queens {
        self.shown().current()
    }

    fn best(&self) -> Queens {
        self.shown().best()
    }

    fn origin(&self) -> Option<String> {
        self.shown().origin()
    }
}
