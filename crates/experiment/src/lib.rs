//! Everything between a user's files and the engine: settings, run folders and board files.
//!
//! A [`Request`] gathers settings from flags, an experiment file or a form. Checking it gives an
//! [`Experiment`], which runs into a folder of Parquet tables and resumes there after any stop.
//! [`Status`] looks at such a folder. [`read_board`] and [`write_board`] handle single boards.

mod command;
mod error;
mod folder;
mod run;
mod spec;
mod tables;

pub use command::Command;
pub use error::Error;
pub use queens_board_file::{Base, BoardFileError, Format, ReadOptions, read_board, write_board};
pub use run::{CountSummary, Experiment, Label, Outcome, Status, Summaries, SweepSummary};
pub use spec::{Flag, Request, Running, read_board_file, respell};
