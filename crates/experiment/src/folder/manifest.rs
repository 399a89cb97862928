//! `manifest.json`: what a run folder holds.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::FORMAT;
use crate::command::Command;
use crate::error::{Error, Result, usage};

/// The values that decide a run's results, in their standard spelling and with defaults filled in.
pub(crate) type Settings = serde_json::Map<String, Value>;

pub(super) const FILE: &str = "manifest.json";

/// The settings that say how much is wanted. A later run may ask for more of them.
const AMOUNTS: [&str; 3] = ["chains", "replicas", "error"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    format_version: u64,
    pub(crate) program_version: String,
    pub(crate) command: Command,
    pub(crate) name: Option<String>,
    pub(crate) settings: Settings,
    /// Each combination of the settings, by its number in the tables.
    grid: Vec<Value>,
}

impl Manifest {
    pub(crate) fn new(
        command: Command,
        name: Option<String>,
        settings: Settings,
        grid: Vec<Value>,
    ) -> Self {
        let program_version = env!("CARGO_PKG_VERSION").to_owned();
        Self { format_version: FORMAT, program_version, command, name, settings, grid }
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let bytes = fs::read(&path).map_err(|error| match Error::reading_input(&path, error) {
            Error::Usage(_) => usage!("{} is not a run folder: it has no {FILE}", folder.display()),
            other => other,
        })?;
        let unusable = |error| {
            usage!("{} is damaged, or is not the manifest of a run: {error}", path.display())
        };
        let json: Value = serde_json::from_slice(&bytes).map_err(unusable)?;
        match json["format_version"].as_u64() {
            Some(version) if version > FORMAT => Err(usage!(
                "{} has format version {version}, from a newer queens; this one reads up to version {FORMAT}, so upgrade it",
                folder.display()
            )),
            _ => serde_json::from_value(json).map_err(unusable),
        }
    }

    pub(super) fn write(&self, mut file: &File) -> io::Result<()> {
        file.write_all((serde_json::to_string_pretty(self)? + "\n").as_bytes())
    }

    /// A hash of the settings, with or without the amounts.
    pub(crate) fn fingerprint(&self, with_amounts: bool) -> u64 {
        let settings = self
            .settings
            .iter()
            .filter(|entry| with_amounts || !AMOUNTS.contains(&entry.0.as_str()));
        let text = settings.map(|(key, value)| format!("{key}={value}")).sorted().join("\n");
        xxhash_rust::xxh3::xxh3_64(text.as_bytes())
    }

    /// Whether this is the stored run, or more of it.
    pub(super) fn check_continues(&self, stored: &Self, folder: &Path) -> Result<()> {
        let keys = self.settings.keys().chain(stored.settings.keys()).unique();
        let mut differences = keys.filter_map(|key| {
            let (now, before) = (self.settings.get(key), stored.settings.get(key));
            let continues =
                match (key.as_str(), now.and_then(Value::as_f64), before.and_then(Value::as_f64)) {
                    ("error", Some(now), Some(before)) => now <= before,
                    ("chains" | "replicas", Some(now), Some(before)) => now >= before,
                    // A count may change between the two kinds of goal.
                    ("error" | "replicas", ..) => true,
                    _ => now == before,
                };
            (!continues).then(|| format!("{key} is {} there, but {} here", show(before), show(now)))
        });
        let difference = match self.command == stored.command {
            true => differences.join("; "),
            false => format!("it is a {}, not a {}", stored.command, self.command),
        };
        if difference.is_empty() {
            return Ok(());
        }
        Err(usage!(
            "{} holds another run: {difference}. A folder can only be extended, by more ‹chains›, \
             more ‹replicas› or a smaller ‹error›; otherwise choose a new one with ‹out›",
            folder.display()
        ))
    }

    pub(super) fn supersedes(&self, stored: &Self) -> bool {
        self.settings != stored.settings || (self.name.is_some() && self.name != stored.name)
    }
}

fn show(value: Option<&Value>) -> String {
    let text = match value {
        None => "not set".to_owned(),
        Some(Value::String(text)) => text.clone(),
        Some(Value::Array(items)) => items.iter().map(|item| show(Some(item))).join(" "),
        Some(other) => other.to_string(),
    };
    if text.chars().count() > 80 { text.chars().take(79).chain(['…']).collect() } else { text }
}
