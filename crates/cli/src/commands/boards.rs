//! What `sample` and `solve --all` share: writing many boards as they come.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::ArgMatches;
use queens_core::{Refutation, SampleMethod};
use queens_driver::{Control, Halt, Listed};
use queens_experiment::{BoardTable, Error, Format, Lister, push_line};

use crate::arguments::output_of;
use crate::exit::{Exit, Failure, Result};
use crate::output::{OutputFile, counted, tell};
use crate::progress::supervise;

#[derive(Clone, Copy)]
enum BoardFormat {
    Lines,
    Drawings,
    Json,
    Table,
}

/// The instance's fault, or else the output's.
type Written = Result<io::Result<Listed>, Error>;

/// `format` is that of `solve`, which `sample` lacks.
pub(super) fn write(lister: &Lister, format: Option<Format>, matches: &ArgMatches) -> Result<Exit> {
    let (path, mut running) = (output_of(matches), lister.running());
    let layout = BoardFormat::choose(path, format, running.json)?;
    let file = path.map(OutputFile::new).transpose()?;
    // A bar would be drawn among the boards.
    running.quiet |= file.is_none() && io::stdout().is_terminal();

    let (listed, signal) = supervise(running, |control, warn| {
        let Some(file) = &file else {
            return Ok(layout.write(lister, control, warn, io::stdout())??);
        };
        let mut outcome = Ok(Listed::default());
        let written = file.write(|sink| {
            match layout.write(lister, control, warn, sink) {
                Ok(listed) => outcome = Ok(listed?),
                Err(error) => outcome = Err(Failure::from(error)),
            }
            // The old file stays if nothing could be listed.
            outcome.as_ref().map(drop).map_err(|_| io::Error::other("nothing was listed"))
        });
        outcome.and_then(|listed| written.map(|()| listed))
    })?;
    let listed = listed?;
    tell(verdict(&listed, running.distinct, lister.puzzle().obstruction()));
    Ok(signal.unwrap_or(match listed.halt {
        Some(_) => Exit::Budget,
        None if listed.is_impossible => Exit::No,
        None => Exit::Done,
    }))
}

impl BoardFormat {
    fn choose(path: Option<&Path>, format: Option<Format>, json: bool) -> Result<Self> {
        let ends_in = |ending| {
            path.and_then(Path::extension).is_some_and(|it| it.eq_ignore_ascii_case(ending))
        };
        let refusal = match (format, json) {
            _ if ends_in("svg") => "-o: a picture holds one board; name a text or .parquet file",
            (None, false) if ends_in("parquet") => return Ok(Self::Table),
            _ if ends_in("parquet") => {
                "-o: a .parquet file is a table; leave out --json and --format"
            }
            (None, true) => return Ok(Self::Json),
            (None | Some(Format::Columns), false) => return Ok(Self::Lines),
            (Some(Format::Board), false) => return Ok(Self::Drawings),
            _ => "--format: many boards are written as columns or board, or else with --json",
        };
        Err(Failure::Usage(refusal.to_owned()))
    }

    fn write(
        self,
        lister: &Lister,
        control: &Control,
        warn: &(dyn Fn(&str) + Sync),
        mut out: impl Write + Send,
    ) -> Written {
        let encode = |columns: &[u32], text: &mut Vec<u8>| match self {
            Self::Drawings => push_drawing(columns, text),
            Self::Json => push_json(columns, lister.drawn_by(), text),
            _ => push_line(columns, text),
        };
        if !matches!(self, Self::Table) {
            let listed = lister.run(control, warn, encode, |text| out.write_all(text))?;
            return Ok(listed.and_then(|listed| out.flush().map(|()| listed)));
        }
        let mut table = match BoardTable::new(out, lister.n()) {
            Ok(table) => table,
            Err(error) => return Ok(Err(error)),
        };
        let copy = |columns: &[u32], buffer: &mut Vec<u32>| buffer.extend(columns);
        let listed = lister.run(control, warn, copy, |columns| table.write(columns))?;
        Ok(listed.and_then(|listed| table.finish().map(|()| listed)))
    }
}

fn push_drawing(columns: &[u32], text: &mut Vec<u8>) {
    for &column in columns {
        text.extend((0..columns.len() as u32).map(|at| if at == column { b'Q' } else { b'.' }));
        text.push(b'\n');
    }
    text.push(b'\n');
}

/// Writing to memory cannot fail.
fn push_json(columns: &[u32], drawn_by: Option<SampleMethod>, text: &mut Vec<u8>) {
    _ = write!(text, r#"{{"n":{},"#, columns.len());
    if let Some(method) = drawn_by {
        _ = write!(text, r#""method":"{method}","exact":{},"#, method == SampleMethod::Exact);
    }
    text.extend(br#""queens":["#);
    let queens = columns.iter().enumerate().filter(|at| *at.1 != queens_core::Lister::EMPTY_ROW);
    for (number, (row, column)) in queens.enumerate() {
        _ = write!(text, "{}[{row},{column}]", if number == 0 { "" } else { "," });
    }
    text.extend(b"]}\n");
}

fn verdict(listed: &Listed, is_distinct: bool, theorem: Option<Refutation>) -> String {
    let noun = if is_distinct { "distinct solution" } else { "solution" };
    let how = match (listed.drawn_by, listed.halt) {
        _ if listed.is_impossible => {
            let why = theorem.map(|theorem| format!(": {}", theorem.reason())).unwrap_or_default();
            return format!("impossible: there is no solution{why}");
        }
        (Some(SampleMethod::Exact), _) => ", drawn exactly: each is uniform over all solutions",
        (Some(SampleMethod::Smc), _) => {
            ", drawn from populations: uniform as far as a pilot has bounded their weights"
        }
        (Some(_), _) => ", drawn by a Markov chain: uniform as far as it has mixed",
        (None, None) => " in all",
        (None, Some(_)) => "",
    };
    let why = match listed.halt {
        None => "",
        Some(Halt::TimeLimit) => "incomplete: --time-limit ran out after ",
        Some(_) => "incomplete: interrupted after ",
    };
    format!("{why}{}{how}", counted(listed.boards, noun))
}
