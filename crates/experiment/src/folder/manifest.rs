//! `manifest.json`: what a run folder holds.

use std::io::{self, Write};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::layout::{FORMAT, Site};
use crate::command::Command;
use crate::error::{Error, Result, usage};

/// The values that decide a run's results, in their standard spelling and with defaults filled in.
pub(crate) type Settings = serde_json::Map<String, Value>;

pub(super) const FILE: &str = "manifest.json";

/// The settings that say how much is wanted. A later run may ask for more of them.
pub(crate) const AMOUNTS: [&str; 3] = ["chains", "replicas", "error"];

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    format_version: u64,
    /// The format that the run began in, if that was an earlier one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    first_format_version: Option<u64>,
    /// The last version that worked on the run.
    pub(crate) program_version: String,
    /// All that did, in order.
    #[serde(default)]
    program_versions: Vec<String>,
    pub(crate) command: Command,
    pub(crate) name: Option<String>,
    /// In a run that has grown, every value of all its requests.
    pub(crate) settings: Settings,
    /// In a run that has grown, the settings of each command that added to it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    requests: Vec<Settings>,
    /// The keys that its files are sealed with, in hexadecimal. They follow from the requests.
    #[serde(default)]
    pub(crate) keys: Vec<String>,
    /// Each combination of the settings, by its number in the tables.
    pub(crate) grid: Vec<Value>,
    /// The numbers of the exact counts whose pieces go by colour. The pieces of any other are subtrees.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) by_colour: Vec<usize>,
}

impl Manifest {
    /// Of a run that nothing has been asked of.
    pub(crate) fn new(command: Command) -> Self {
        Self {
            format_version: FORMAT,
            first_format_version: None,
            program_version: VERSION.to_owned(),
            program_versions: Vec::new(),
            command,
            name: None,
            settings: Settings::new(),
            requests: Vec::new(),
            keys: Vec::new(),
            grid: Vec::new(),
            by_colour: Vec::new(),
        }
    }

    pub(crate) fn read(site: &Site) -> Result<Self> {
        let (path, folder) = (site.path.join(FILE), site.path.display());
        let bytes =
            site.disk.read(&path).map_err(|error| match Error::reading_input(&path, error) {
                Error::Usage(_) => usage!("{folder} is not a run folder: it has no {FILE}"),
                other => other,
            })?;
        let json: Value =
            serde_json::from_slice(&bytes).map_err(|why| Self::unusable(site, why))?;
        match json["format_version"].as_u64() {
            Some(version) if version > FORMAT => Err(usage!(
                "{folder} has format version {version}, from a newer queens; this one reads up to version {FORMAT}, so upgrade it"
            )),
            _ => serde_json::from_value(json).map_err(|why| Self::unusable(site, why)),
        }
    }

    pub(crate) fn unusable(site: &Site, why: impl std::fmt::Display) -> Error {
        let path = site.path.join(FILE);
        usage!("{} is damaged, or is not the manifest of a run: {why}", path.display())
    }

    pub(super) fn write(&self, mut file: impl Write) -> io::Result<()> {
        file.write_all((serde_json::to_string_pretty(self)? + "\n").as_bytes())
    }

    /// The settings of each command that made the run what it is, in order.
    pub(crate) fn requests(&self) -> &[Settings] {
        if self.requests.is_empty() { std::slice::from_ref(&self.settings) } else { &self.requests }
    }

    /// `merged` is what the requests amount to.
    pub(crate) fn set_requests(&mut self, requests: Vec<Settings>, merged: Settings) {
        self.requests = if requests.len() > 1 { requests } else { Vec::new() };
        self.settings = merged;
    }

    /// Notes that this version of the program works on the run, and writes its format there.
    pub(crate) fn sign(&mut self) {
        if self.format_version < FORMAT {
            self.first_format_version.get_or_insert(self.format_version);
            self.format_version = FORMAT;
        }
        let last = std::mem::replace(&mut self.program_version, VERSION.to_owned());
        let all = self.program_versions.drain(..).chain([last, VERSION.to_owned()]);
        self.program_versions = all.unique().collect();
    }

    /// Whether the last version to work here wrote format 1, which has fewer tables.
    pub(crate) fn is_format_1(&self) -> bool {
        self.format_version == 1
    }

    /// Whether the last version to work here gave a reference count no more replicas than the rest.
    pub(crate) fn is_before_format_3(&self) -> bool {
        self.format_version < 3
    }

    /// Whether the run may have files of format 1, which carry no seal.
    pub(crate) fn began_in_format_1(&self) -> bool {
        self.first_format_version.unwrap_or(self.format_version) == 1
    }
}

/// A hash of the settings, with or without the amounts.
pub(crate) fn fingerprint(settings: &Settings, with_amounts: bool) -> u64 {
    let settings =
        settings.iter().filter(|entry| with_amounts || !AMOUNTS.contains(&entry.0.as_str()));
    let text = settings.map(|(key, value)| format!("{key}={value}")).sorted().join("\n");
    xxhash_rust::xxh3::xxh3_64(text.as_bytes())
}
