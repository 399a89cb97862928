//! The pilot run that places a ladder's rungs and shares the steps among them.

use serde::{Deserialize, Serialize};

use super::SAMPLES_PER_ROUND;
use super::tally::Tally;
use crate::chain::{Bath, Walker};
use crate::stream::Stream;

/// The gap in β times the spread of the energy. At 1, about half of the exchanges are accepted.
const SPACING: f64 = 1.0;
const WIDEST_GAP: f64 = 1.0;
/// The ladder ends at a rung that spends this share of its time solved.
const SOLVED_ENOUGH: f64 = 0.3;
/// Each rung is watched for this many correlation times.
const WATCH: f64 = 60.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Layout {
    pub(super) rungs: Vec<PlannedRung>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct PlannedRung {
    pub(super) bath: Bath,
    /// The steps over which the energy forgets its value, without exchanges.
    pub(super) correlation_time: f64,
    /// The steps between two samples.
    pub(super) stride: u64,
}

impl Layout {
    /// Cools `walker` from β = 0 until it is often solved, or is cold enough to have frozen.
    /// `bath_for` is given each β, with the previous rung's energy for each queen.
    /// Returns `None` as soon as `keep_going` says no.
    pub(crate) fn by_pilot(
        mut walker: Walker,
        bath_for: impl Fn(f64, f64) -> Bath,
        stream: &mut Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let queens = walker.movable().max(2) as f64;
        let (slowest, coldest) = match walker {
            Walker::Board(_) => (400.0 * queens, 2.0 * queens.ln() + 8.0),
            Walker::Cube(_) => (20.0 * queens, 5.0),
        };
        let (mut beta, mut time, mut rungs) = (0.0, queens, Vec::<PlannedRung>::new());
        let mut crowding = walker.sampled_energy() as f64 / queens;
        loop {
            let bath = bath_for(beta, crowding);
            let tally;
            (tally, time) = watch(&mut walker, &bath, time, slowest, stream, keep_going)?;
            // A rung adds variance in proportion to its correlation time over its steps, and the
            // sum of those is least when the steps go as the square root.
            let hottest_time = rungs.first().map_or(time, |rung| rung.correlation_time);
            let stride = ((time * hottest_time).sqrt() / 2.0).max(8.0) as u64;
            rungs.push(PlannedRung { bath, correlation_time: time, stride });
            if tally.share_solved() >= SOLVED_ENOUGH || beta >= coldest {
                // At β = 0 every swap flips the parity. With no colder rung to break that
                // rhythm, an even stride would see only half of the states.
                if let [lone] = &mut rungs[..] {
                    lone.stride |= 1;
                }
                return Some(Self { rungs });
            }
            crowding = tally.mean() / queens;
            beta += (SPACING / tally.variance().sqrt()).min(WIDEST_GAP);
        }
    }

    /// The rounds after which every rung has run for so many of its correlation times.
    pub(super) fn rounds_for(&self, times: f64) -> u64 {
        let rounds = |rung: &PlannedRung| {
            times * rung.correlation_time / (rung.stride * SAMPLES_PER_ROUND) as f64
        };
        self.rungs.iter().map(rounds).fold(1.0, f64::max).ceil() as u64
    }

    pub(super) fn steps_per_round(&self) -> u64 {
        self.rungs.iter().map(|rung| rung.stride * SAMPLES_PER_ROUND).sum()
    }
}

/// Samples one temperature, and measures its correlation time from how far the energy moves
/// between samples. `time` is the previous rung's.
fn watch(
    walker: &mut Walker,
    bath: &Bath,
    mut time: f64,
    slowest: f64,
    stream: &mut Stream,
    keep_going: &dyn Fn() -> bool,
) -> Option<(Tally, f64)> {
    let stride = (time / 8.0).max(1.0) as u64;
    walker.walk(bath.leg(4 * time as u64, 0), stream);
    let (mut tally, mut squared_jumps) = (Tally::new(), 0.0);
    loop {
        for _ in 0..64 {
            let before = walker.sampled_energy();
            tally.walked += walker.walk(bath.leg(stride, 0), stream);
            tally.add(walker.sampled_energy(), 1);
            squared_jumps += (walker.sampled_energy().abs_diff(before) as f64).powi(2);
        }
        let steps = tally.walked.steps as f64;
        // `min` also turns the NaN of a frozen chain into the slowest time.
        time = (2.0 * tally.variance() * steps / squared_jumps).min(slowest).max(1.0);
        if !keep_going() {
            return None;
        }
        if steps >= WATCH * time && tally.samples() >= 256.0 {
            return Some((tally, time));
        }
    }
}
