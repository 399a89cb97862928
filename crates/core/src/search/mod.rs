//! Searches for a solution or a low energy, and the one list of their methods.
//!
//! Each method is a module that implements `Searcher`, and an entry below.

mod auto;
mod chains;
mod exact;
mod launcher;
mod metropolis;
mod min_conflicts;
mod profile;
mod refuted;
mod running;
mod searcher;
mod setting;
mod tempering;
mod turns;
mod varied;

use std::ops::{Deref, DerefMut};

pub use launcher::{Launcher, Prepared};
pub use profile::Profile;
use queens_mcmc::{Chain, Ladder, named};
pub use running::{Ending, Search};
use serde::{Deserialize, Serialize};
pub use setting::Setting;

use self::refuted::Refuted;
use self::searcher::Searcher;
use crate::engine::Engine;
use crate::walker::Walker;
use crate::{Puzzle, Shape, anneal, board, cube, most};

/// Declares the public name of each method, its [`Searcher`], and the engines that it brings.
macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident => $searcher:path { $($tag:ident($engine:ty)),* })+) => {
        named! {
            /// A way to look for a solution, or for a low energy.
            #[non_exhaustive]
            pub enum Method: "method" { $($(#[$doc])* $name,)+ }
        }

        impl Method {
            fn searcher(self) -> &'static dyn Searcher {
                match self { $(Self::$name => &$searcher,)+ }
            }
        }

        engines!(Clash(Refuted) $($($tag($engine))*)+);
    };
}

macro_rules! engines {
    ($($tag:ident($engine:ty))+) => {
        /// A search at work. These names are in checkpoints.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        enum AnyEngine { $($tag(Box<$engine>),)+ }

        $(impl From<$engine> for AnyEngine {
            fn from(engine: $engine) -> Self { Self::$tag(engine.into()) }
        })+

        impl Deref for AnyEngine {
            type Target = dyn Engine;
            fn deref(&self) -> &Self::Target { match self { $(Self::$tag(it) => &**it,)+ } }
        }

        impl DerefMut for AnyEngine {
            fn deref_mut(&mut self) -> &mut Self::Target { match self { $(Self::$tag(it) => &mut **it,)+ } }
        }

        impl AnyEngine {
            fn into_boxed(self) -> Box<dyn Engine> { match self { $(Self::$tag(it) => it,)+ } }
        }
    };
}

methods! {
    /// The best that this crate knows for the problem.
    Auto => auto::Auto {
        BoardAuto(board::BoardAuto), Decision(board::Decision),
        CubeAuto(cube::CubeAuto), Cuts(cube::CutSearch),
        Annealer(anneal::Annealer), Tournament(most::Tournament), Most(most::MostSearch),
        Turns(turns::Turns)
    }
    /// One Markov chain under a schedule.
    Metropolis => metropolis::Metropolis { Chain(Chain<Walker>) }
    /// Parallel tempering.
    Tempering => tempering::Tempering { Ladder(Ladder<Walker>) }
    /// Move the most attacked queen to the least attacked cell. Boards only.
    MinConflicts => min_conflicts::MinConflicts { MinConflicts(board::MinConflicts) }
    /// Backtracking, which can prove that there is no solution. Boards only.
    Exact => exact::Exact { Exact(board::ExactSearch), Packing(board::PackingSearch) }
}

impl Method {
    /// The largest side that the method takes, or 0 if it does not work on `shape`.
    pub fn max_n(self, shape: Shape) -> usize {
        self.searcher().max_n(&Puzzle::new(shape, 1)).unwrap_or(0)
    }
}
