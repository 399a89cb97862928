//! One Markov chain under a schedule (Kirkpatrick, Gelatt and Vecchi, Science 220, 671, 1983).

mod stored;

use crate::acceptance::{Accept, Thresholds};
use crate::problem::Problem;
use crate::record::Record;
use crate::schedule::{Schedule, Thermostat};
use crate::segment::{Segment, Walked};
use crate::stream::Stream;
use crate::temperature::Temperature;

/// Simulated annealing: a chain whose β follows a schedule, until its objective reaches a target.
#[derive(Clone, Debug)]
pub struct Chain<P: Problem> {
    problem: P,
    stream: Stream,
    rule: Accept,
    thermostat: Thermostat,
    walked: Walked,
    /// β at the latest step.
    beta: f64,
    best: Record<P::State>,
    target: u64,
    /// A table, and the last step for which it holds.
    thresholds: Option<(Thresholds, u64)>,
}

impl<P: Problem> Chain<P> {
    /// A chain that starts from `problem`. A schedule with `from` and `to` spans `budget` steps.
    pub fn new(
        problem: P,
        rule: Accept,
        schedule: Schedule,
        budget: u64,
        mut stream: Stream,
    ) -> Self {
        let best = Record::new(problem.objective(), problem.state());
        let thermostat =
            Thermostat::new(schedule.0, budget, best.energy, || mean_uphill(&problem, &mut stream));
        stream.reserve_block();
        let (beta, walked) = (thermostat.beta(1), Walked::default());
        Self { problem, stream, rule, thermostat, walked, beta, best, target: 0, thresholds: None }
    }

    /// It then finishes at this objective or below, and not only at 0.
    pub fn with_target(self, target: u64) -> Self {
        Self { target, ..self }
    }

    /// Takes `steps` more steps, or fewer if the chain finishes first.
    pub fn advance(&mut self, steps: u64) {
        let end = self.walked.steps.saturating_add(steps).min(u64::MAX - 1);
        while self.walked.steps < end && !self.is_finished() {
            let first_step = self.walked.steps + 1;
            self.thresholds.take_if(|(_, last_step)| *last_step < first_step);
            let (thresholds, last_step) = self.thresholds.get_or_insert_with(|| {
                let last_step = self.thermostat.stretch_end(first_step);
                let betas = [first_step, last_step].map(|step| self.thermostat.beta(step));
                (Thresholds::new(self.rule, betas), last_step)
            });
            let segment = Segment {
                thresholds,
                thermostat: &self.thermostat,
                tables: None,
                control: None,
                first_step,
                steps: end.min(*last_step) - self.walked.steps,
                stop_below: self.best.energy.max(self.thermostat.watched_energy()),
            };
            self.walked += self.problem.walk(segment, &mut self.stream);
            self.best.offer(self.problem.objective(), self.problem.state());
            if self.walked.steps == end || self.is_finished() {
                self.beta = self.thermostat.beta(self.walked.steps);
            }
            self.thermostat.observe(self.walked.steps, self.problem.objective());
        }
    }

    /// Whether the objective has reached the target, which is 0 unless it was set.
    pub fn is_finished(&self) -> bool {
        self.best.energy <= self.target
    }

    /// The steps so far.
    pub fn walked(&self) -> Walked {
        self.walked
    }

    /// β at the latest step, if the rule takes notice of it.
    pub fn beta(&self) -> Option<f64> {
        self.rule.is_thermal().then_some(self.beta)
    }

    /// The problem as it stands.
    pub fn current(&self) -> &P {
        &self.problem
    }

    /// The best state so far.
    pub fn best(&self) -> &Record<P::State> {
        &self.best
    }
}

/// The mean positive ΔE on a short random walk of a copy, or 1 if nothing goes uphill.
fn mean_uphill(problem: &impl Problem, stream: &mut Stream) -> f64 {
    let (mut copy, free) = (problem.clone(), Temperature::new(Accept::Always, 0.0));
    let (mut total, mut moves) = (0, 0);
    for _ in 0..2000 {
        let before = copy.energy();
        copy.walk(free.segment(1), stream);
        let rise = copy.energy().saturating_sub(before);
        total += rise;
        moves += u64::from(rise > 0);
    }
    total.max(1) as f64 / moves.max(1) as f64
}
