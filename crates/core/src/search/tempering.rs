//! Parallel tempering, to search or to measure.

use std::sync::Arc;

use queens_mcmc::{Accept, Betas, Invalid, Ladder, Stream, require};

use super::chains;
use super::searcher::{Searcher, Starter};
use super::setting::Setting;
use crate::walker::Walker;
use crate::{Parameter, Puzzle, Shape};

pub(super) struct Tempering;

fn betas(setting: &Setting) -> Betas {
    if setting.uses(Parameter::Betas) { setting.betas.clone() } else { Betas::default() }
}

impl Searcher for Tempering {
    fn max_n(&self, puzzle: &Puzzle) -> Result<usize, String> {
        chains::max_n(puzzle, [10_000, 40])
    }

    fn parameters(&self, setting: &Setting) -> &'static [Parameter] {
        use Parameter::{Accept, Betas, Measure, Shuffle, Space, Start, Torus};
        match setting.shape {
            Shape::Board => &[Accept, Measure, Betas],
            Shape::Cube => &[Accept, Measure, Betas, Space, Start, Shuffle, Torus],
        }
    }

    fn check(&self, setting: &Setting) -> Result<(), Invalid> {
        require!(
            setting.accept.is_thermal(),
            "tempering needs ‹accept=metropolis› or heat-bath: {} has no temperature",
            setting.accept
        );
        chains::check(setting)
    }

    fn memory(&self, setting: &Setting) -> u64 {
        let puzzle = &setting.puzzle();
        let rungs = 8 + 3 * (puzzle.queens() as u64).isqrt();
        (rungs + betas(setting).ascending().len() as u64) * (Walker::memory(puzzle) + 32_000)
    }

    fn identity(&self, setting: &Setting) -> [String; 2] {
        let measure = if setting.measure { " measure" } else { "" };
        let betas = betas(setting)
            .ascending()
            .iter()
            .fold(String::new(), |text, beta| format!("{text} {beta}"));
        [format!("{}{measure}{betas}", setting.accept), chains::identity(setting)]
    }

    fn prepare(
        &self,
        setting: Setting,
        mut stream: Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Starter> {
        let (puzzle, walker) = (setting.puzzle(), chains::walkers(&setting));
        let Setting { accept, measure, max_steps, target, .. } = setting;
        let betas = &betas(&setting);
        // Focused swaps follow the Metropolis–Hastings rule.
        let has_focus = measure && accept == Accept::Metropolis;
        let equip = move |walker: Walker| if has_focus { walker.with_focus() } else { walker };
        let layout = Arc::new(if measure && puzzle.shape() == Shape::Board {
            let at_random = |stream: &mut Stream| equip(Walker::on_board(&puzzle, None, stream));
            Walker::measuring_layout(&puzzle, accept, betas, at_random, &mut stream, keep_going)?
        } else {
            walker(&mut stream).cool(&puzzle, accept, betas, &mut stream, keep_going)?
        });
        Some(Box::new(move |stream| {
            let start = |stream: &mut Stream| equip(walker(stream));
            let ladder = match measure {
                true => Ladder::measure(layout.clone(), max_steps, start, stream),
                false => Ladder::search(layout.clone(), start, stream),
            };
            ladder.with_target(target).into()
        }))
    }
}
