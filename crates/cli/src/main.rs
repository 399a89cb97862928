//! The `queens` command.

mod arguments;
mod commands;
mod exit;
mod memory;
mod output;
mod progress;
mod signals;
mod summaries;

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let matches = arguments::command().get_matches();
    commands::dispatch(&matches).unwrap_or_else(exit::Failure::report).into()
}
