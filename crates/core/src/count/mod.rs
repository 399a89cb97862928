//! Counting the solutions of a board, one independent replica at a time, and the one list of methods.
//!
//! Each method is a folder that implements `Estimator`, and an entry below.

mod auto;
mod counter;
mod estimator;
mod exact;
mod moments;
mod pool;
mod replica;
mod setting;
mod smc;
mod stepping;
mod tempering;
#[cfg(test)]
mod tests;

pub use counter::{Counter, Counting};
pub(crate) use exact::seconds_to_list;
pub use pool::{Estimate, Pool};
use queens_mcmc::{Rung, Stream, named};
pub use replica::{Flaw, Replica};
use serde::{Deserialize, Serialize};
pub use setting::{CountSetting, Stepping};
pub(crate) use smc::Draws;

use self::estimator::{Estimator, Facts};
use crate::{Parameter, Puzzle, Shape};

/// Declares the public name, the shared part and the replica of each method.
macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident $(saved as $tag:literal)? => $estimator:ty,)+) => {
        named! {
            /// A way to count the solutions of a board.
            #[non_exhaustive]
            pub enum CountMethod: "counting method" {
                /// `exact` or `smc`, whichever a short trial finds to be the quicker; or `tempering`, on a
                /// large board with empty rows.
                Auto,
                $($(#[$doc])* $name,)+
            }
        }

        /// What the replicas of one count share.
        #[derive(Debug)]
        enum Shared {
            NoSolution,
            $($name($estimator),)+
        }

        /// One replica at work. These names are in checkpoints.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        enum AnyReplica {
            NoSolution,
            /// As format 1 saved it, when there was one kind.
            #[serde(rename = "Smc")]
            Population(Box<smc::Population>),
            $($(#[serde(rename = $tag)])? $name(Box<<$estimator as Estimator>::State>),)+
        }

        impl CountMethod {
            /// Until it is resolved, `auto` has the limits and options of `smc`.
            fn facts(self) -> Facts {
                match self {
                    Self::Auto => Self::Smc.facts(),
                    $(Self::$name => Facts::of::<$estimator>(|puzzle, setting, stream, go| {
                        <$estimator>::prepare(puzzle, setting, stream, go).map(Shared::$name)
                    }),)+
                }
            }
        }

        impl Shared {
            fn start(&self, replica: u64, stream: Stream) -> AnyReplica {
                match self {
                    Self::NoSolution => AnyReplica::NoSolution,
                    $(Self::$name(shared) => AnyReplica::$name(Box::new(shared.start(replica, stream))),)+
                }
            }
        }

        impl AnyReplica {
            fn advance(&mut self, units: u64) -> Option<Replica> {
                match self {
                    Self::NoSolution => Some(Replica::piece(0)),
                    Self::Population(population) => population.advance(units).map(Replica::estimate),
                    $(Self::$name(job) => <$estimator>::advance(job, units),)+
                }
            }
        }
    };
}

methods! {
    /// Enumeration.
    Exact => exact::Exact,
    /// Guided sequential Monte Carlo.
    Smc saved as "Particles" => smc::Smc,
    /// Parallel tempering of the swap chain.
    Tempering => tempering::Tempering,
    /// The classroom estimator.
    Stepping => stepping::Classroom,
}

impl CountMethod {
    /// The largest board that the method takes.
    pub fn max_n(self) -> usize {
        (self.facts().max_n)(&Puzzle::new(Shape::Board, 1)).unwrap_or(0)
    }

    /// Whether an option applies to this method.
    pub fn uses(self, parameter: Parameter) -> bool {
        self.facts().parameters.contains(&parameter)
    }

    /// The number of jobs, for a method whose result is the sum of a fixed number of pieces.
    pub fn pieces(self) -> Option<u64> {
        self.facts().pieces
    }

    /// For a method whose estimate is ln Z at a chosen β*, the β* at which its `rungs` would give
    /// `ln_count`.
    pub fn beta_star(self, rungs: &[Rung], ln_count: f64) -> Option<f64> {
        (self.facts().beta_star)(rungs, ln_count)
    }
}
