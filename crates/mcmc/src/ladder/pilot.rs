//! The pilot run that places a ladder's rungs and shares the steps among them.

use super::histogram::Histogram;
use super::layout::{Layout, PlannedRung};
use crate::acceptance::Accept;
use crate::betas::Betas;
use crate::problem::Problem;
use crate::stream::Stream;
use crate::temperature::Temperature;

/// The gap in β times the spread of the energy. At 1, about half of the exchanges are accepted.
const SPACING: f64 = 1.0;
/// The hottest rung's correlation times between two samples.
const SAMPLE_SPACING: f64 = 0.5;
/// The same where each has a zero-variance control variate, which costs hundreds of steps. Colder
/// rungs without one are noisier, and get three times the steps.
const ZERO_VARIANCE_SPACING: f64 = 1.5;
const WIDEST_GAP: f64 = 1.0;
/// Past where it would end, on the way to a required β, a gap may be this share of β.
const WIDEST_FROZEN_GAP: f64 = 0.25;
/// Gaps may be this much wider than usual, to save a rung before a required one.
const SLACK: f64 = 1.2;
/// The ladder ends at a rung that spends this share of its time at energy 0.
pub(super) const COLD_ENOUGH: f64 = 0.3;
/// Each rung is sampled for this many correlation times.
const TIMES_SAMPLED: f64 = 60.0;

/// One chain that cools from β = 0, and places a rung wherever exchanges would be accepted about
/// half of the time.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Pilot {
    /// The parts of a state that move, such as its spins. A sweep is this many steps.
    pub size: usize,
    /// The ladder ends at the first rung past this β, or sooner where the energy is often 0.
    pub coldest: f64,
    /// The longest correlation time that is waited for, in sweeps.
    pub slowest: f64,
    /// The acceptance rule, which must be thermal.
    pub accept: Accept,
    /// Besides the rungs that [`Problem::plan_rung`] chooses, those whose energy for each part is
    /// below this ask for informed proposals.
    pub informed_below: f64,
    /// Likewise, rungs with a β below this ask for the [drift](Problem::drift) of each sample.
    pub drift_below: f64,
}

impl Pilot {
    /// A Metropolis pilot that leaves the plan of each rung to the problem.
    pub fn new(size: usize, coldest: f64) -> Self {
        let accept = Accept::Metropolis;
        Self { size, coldest, slowest: 400.0, accept, informed_below: 0.0, drift_below: 0.0 }
    }

    /// Cools `problem`. Returns `None` as soon as `keep_going` says no.
    pub fn run(
        self,
        problem: impl Problem,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Layout> {
        self.run_through(&Betas::default(), problem, stream, keep_going)
    }

    /// As [`Pilot::run`], with a rung at each of `betas`. If there are any, the coldest is the last.
    pub fn run_through(
        self,
        betas: &Betas,
        mut problem: impl Problem,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Layout> {
        let mut required = betas.ascending().into_iter().peekable();
        let size = self.size.max(2) as f64;
        let (mut beta, mut time, mut rungs) = (0.0, size, Vec::<PlannedRung>::new());
        let mut energy = problem.energy() as f64;
        loop {
            let plan = problem.plan_rung(beta, energy);
            let temperature = match plan.informed || energy / size < self.informed_below {
                true => Temperature::informed(beta),
                false => Temperature::new(self.accept, beta),
            };
            let slowest = self.slowest * size;
            let tally;
            (tally, time) = sample(&mut problem, &temperature, time, slowest, stream, keep_going)?;
            // A rung adds variance in proportion to its correlation time over its steps, and the
            // sum of those is least when the steps go as the square root.
            let hottest_time = rungs.first().map_or(time, |rung| rung.correlation_time);
            let has_zero_variance = plan.zero_variance || beta < self.drift_below;
            let spacing = match rungs.first() {
                _ if has_zero_variance => ZERO_VARIANCE_SPACING,
                Some(hottest) if hottest.has_zero_variance => 3.0 * ZERO_VARIANCE_SPACING,
                _ => SAMPLE_SPACING,
            };
            let stride = (spacing * (time * hottest_time).sqrt()).max(8.0) as u64;
            rungs.push(PlannedRung {
                temperature,
                correlation_time: time,
                stride,
                has_zero_variance,
                is_required: required.next_if_eq(&beta).is_some(),
            });
            let is_cold = tally.share_at_zero() >= COLD_ENOUGH || beta >= self.coldest;
            let widest =
                if is_cold { WIDEST_GAP.max(WIDEST_FROZEN_GAP * beta) } else { WIDEST_GAP };
            let gap = (SPACING / tally.variance().sqrt()).min(widest);
            energy = tally.mean();
            beta = match required.peek() {
                Some(&next) if next - beta <= SLACK * gap => next,
                Some(&next) => beta + (next - beta) / ((next - beta) / (SLACK * gap)).ceil(),
                None if is_cold || !betas.is_empty() => return Some(Layout::new(rungs)),
                None => beta + gap,
            };
        }
    }
}

/// Samples one temperature, and measures its correlation time as τ = 2·var E / (mean squared change
/// of E per step), which is exact for one exponential mode. `time` is the previous rung's.
fn sample(
    problem: &mut impl Problem,
    temperature: &Temperature,
    mut time: f64,
    slowest: f64,
    stream: &mut Stream,
    keep_going: &dyn Fn() -> bool,
) -> Option<(Histogram, f64)> {
    let stride = (time / 8.0).max(1.0) as u64;
    problem.walk(temperature.segment(4 * time as u64), stream);
    let (mut tally, mut steps, mut squared_jumps) = (Histogram::new(), 0.0, 0.0);
    loop {
        for _ in 0..64 {
            let before = problem.energy();
            steps += problem.walk(temperature.segment(stride), stream).steps as f64;
            tally.add(problem.energy());
            squared_jumps += (problem.energy().abs_diff(before) as f64).powi(2);
        }
        // `min` also turns the NaN of a frozen chain into the slowest time.
        time = (2.0 * tally.variance() * steps / squared_jumps).min(slowest).max(1.0);
        if !keep_going() {
            return None;
        }
        if steps >= TIMES_SAMPLED * time && tally.samples() >= 256.0 {
            return Some((tally, time));
        }
    }
}
