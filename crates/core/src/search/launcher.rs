//! From a setting to its numbered searches.

use std::fmt;

use queens_mcmc::{Invalid, Stream};

use super::refuted;
use super::running::Search;
use super::searcher::Starter;
use super::setting::Setting;
use crate::Parameter;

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

    /// The search that ends at once, if the pins or a theorem rule out the solution that is asked for.
    /// The chains of a [`Launcher`] run in spite of a theorem, for the lowest energy that they reach.
    pub fn refuted(setting: &Setting) -> Option<Self> {
        let engine = refuted::engine(setting, true).filter(|_| setting.check().is_ok())?;
        Some(Self::of(engine.into(), setting.max_steps, origin(setting)))
    }
}

fn origin(setting: &Setting) -> String {
    match setting.from {
        Some(_) => "file".to_owned(),
        None if setting.uses(Parameter::Start) => setting.start.to_string(),
        None => setting.method.searcher().origin().to_owned(),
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
        let starter = match refuted::engine(setting, searcher.seeks_answer()) {
            Some(engine) => Some(Box::new(move |_| engine.clone().into()) as Starter),
            None => searcher.prepare(setting.clone(), stream, keep_going),
        };
        let origin = origin(setting);
        Ok(starter.map(|starter| Self { starter, max_steps: setting.max_steps, origin }))
    }

    /// Starts the search that has these random numbers.
    pub fn start(&self, stream: Stream) -> Search {
        Search::of((self.starter)(stream), self.max_steps, self.origin.clone())
    }
}
