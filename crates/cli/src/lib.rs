//! The `queens` command as a function, for the binary and for the Python package to call.

mod arguments;
mod commands;
mod exit;
mod output;
mod progress;
mod signals;
mod summaries;

use std::ffi::OsString;

use crate::exit::{Exit, Failure};
pub use crate::summaries::summary_lines;

/// Runs a command line, whose first word is the program's name, and returns its exit code.
///
/// It uses the standard streams and catches signals, so it is meant to be a process's main work.
pub fn run(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let exit = match commands::command_for(arguments.get(1)).try_get_matches_from_mut(&arguments) {
        Ok(matches) => commands::dispatch(&matches).unwrap_or_else(report),
        Err(help_or_error) => {
            _ = help_or_error.print();
            if help_or_error.use_stderr() { Exit::Usage } else { Exit::Done }
        }
    };
    exit.into()
}

fn report(failure: Failure) -> Exit {
    let (exit, message) = failure.into_parts();
    if let Some(message) = message {
        output::tell(format_args!("error: {}", output::with_flags(&message)));
    }
    exit
}
