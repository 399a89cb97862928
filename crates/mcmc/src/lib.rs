//! Markov chains, annealing and parallel tempering on any discrete problem.
//!
//! Implement [`Problem`], and then:
//!
//! - a [`Chain`] anneals it under a [`Schedule`], and remembers its lowest energy;
//! - a [`Pilot`] places the rungs of a [`Ladder`], which measures ln Z at each of them;
//! - a [`RungPool`] turns many independent ladders into means with standard errors.
//!
//! Nothing here starts a thread, opens a file or reads a clock. Chains and ladders are values
//! that advance by blocks of steps, and can be serialised in between. Where the blocks end never
//! changes their course. `examples/ising.rs` is a whole program.

mod acceptance;
mod chain;
mod control_variate;
mod drift;
mod error;
mod ladder;
mod problem;
mod record;
mod schedule;
mod segment;
mod sieve;
mod stream;
mod temperature;

pub use acceptance::Accept;
pub use chain::Chain;
pub use control_variate::ControlVariate;
pub use drift::Drift;
pub use error::Invalid;
#[doc(hidden)]
pub use error::parse_name;
pub use ladder::{Doubt, GroundStates, Ladder, Layout, Pilot, PooledRung, Rung, RungPool};
pub use problem::Problem;
pub use record::Record;
pub use schedule::Schedule;
pub use segment::{Segment, Walked};
pub use stream::{Draw, Stream, threshold};
pub use temperature::Temperature;
