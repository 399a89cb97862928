//! Markov chains, annealing and parallel tempering on any discrete problem.
//!
//! Implement [`Problem`], test it with [`check_problem`], and then:
//!
//! - a [`Chain`] anneals it under a [`Schedule`], and remembers its lowest energy;
//! - a [`Pilot`] places the rungs of a [`Ladder`], which measures ln Z at each of them;
//! - a [`RungPool`] turns many independent ladders into means with standard errors;
//! - its [`DensityOfStates`] gives those at any other temperature.
//!
//! Nothing here starts a thread, opens a file or reads a clock. Chains and ladders are values
//! that advance by blocks of steps, and can be serialised in between. Where the blocks end never
//! changes their sequence of states. `examples/ising.rs` is a whole program.

mod acceptance;
mod betas;
mod block;
mod bulk;
mod chain;
mod check;
mod control_variate;
#[doc(hidden)]
pub mod diagnostics;
mod draw;
mod error;
mod ladder;
mod names;
mod problem;
mod record;
mod schedule;
mod segment;
mod sieve;
mod stream;
mod temperature;
mod zero_variance;

pub use acceptance::Accept;
pub use betas::Betas;
pub use block::Choices;
pub use chain::Chain;
pub use check::check_problem;
pub use control_variate::ControlVariate;
pub use diagnostics::Diagnostic;
pub use draw::{Draw, threshold};
pub use error::Invalid;
pub use ladder::{
    Averages, Blocks, DensityOfStates, Doubt, EnergyLevel, GroundStates, Ladder, Layout, Pilot,
    PooledRung, RoundTrips, Rung, RungPool, RungSamples,
};
#[doc(hidden)]
pub use names::parse_name;
pub use problem::{Informed, Problem, RungPlan};
pub use record::Record;
pub use schedule::{Schedule, TableLease};
pub use segment::{Segment, Walked};
pub use stream::Stream;
pub use temperature::Temperature;
pub use zero_variance::Drift;
