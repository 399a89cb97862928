//! Keywords, on their way into the request that flags and experiment files also make.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use queens_experiment::{Check, Command, Error, ReadOptions, Request, read_board};

use crate::errors::Spelling;

/// The keywords of a call, as `_settings.py` spells them.
#[derive(FromPyObject)]
pub(crate) struct Settings {
    /// A key and the text of one value, for each value.
    pub(crate) values: Vec<(String, String)>,
    /// The board of `from_`, as the text of a board file.
    start: Option<String>,
    renamed: Vec<(String, String)>,
}

impl Settings {
    pub(crate) fn spelling(&self) -> Spelling {
        Spelling { renamed: self.renamed.clone() }
    }

    /// Puts these values in place of any that `request` has for the same keys.
    pub(crate) fn apply(&self, request: &mut Request) -> Result<(), Error> {
        self.values.iter().for_each(|(key, _)| request.make_room_for(key));
        self.values.iter().try_for_each(|(key, value)| request.add(key, value))?;
        if let Some(text) = &self.start {
            let mut options = ReadOptions::default();
            let size = self.values.iter().find(|(key, _)| key == "sizes");
            options.n = size.and_then(|(_, n)| n.parse().ok()).map(|n: f64| n as usize);
            let queens = read_board(text.as_bytes(), &options);
            request.start_from(&queens.map_err(|why| Error::Usage(format!("‹from›: {why}")))?);
        }
        Ok(())
    }

    pub(crate) fn request(&self, command: Command) -> Result<Request, Error> {
        let mut request = Request::new(command);
        self.apply(&mut request).map(|()| request)
    }
}

pub(crate) fn command_named(name: &str) -> PyResult<Command> {
    let commands = [Command::Count, Command::Sweep, Command::Solve, Command::Sample];
    let command = commands.into_iter().find(|command| command.to_string() == name);
    command.ok_or_else(|| PyValueError::new_err(format!("there is no command `{name}`")))
}

/// The keyword, key and help of each setting of a command.
#[pyfunction]
pub(crate) fn flags(command: &str) -> PyResult<Vec<(String, &'static str, String)>> {
    let spelling = Spelling::default();
    let flags: Vec<_> = match command {
        "check" => Check::flags().collect(),
        _ => command_named(command)?.flags().collect(),
    };
    Ok(flags
        .into_iter()
        .map(|flag| (spelling.keyword(flag.key), flag.key, spelling.message(flag.help)))
        .collect())
}
