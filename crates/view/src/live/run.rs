//! One chain, advanced a frame at a time.

use std::time::{Duration, Instant};

use queens_core::{Ending, Reading, Search};
use serde::Serialize;

use super::form::{self, Form};
use crate::picture::Picture;

/// However many steps are asked for, a frame comes after about this long.
const FRAME_TIME: Duration = Duration::from_millis(25);
/// The steps between two looks at the clock.
const BLOCK: u64 = 1024;

pub(super) struct Run {
    search: Search,
    command: String,
}

/// The state of a run, as the page gets it.
#[derive(Serialize)]
pub(super) struct Frame {
    command: String,
    step: u64,
    accepted: u64,
    #[serde(flatten)]
    reading: Reading,
    ending: Option<Ending>,
    /// The queens as they stand, and at the end the best ones, which the command prints.
    picture: Picture,
}

impl Run {
    pub(super) fn start(form: &Form) -> Result<Self, String> {
        let (setting, seed) = form::read(form)?;
        let search = Search::new(&setting, seed).map_err(form::with_labels)?;
        Ok(Self { search, command: form::command_line(&setting, seed) })
    }

    /// Takes as many of `steps` as fit in one frame.
    pub(super) fn advance(&mut self, mut steps: u64) -> Frame {
        let (search, began) = (&mut self.search, Instant::now());
        while steps > 0 && search.ending().is_none() && began.elapsed() < FRAME_TIME {
            search.advance(steps.min(BLOCK));
            steps = steps.saturating_sub(BLOCK);
        }
        let ending = search.ending();
        Frame {
            command: self.command.clone(),
            step: search.steps(),
            accepted: search.accepted(),
            reading: search.reading(),
            ending,
            picture: Picture::of(&if ending.is_some() { search.best() } else { search.current() }),
        }
    }
}
