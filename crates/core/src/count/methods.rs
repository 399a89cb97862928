//! The one list of counting methods.

use queens_mcmc::{Invalid, Rung, Stream, parse_name};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::estimator::{Estimator, Pooling};
use super::options::Options;
use super::replica::Replica;
use crate::Parameter;
use crate::board::Instance;

/// Declares the public name, the shared part and the job of each method.
macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident $(saved as $tag:literal)? => $estimator:ty,)+) => {
        /// A way to count the solutions of a board.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[derive(strum::Display, strum::IntoStaticStr, VariantArray)]
        #[serde(rename_all = "kebab-case")]
        #[strum(serialize_all = "kebab-case")]
        #[non_exhaustive]
        pub enum CountMethod {
            /// `exact` where that is instant, else `smc`.
            Auto,
            $($(#[$doc])* $name,)+
        }

        /// What the replicas of one count share.
        #[derive(Debug)]
        pub(super) enum Shared {
            NoSolution,
            $($name($estimator),)+
        }

        /// One replica at work. These names are in checkpoints.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        pub(super) enum Job {
            NoSolution,
            /// As format 1 saved it, when there was one kind.
            #[serde(rename = "Smc")]
            Population(Box<super::smc::Population>),
            $($(#[serde(rename = $tag)])? $name(Box<<$estimator as Estimator>::Job>),)+
        }

        impl CountMethod {
            /// Until it is resolved, `auto` has the limits and options of `smc`.
            pub(super) fn facts(self) -> Facts {
                match self {
                    Self::Auto => Self::Smc.facts(),
                    $(Self::$name => Facts::of::<$estimator>(|instance, options, stream, go| {
                        <$estimator>::prepare(instance, options, stream, go).map(Shared::$name)
                    }),)+
                }
            }
        }

        impl Shared {
            pub(super) fn start(&self, replica: u64, stream: Stream) -> Job {
                match self {
                    Self::NoSolution => Job::NoSolution,
                    $(Self::$name(shared) => Job::$name(Box::new(shared.start(replica, stream))),)+
                }
            }
        }

        impl Job {
            pub(super) fn advance(&mut self, units: u64) -> Option<Replica> {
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
    Exact => super::exact::Exact,
    /// Guided sequential Monte Carlo.
    Smc saved as "Particles" => super::smc::Smc,
    /// Parallel tempering of the swap chain.
    Tempering => super::tempering::Tempering,
    /// The classroom estimator.
    Stepping => super::stepping::Classroom,
}

type Prepare = fn(Instance, &Options, &mut Stream, &dyn Fn() -> bool) -> Option<Shared>;

/// An [`Estimator`] as a value.
pub(super) struct Facts {
    parameters: &'static [Parameter],
    max_n: usize,
    pieces: Option<u64>,
    beta_star: fn(&[Rung], f64) -> Option<f64>,
    pub(super) patience: u64,
    pub(super) check: fn(&Options) -> Result<(), Invalid>,
    pub(super) admit: fn(&Instance, &Options) -> Result<(), Invalid>,
    pub(super) memory: fn(&Options) -> u64,
    pub(super) identity: fn(&Options) -> String,
    pub(super) prepare: Prepare,
    pub(super) pooling: fn() -> Box<dyn Pooling>,
}

impl Facts {
    fn of<E: Estimator>(prepare: Prepare) -> Self {
        Self {
            parameters: E::PARAMETERS,
            max_n: E::MAX_N,
            pieces: E::PIECES,
            beta_star: E::beta_star,
            patience: E::PATIENCE,
            check: E::check,
            admit: E::admit,
            memory: E::memory,
            identity: E::identity,
            prepare,
            pooling: || Box::new(E::Pooling::default()),
        }
    }
}

impl CountMethod {
    /// Every method, with `auto` first.
    pub fn all() -> &'static [Self] {
        Self::VARIANTS
    }

    /// The name that users type and tables hold.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The largest board that the method takes.
    pub fn max_n(self) -> usize {
        self.facts().max_n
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

impl std::str::FromStr for CountMethod {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        parse_name("counting method", text)
    }
}
