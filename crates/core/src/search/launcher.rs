//! From a setting to its numbered searches.

use std::fmt;

use queens_mcmc::{Invalid, Stream, Walked};
use serde::{Deserialize, Serialize};

use super::running::Search;
use super::searcher::Starter;
use super::setting::Setting;
use crate::engine::{Engine, Reading};
use crate::{Parameter, Queens, Refutation};

/// What the searches of one setting share.
#[derive(Debug)]
pub struct Launcher {
    prepared: Prepared,
    identity: String,
    seed: u64,
}

impl Launcher {
    /// Prepares a setting, which for tempering means a pilot run. Returns `None` if `keep_going`
    /// said no before that was done.
    ///
    /// # Errors
    /// As [`Setting::check`].
    pub fn new(
        setting: &Setting,
        seed: u64,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, Invalid> {
        let identity = setting.identity();
        let prepared =
            Prepared::new(setting, Stream::for_job(&identity, seed, u64::MAX), keep_going)?;
        Ok(prepared.map(|prepared| Self { prepared, identity, seed }))
    }

    /// Starts the search with this number. It depends on the setting, seed and number alone.
    pub fn start(&self, chain: u64) -> Search {
        self.prepared.start(Stream::for_job(&self.identity, self.seed, chain))
    }
}

impl Search {
    /// Search number 0 of a setting. [`Launcher`] starts many, and can be interrupted.
    ///
    /// # Errors
    /// As [`Setting::check`].
    pub fn new(setting: &Setting, seed: u64) -> Result<Self, Invalid> {
        let launcher = Launcher::new(setting, seed, &|| true)?;
        Ok(launcher.expect("only `keep_going` can cut the preparation short").start(0))
    }
}

/// A [`Launcher`] for a caller that brings the random streams.
pub struct Prepared {
    starter: Starter,
    max_steps: u64,
    origin: String,
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prepared").finish_non_exhaustive()
    }
}

impl Prepared {
    /// As [`Launcher::new`].
    pub fn new(
        setting: &Setting,
        stream: Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, Invalid> {
        setting.check()?;
        let searcher = setting.method.searcher();
        let starter = match setting.puzzle().conflicting_pins().cloned() {
            Some(pins) => Some(Box::new(move |_| ConflictingPins(pins.clone()).into()) as Starter),
            None => searcher.prepare(setting.clone(), stream, keep_going),
        };
        let origin = match setting.from {
            Some(_) => "file".to_owned(),
            None if setting.uses(Parameter::Start) => setting.start.to_string(),
            None => searcher.origin().to_owned(),
        };
        Ok(starter.map(|starter| Self { starter, max_steps: setting.max_steps, origin }))
    }

    /// Starts the search that has these random numbers.
    pub fn start(&self, stream: Stream) -> Search {
        Search::of((self.starter)(stream), self.max_steps, self.origin.clone())
    }
}

/// Pins that attack each other: there is nothing to search.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct ConflictingPins(Queens);

impl Engine for ConflictingPins {
    fn advance(&mut self, _: u64) {}

    fn walked(&self) -> Walked {
        Walked::default()
    }

    fn is_solved(&self) -> bool {
        false
    }

    fn is_impossible(&self) -> bool {
        true
    }

    fn refutation(&self) -> Refutation {
        Refutation::Pins
    }

    fn reading(&self) -> Reading {
        Reading::new(self.0.energy(), self.0.energy(), None)
    }

    fn current(&self) -> Queens {
        self.0.clone()
    }
}
