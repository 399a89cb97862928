//! Writing to the terminal and to files, without ever panicking on a closed pipe.

mod descriptors;
mod file;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use queens_experiment::{is_note, respell};

pub(crate) use self::file::OutputFile;

/// A line for the user, on standard error. If that is closed, nobody is there to tell.
pub(crate) fn tell(message: impl Display) {
    _ = writeln!(io::stderr(), "{message}");
}

pub(crate) fn warn(message: impl Display) {
    let message = with_flags(&message.to_string());
    tell(format_args!("{}{message}", if is_note(&message) { "" } else { "warning: " }));
}

/// A message of the libraries, with the settings that it names written as flags.
pub(crate) fn with_flags(message: &str) -> String {
    respell(message, |name, value| match value {
        None => format!("--{name}"),
        Some(value) => format!("--{name} {value}"),
    })
}

pub(crate) fn print_lines(lines: impl IntoIterator<Item: Display>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    lines.into_iter().try_for_each(|line| writeln!(out, "{line}"))?;
    out.flush()
}

pub(crate) fn print_json(objects: impl IntoIterator<Item: serde::Serialize>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    for object in objects {
        serde_json::to_writer(&mut out, &object)?;
        writeln!(out)?;
    }
    out.flush()
}

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// `1 chain`, `2 chains`.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}
