//! What a search method must offer.

use std::panic::{RefUnwindSafe, UnwindSafe};

use queens_mcmc::{Invalid, Stream};

use super::AnyEngine;
use super::profile::Profile;
use super::setting::Setting;
use crate::walker::Walker;
use crate::{Parameter, Puzzle, Start};

/// Starts one search from its random numbers. It holds what the searches of a setting share.
pub(super) type Starter =
    Box<dyn Fn(Stream) -> AnyEngine + Send + Sync + UnwindSafe + RefUnwindSafe>;

pub(super) trait Searcher {
    /// The largest side at which it takes a puzzle of this kind. The error completes "the method …".
    fn max_n(&self, puzzle: &Puzzle) -> Result<usize, String>;

    /// The options that it reads.
    fn parameters(&self, _: &Setting) -> &'static [Parameter] {
        &[]
    }

    /// The default budget, as the least steps and the steps for each queen: many times what a
    /// board usually needs, and a fair attempt at a cube.
    fn usual_steps(&self, _: &Puzzle) -> [u64; 2] {
        [10_000_000, 30_000]
    }

    fn usual_start(&self) -> Start {
        Start::Random
    }

    /// What its queens descend from, where the setting has no say in that.
    fn origin(&self) -> &'static str {
        "random"
    }

    /// Whether its options make sense together.
    fn check(&self, setting: &Setting) -> Result<(), Invalid>;

    /// Whether it ends at once where a theorem rules out a solution.
    fn seeks_answer(&self) -> bool {
        false
    }

    /// A rough bound on the bytes that one search holds.
    fn memory(&self, setting: &Setting) -> u64 {
        Walker::memory(&setting.puzzle())
    }

    fn profile(&self, _: &Setting) -> Profile {
        Profile::CHAIN
    }

    /// Its options, as two parts of the key of its random streams: how it steps, and in what space.
    fn identity(&self, _: &Setting) -> [String; 2] {
        Default::default()
    }

    /// The setting has passed its checks, and its pins attack each other only if it allows attacks. Returns `None` if
    /// `keep_going` said no first.
    fn prepare(
        &self,
        setting: Setting,
        stream: Stream,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Starter>;
}
