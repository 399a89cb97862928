//! Keywords, on their way into the request that flags and experiment files also make.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use queens_experiment::{Check, Command, Error, Request};

use crate::arrays::Arrays;
use crate::errors::Spelling;

/// The keywords of a call, as `_settings.py` spells them.
#[derive(FromPyObject)]
pub(crate) struct Settings {
    /// A key and the text of one value, for each value.
    pub(crate) values: Vec<(String, String)>,
    /// A key and its cells or its board, for each that is no text.
    pub(crate) arrays: Vec<(String, Arrays)>,
    renamed: Vec<(String, String)>,
}

impl Settings {
    pub(crate) fn spelling(&self) -> Spelling {
        Spelling { renamed: self.renamed.clone() }
    }

    /// Puts these values in place of any that `request` has for the same keys.
    pub(crate) fn apply(&self, request: &mut Request) -> Result<(), Error> {
        self.values.iter().for_each(|(key, _)| request.make_room_for(key));
        self.arrays.iter().for_each(|(key, _)| request.make_room_for(key));
        self.values.iter().try_for_each(|(key, value)| request.add(key, value))?;
        self.arrays.iter().try_for_each(|(key, arrays)| request.add_arrays(key, arrays.0.clone()))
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

/// The schedule that a file with this text holds.
#[pyfunction]
pub(crate) fn table_schedule(text: &str) -> PyResult<String> {
    queens_experiment::table_schedule(text).map_err(|error| Spelling::default().error(error))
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
