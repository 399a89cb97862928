//! The run folder on disk.
//!
//! Whatever a reader can see is complete: every file is written under `.queens/staging`, synced,
//! and then renamed into place. Locks keep two processes from doing the same work, but nothing
//! depends on them, since some clusters' locks hold on one node only.

mod checkpoints;
mod choices;
mod layout;
mod listing;
mod locks;
mod manifest;
mod mend;
mod parts;
mod publish;
mod spool;
mod summaries;
mod writer;

pub(crate) use checkpoints::Checkpoints;
pub(crate) use choices::{Choices, is_calibrated};
pub(crate) use layout::Site;
pub(crate) use listing::Listing;
pub(crate) use manifest::{AMOUNTS, Manifest, Settings, fingerprint};
pub(crate) use parts::{Depth, JobSet, OpenPart, Origin, Part, Problem, Trouble};
pub(crate) use publish::{Batches, PartFiles};
pub(crate) use spool::Spool;
pub(crate) use writer::Folder;
