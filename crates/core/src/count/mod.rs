//! Counting the solutions of a board, one independent replica at a time.
//!
//! Each method is a folder that implements `Estimator`, and a line in `methods.rs`.

mod counter;
mod estimator;
mod exact;
mod methods;
mod moments;
mod options;
mod pool;
mod replica;
mod setting;
mod smc;
mod stepping;
mod tempering;

pub use counter::{Counter, Counting};
pub(crate) use exact::seconds_to_list;
pub use methods::CountMethod;
pub use options::Stepping;
pub use pool::{Estimate, Pool};
pub use replica::{Flaw, Replica};
pub use setting::CountSetting;
