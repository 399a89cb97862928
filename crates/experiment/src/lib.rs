//! Everything between a user's files and the engine: settings, run folders and board files.
//!
//! A [`Request`] gathers settings from flags, an experiment file or a form. Checking it gives an
//! [`Experiment`], which runs into a folder of Parquet tables and resumes there after any stop.
//! [`Status`] says how far such a folder is, and [`RunFolder`] reads its rows.
//! [`read_board`] and [`write_board`] handle single boards. A [`CustomSweep`] gives such a folder to
//! a problem of your own.

mod checking;
mod command;
mod disk;
mod error;
mod folder;
mod grid;
mod label;
mod lister;
mod memory;
mod options;
mod reader;
mod results;
mod run;
mod solver;
mod spec;
mod summary;
mod tables;

pub use checking::{Check, Findings, Judged, JudgedProof};
pub use command::Command;
pub use error::Error;
#[doc(hidden)]
pub use label::Choice;
pub use label::Label;
pub use lister::Lister;
#[doc(hidden)]
pub use queens_board_file::{Axes, BoardArray, Shading, rules_of};
pub use queens_board_file::{
    Base, BoardFileError, BoardReading, Form, Format, Picture, ReadOptions, push_line, read_board,
    read_boards, write_board,
};
pub use reader::{RunFolder, Status, Thermo, TracePiece};
pub use run::{CustomSweep, Experiment, Outcome};
pub use solver::{Solution, Solver, Verdict};
pub use spec::{Flag, Request, Running, expand_home, is_note, read_board_file, respell};
#[doc(hidden)]
pub use spec::{outline_prices, table_schedule, unsolvable};
pub use summary::{CountSummary, RungSummary, Summaries, SweepSummary, ThermoRow};
#[doc(hidden)]
pub use tables::board_arrays;
pub use tables::sweep::{ChainRow, TraceRow};
pub use tables::{BoardTable, Columns, Table, Tabulate};
