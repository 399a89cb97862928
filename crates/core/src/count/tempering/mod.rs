//! Counting by parallel tempering of the swap chain.

use std::sync::Arc;

use queens_mcmc::{GroundStates, Invalid, Ladder, Layout, Rung, Stream, require};

use super::estimator::{Estimator, Pooling, Verdict};
use super::moments::{FEWEST_REPLICAS, Logarithms, Moments};
use super::options::Options;
use super::replica::{Flaw, Replica};
use crate::board::Instance;
use crate::board::SwapBoard;
use crate::{Parameter, Simd};

/// A slow ladder gets at most this many times the usual steps, and is flagged if that is too few.
const LONGEST: u64 = 100;
const POOR_SWAP_RATE: f64 = 0.03;
/// A drift between the halves of the ladders is real beyond this many standard errors.
const DRIFT_LIMIT: f64 = 4.5;

#[derive(Debug)]
pub(super) struct Tempering {
    instance: Instance,
    layout: Arc<Layout>,
    steps: u64,
    simd: Simd,
}

/// Enough for a spread of about 0.3 in the logarithm.
fn usual_steps(free_rows: usize) -> u64 {
    let rows = free_rows.max(10) as u64;
    40 * rows * rows + 20_000 * rows
}

impl Estimator for Tempering {
    type Job = Ladder<SwapBoard>;
    type Pooling = Ladders;

    const PARAMETERS: &[Parameter] = &[Parameter::LadderSteps];

    fn check(options: &Options) -> Result<(), Invalid> {
        require!(options.ladder_steps != Some(0), "‹ladder-steps› must be at least 1");
        Ok(())
    }

    fn memory(options: &Options) -> u64 {
        let n = options.n as u64;
        (8 + 3 * n.isqrt()) * (55 * n + 32_000)
    }

    fn identity(options: &Options) -> String {
        options.ladder_steps.unwrap_or(0).to_string()
    }

    fn prepare(
        instance: Instance,
        options: &Options,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let layout = SwapBoard::counting_layout(&instance, stream, keep_going)?;
        let usual = usual_steps(instance.free());
        let settled = layout.steps_to_settle().clamp(usual, LONGEST * usual);
        Some(Self {
            steps: options.ladder_steps.unwrap_or(settled),
            instance,
            simd: options.simd,
            layout: layout.into(),
        })
    }

    fn start(&self, _: u64, stream: Stream) -> Ladder<SwapBoard> {
        let start = |stream: &mut Stream| {
            SwapBoard::new(&self.instance, None, stream)
                .ready_for_focus()
                .ready_for_drift(self.simd)
        };
        Ladder::count(self.layout.clone(), self.steps, start, stream)
    }

    fn advance(ladder: &mut Ladder<SwapBoard>, units: u64) -> Option<Replica> {
        ladder.advance(units);
        ladder.is_finished().then(|| replica_of(ladder))
    }
}

fn replica_of(ladder: &Ladder<SwapBoard>) -> Replica {
    let (GroundStates { ln_count, drift, .. }, rungs) = (ladder.ground_states(), ladder.rungs());
    let flaw = if !ladder.has_settled() {
        Some(Flaw::ShortBurnIn)
    } else if drift.is_none() {
        Some(Flaw::FewSolutions)
    } else {
        let is_poor = |rung: &Rung| rung.swap_rate.is_some_and(|rate| rate < POOR_SWAP_RATE);
        rungs.iter().any(is_poor).then_some(Flaw::PoorOverlap)
    };
    Replica { drift, flaw, rungs, ..Replica::estimate(ln_count) }
}

#[derive(Debug, Default)]
pub(super) struct Ladders {
    logarithms: Logarithms,
    drifts: Moments,
}

impl Pooling for Ladders {
    fn add(&mut self, replica: &Replica) {
        self.logarithms.add(replica);
        replica.drift.into_iter().for_each(|drift| self.drifts.add(drift));
    }

    fn verdict(&self) -> Verdict {
        let is_enough = self.logarithms.moments.count >= FEWEST_REPLICAS as f64;
        let is_real = |error| is_enough && self.drifts.mean.abs() > DRIFT_LIMIT * error;
        let drifts = self.drifts.std_error().is_some_and(is_real);
        self.logarithms.verdict(drifts.then_some(Flaw::ShortBurnIn))
    }
}
