//! The path by which the nodes start this program.

use std::env;
use std::path::{self, PathBuf};

use itertools::Itertools;

use crate::exit::{Failure, Result};

/// `$QUEENS`, or else the name that we were called by. The running executable will not do: for
/// the Python package's command that is the interpreter.
pub(super) fn find() -> Result<PathBuf> {
    let before_submit = || env::args_os().tuple_windows().find(|(_, next)| next == "submit");
    let name = env::var_os("QUEENS").filter(|name| !name.is_empty());
    let name = name.or_else(|| before_submit().map(|(name, _)| name));
    let name = PathBuf::from(name.unwrap_or_else(|| "queens".into()));
    let found = match name.components().count() {
        1 => env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .map(|folder| folder.join(&name))
            .find(|path| path.is_file()),
        _ => Some(name.clone()).filter(|path| path.is_file()),
    };
    found.and_then(|path| path::absolute(path).ok()).ok_or_else(|| {
        Failure::Usage(format!(
            "cannot find `{}`; put it on the PATH, or set QUEENS",
            name.display()
        ))
    })
}
