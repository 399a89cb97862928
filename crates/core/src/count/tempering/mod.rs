//! Counting by parallel tempering of the swap chain (Zhang and Ma, Phys. Rev. E 79, 016703, 2009).
//!
//! The count is Z(β) · P(E = 0) at the coldest rung, and Z(0) is the number of permutations.

use std::sync::Arc;

use queens_mcmc::diagnostics::{are_too_few, halves_differ, hardly_exchange};
use queens_mcmc::{Accept, Betas, GroundStates, Invalid, Ladder, Layout, Stream, require};

use super::estimator::{Estimator, Pooling, SetUp, Verdict};
use super::moments::{Logarithms, Moments};
use super::replica::{Flaw, Replica};
use super::setting::CountSetting;
use crate::walker::Walker;
use crate::{Parameter, Puzzle, Simd};

/// A slow ladder gets at most this many times the usual steps, and is flagged if that is too few.
const LONGEST: u64 = 100;
/// The standard errors by which the halves of the ladders may differ.
const SPLIT_HALF_LIMIT: f64 = 4.5;
/// The usual steps give the logarithms a spread of 0.3. Past this, some ladders were stuck.
const WIDEST_SPREAD: f64 = 1.0;
/// From this size on, the zero-variance control variate repays its cost. It serves ln Z, and leaves
/// the other averages with fewer samples.
const ZERO_VARIANCE_FROM: usize = 40;

#[derive(Debug)]
pub(super) struct Tempering {
    puzzle: Puzzle,
    layout: Arc<Layout>,
    steps: u64,
    bulk: Option<Simd>,
}

/// Enough for a spread of about 0.3 in the logarithm.
fn usual_steps(free_rows: usize) -> u64 {
    let rows = free_rows.max(10) as u64;
    40 * rows * rows + 20_000 * rows
}

/// The first state of a rung. `bulk` is the vector path of the zero-variance control variate, if
/// there is to be one.
fn walker(puzzle: &Puzzle, bulk: Option<Simd>, stream: &mut Stream) -> Walker {
    bulk.into_iter()
        .fold(Walker::on_board(puzzle, None, stream).with_focus(), Walker::with_zero_variance)
}

impl Tempering {
    pub(super) fn new(
        puzzle: Puzzle,
        steps: Option<u64>,
        bulk: Option<Simd>,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let start = |stream: &mut Stream| walker(&puzzle, bulk, stream);
        let layout = Walker::measuring_layout(
            &puzzle,
            Accept::Metropolis,
            &Betas::default(),
            start,
            stream,
            keep_going,
        )?;
        let usual = usual_steps(puzzle.free());
        let steps = steps.unwrap_or(layout.steps_to_settle().clamp(usual, LONGEST * usual));
        Some(Self { puzzle, layout: layout.into(), steps, bulk })
    }
}

impl Estimator for Tempering {
    type State = Ladder<Walker>;
    type Pooling = Ladders;

    const PARAMETERS: &[Parameter] = &[Parameter::LadderSteps];

    fn check(setting: &CountSetting) -> Result<(), Invalid> {
        require!(setting.ladder_steps != Some(0), "‹ladder-steps› must be at least 1");
        Ok(())
    }

    fn memory(setting: &CountSetting) -> u64 {
        let n = setting.n as u64;
        (8 + 3 * n.isqrt()) * (Walker::memory(&setting.puzzle()) + 7 * n + 32_000)
    }

    fn identity(setting: &CountSetting) -> String {
        setting.ladder_steps.unwrap_or(0).to_string()
    }

    fn prepare(
        puzzle: Puzzle,
        setting: &CountSetting,
        stream: &mut Stream,
        set_up: SetUp<'_>,
    ) -> Option<Self> {
        let bulk = (puzzle.n() >= ZERO_VARIANCE_FROM).then_some(setting.simd);
        Self::new(puzzle, setting.ladder_steps, bulk, stream, set_up.keep_going)
    }

    fn start(&self, _: u64, stream: Stream) -> Ladder<Walker> {
        let start = |stream: &mut Stream| walker(&self.puzzle, self.bulk, stream);
        Ladder::count(self.layout.clone(), self.steps, start, stream)
    }

    fn advance(ladder: &mut Ladder<Walker>, units: u64) -> Option<Replica> {
        ladder.advance(units);
        ladder.is_finished().then(|| replica_of(ladder))
    }
}

fn replica_of(ladder: &Ladder<Walker>) -> Replica {
    let (GroundStates { ln_count, drift, .. }, rungs) = (ladder.ground_states(), ladder.rungs());
    let flaw = if !ladder.has_travelled() {
        Some(Flaw::FewRoundTrips)
    } else if !ladder.has_settled() {
        Some(Flaw::ShortBurnIn)
    } else if drift.is_none() {
        Some(Flaw::FewSolutions)
    } else {
        rungs.iter().any(|rung| hardly_exchange(rung.swap_rate)).then_some(Flaw::PoorOverlap)
    };
    Replica { drift, flaw, rungs, samples: ladder.samples(), ..Replica::estimate(ln_count) }
}

#[derive(Debug, Default)]
pub(super) struct Ladders {
    logarithms: Logarithms,
    splits: Moments,
}

impl Pooling for Ladders {
    fn add(&mut self, replica: &Replica) {
        self.logarithms.add(replica);
        replica.drift.into_iter().for_each(|split| self.splits.add(split));
    }

    fn verdict(&self) -> Verdict {
        let differ = !are_too_few(self.logarithms.moments.count as u64)
            && halves_differ(Some(self.splits.mean), self.splits.std_error(), SPLIT_HALF_LIMIT);
        let variance = self.logarithms.moments.variance();
        let scattered = variance.filter(|it| it.sqrt() > WIDEST_SPREAD).map(|_| Flaw::Scattered);
        self.logarithms.verdict(differ.then_some(Flaw::ShortBurnIn).or(scattered))
    }
}
