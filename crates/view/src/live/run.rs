//! One chain, advanced a frame at a time.

use std::time::{Duration, Instant};

use queens_core::{Ending, Puzzle, Reading, Search, TableLease};
use serde::Serialize;

use super::form::{self, Checked, Form};
use super::thinning::Thinning;
use crate::picture::{Backdrop, Picture};

/// However many steps are asked for, a frame comes after about this long.
const FRAME_TIME: Duration = Duration::from_millis(25);
/// The steps between two looks at the clock.
const BLOCK: u64 = 1024;

pub(super) struct Run {
    search: Search,
    puzzle: Puzzle,
    backdrop: Backdrop,
    thinning: Thinning,
    command: String,
    warnings: Vec<String>,
    /// A server reads schedules without end.
    _tables: TableLease,
}

/// The chain at one step.
#[derive(Serialize)]
struct Sample {
    step: u64,
    accepted: u64,
    #[serde(flatten)]
    reading: Reading,
}

/// The state of a run, as the page gets it.
#[derive(Serialize)]
pub(super) struct Frame {
    command: String,
    warnings: Vec<String>,
    #[serde(flatten)]
    now: Sample,
    /// The sampled steps that were passed since the last frame.
    samples: Vec<Sample>,
    ending: Option<Ending>,
    /// The queens as they stand, and at the end the best ones, which the command prints.
    picture: Picture,
}

impl Sample {
    fn of(search: &Search) -> Self {
        Self { step: search.steps(), accepted: search.accepted(), reading: search.reading() }
    }
}

impl Run {
    pub(super) fn start(form: &Form) -> Result<Self, String> {
        let (read, _tables) = TableLease::of(|| form::read(form));
        let Checked { setting, seed, warnings } = read?;
        let search = Search::new(&setting, seed).map_err(form::with_labels)?;
        let command = form::command_line(&setting, seed);
        let puzzle = setting.puzzle();
        let (backdrop, thinning) = (Backdrop::of(&puzzle), Thinning::new(setting));
        Ok(Self { search, puzzle, backdrop, thinning, command, warnings, _tables })
    }

    /// Takes as many of `steps` as fit in one frame.
    pub(super) fn advance(&mut self, steps: u64) -> Frame {
        let (search, began) = (&mut self.search, Instant::now());
        let (end, mut samples) = (search.steps().saturating_add(steps), Vec::new());
        loop {
            let step = search.steps();
            if step == self.thinning.due() {
                samples.push(Sample::of(search));
                self.thinning.advance();
            }
            if step == end || search.ending().is_some() || began.elapsed() >= FRAME_TIME {
                break;
            }
            search.advance(BLOCK.min(end.min(self.thinning.due()) - step));
        }
        let ending = search.ending();
        let queens = if ending.is_some() { search.best() } else { search.current() };
        Frame {
            command: self.command.clone(),
            warnings: self.warnings.clone(),
            now: Sample::of(search),
            samples,
            ending,
            picture: Picture::on(self.backdrop.clone(), &queens, &self.puzzle),
        }
    }
}
