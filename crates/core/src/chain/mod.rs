//! One Markov chain under a schedule, written once for every problem.

mod gate;
mod problem;
mod schedule;
#[cfg(test)]
mod tests;
mod thermostat;
mod walker;

pub use gate::Accept;
pub(crate) use gate::Gate;
pub(crate) use problem::{Leg, Problem, Walked};
pub(crate) use schedule::Curve;
pub use schedule::Schedule;
use serde::{Deserialize, Serialize};
pub(crate) use walker::{Bath, Record, Walker, ln_factorial};

use self::thermostat::Thermostat;
use crate::Queens;
use crate::search::{Engine, Reading};
use crate::stream::Stream;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Chain {
    walker: Walker,
    stream: Stream,
    rule: Accept,
    thermostat: Thermostat,
    walked: Walked,
    /// β at the latest step.
    beta: f64,
    best: Record,
    /// A gate, and the last step for which it holds.
    #[serde(skip)]
    gate: Option<(Gate, u64)>,
}

impl Chain {
    pub(crate) fn new(
        walker: Walker,
        rule: Accept,
        curve: Curve,
        max_steps: u64,
        mut stream: Stream,
    ) -> Self {
        let energy = walker.energy();
        let thermostat =
            Thermostat::new(curve, max_steps, energy, || walker.mean_uphill(&mut stream));
        let (best, beta) = (Record::new(energy, walker.sites()), thermostat.beta(1));
        Self { walker, stream, rule, thermostat, walked: Walked::default(), beta, best, gate: None }
    }

    pub(crate) fn record(&self) -> &Record {
        &self.best
    }
}

impl Engine for Chain {
    fn advance(&mut self, steps: u64) {
        let end = self.walked.steps + steps;
        while self.walked.steps < end && self.best.energy > 0 {
            let first_step = self.walked.steps + 1;
            self.gate.take_if(|(_, last_step)| *last_step < first_step);
            let (gate, last_step) = self.gate.get_or_insert_with(|| {
                let last_step = self.thermostat.stretch_end(first_step);
                let betas = [first_step, last_step].map(|step| self.thermostat.beta(step));
                (Gate::new(self.rule, betas), last_step)
            });
            let leg = Leg {
                gate,
                thermostat: &self.thermostat,
                focus: None,
                first_step,
                steps: end.min(*last_step) - self.walked.steps,
                stop_below: self.best.energy.max(self.thermostat.watched_energy()),
            };
            self.walked += self.walker.walk(leg, &mut self.stream);
            self.beta = self.thermostat.beta(self.walked.steps);
            self.best.offer(self.walker.energy(), self.walker.sites());
            self.thermostat.observe(self.walked.steps, self.walker.energy());
        }
    }

    fn walked(&self) -> Walked {
        self.walked
    }

    fn is_solved(&self) -> bool {
        self.best.energy == 0
    }

    fn reading(&self) -> Reading {
        let beta = self.rule.is_thermal().then_some(self.beta);
        Reading { energy: self.walker.energy(), best_energy: self.best.energy, beta }
    }

    fn current(&self) -> Queens {
        self.walker.queens()
    }

    fn best(&self) -> Queens {
        self.walker.queens_at(&self.best.sites)
    }
}
