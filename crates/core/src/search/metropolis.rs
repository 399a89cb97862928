//! One Markov chain under a schedule, to search or to measure.

use std::sync::Arc;

use queens_mcmc::{Chain, Invalid, Ladder, Layout, Schedule, Stream, Temperature};

use super::chains;
use super::searcher::{Searcher, Starter};
use super::setting::Setting;
use crate::{Parameter, Puzzle, Shape};

pub(super) struct Metropolis;

/// A rule without a temperature takes no notice of the schedule that was given.
fn schedule(setting: &Setting) -> Schedule {
    if setting.accept.is_thermal() { setting.schedule } else { setting.with_defaults().schedule }
}

impl Searcher for Metropolis {
    fn max_n(&self, puzzle: &Puzzle) -> Result<usize, String> {
        chains::max_n(puzzle, [100_000, Shape::Cube.max_n()])
    }

    fn parameters(&self, setting: &Setting) -> &'static [Parameter] {
        use Parameter::{Accept, Measure, Schedule, Shuffle, Space, Start, Torus};
        match setting.shape {
            Shape::Board => &[Schedule, Accept, Measure],
            Shape::Cube => &[Schedule, Accept, Measure, Space, Start, Shuffle, Torus],
        }
    }

    fn usual_steps(&self, puzzle: &Puzzle) -> [u64; 2] {
        if puzzle.shape() == Shape::Cube { [1_000_000, 1000] } else { [10_000_000, 3000] }
    }

    fn check(&self, setting: &Setting) -> Result<(), Invalid> {
        chains::check(setting)
    }

    fn identity(&self, setting: &Setting) -> [String; 2] {
        // A budget only ends a chain, unless it defines the schedule.
        let max_steps = match setting.is_paced_by_budget() {
            true => setting.max_steps,
            false => setting.with_defaults().max_steps,
        };
        let measure = if setting.measures() { " measure" } else { "" };
        [
            format!("{} {} {max_steps}{measure}", setting.accept, schedule(setting)),
            chains::identity(setting),
        ]
    }

    fn prepare(&self, setting: Setting, _: Stream, _: &dyn Fn() -> bool) -> Option<Starter> {
        let (walker, schedule) = (chains::walkers(&setting), schedule(&setting));
        if let Some(beta) = schedule.constant_beta().filter(|_| setting.measures()) {
            let Setting { accept, max_steps, target, .. } = setting;
            let (temperature, queens) = (Temperature::new(accept, beta), setting.puzzle().free());
            let layout = Arc::new(Layout::of_chain(temperature, queens, max_steps));
            return Some(Box::new(move |stream| {
                Ladder::measure(layout.clone(), max_steps, &walker, stream)
                    .with_target(target)
                    .into()
            }));
        }
        Some(Box::new(move |mut stream| {
            Chain::new(walker(&mut stream), setting.accept, schedule, setting.max_steps, stream)
                .with_target(setting.target)
                .into()
        }))
    }
}
