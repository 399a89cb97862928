//! The path by which the nodes start this program.

use std::env;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

use crate::exit::{Failure, Result};

/// `$QUEENS`, or else the name that we were called by. The running executable will not do: for
/// the Python package's command that is the interpreter, and we are its first argument.
pub(super) fn find() -> Result<PathBuf> {
    let is_ours = |word: &OsString| {
        Path::new(word).file_name().is_some_and(|name| name.to_string_lossy().starts_with("queens"))
    };
    let name = env::var_os("QUEENS").filter(|name| !name.is_empty());
    let name = name.or_else(|| env::args_os().take(2).find(is_ours));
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
