//! Paths as people write them.

use std::env;
use std::path::{Path, PathBuf};

use crate::options::values::Parsed;

pub(super) const QUOTE_HINT: &str =
    "a Windows path goes in 'single quotes', where a backslash is plain";

/// Replaces a leading `~` by the home folder, as no shell does for `--out=~/runs` or for a path in
/// a file. A path that exists as it is written is left alone.
pub fn expand_home(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) if !path.exists() => home.join(rest),
        _ => path.to_owned(),
    }
}

/// The name of a file or folder. In `"runs\new"`, TOML and Python read `\n` as a line break.
pub(super) fn path(text: &str) -> Parsed<PathBuf> {
    if text.contains(char::is_control) && !Path::new(text).exists() {
        return Err(format!("{text:?} holds a control character; {QUOTE_HINT}"));
    }
    Ok(expand_home(Path::new(text)))
}

/// A path in an experiment file, taken to start from `folder`. A file that was written on Windows
/// may use its separator.
pub(super) fn beside(folder: &Path, name: &str) -> String {
    let resolve = |name: &str| folder.join(expand_home(Path::new(name)));
    let found = Some(resolve(name)).filter(|path| path.exists());
    found.unwrap_or_else(|| resolve(&name.replace('\\', "/"))).display().to_string()
}
