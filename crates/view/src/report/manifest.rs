//! The parts of `manifest.json` that the page shows.

use std::fs;
use std::path::Path;

use queens_core::Shape;
use queens_experiment::Error;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Deserialize)]
pub(super) struct Manifest {
    pub(super) program_version: String,
    settings: Map<String, Value>,
    /// Never empty.
    pub(super) grid: Vec<Combination>,
}

/// One combination of the settings.
#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Combination {
    pub(super) n: usize,
    pub(super) problem: Shape,
    #[serde(flatten)]
    options: Map<String, Value>,
}

impl Manifest {
    pub(super) fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join("manifest.json");
        let damaged = |why: String| Error::Usage(format!("{} is damaged: {why}", path.display()));
        let bytes = fs::read(&path).map_err(|source| Error::System {
            action: "read",
            path: path.clone(),
            source,
        })?;
        match serde_json::from_slice::<Self>(&bytes) {
            Ok(manifest) if manifest.grid.is_empty() => Err(damaged("its grid is empty".into())),
            manifest => manifest.map_err(|error| damaged(error.to_string())),
        }
    }

    /// Each key with its values. As numbers, JavaScript would round a large seed.
    pub(super) fn settings_as_text(&self) -> Vec<(String, Vec<String>)> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let texts = |value: &Value| match value {
            Value::Array(values) => values.iter().map(text).collect(),
            value => vec![text(value)],
        };
        self.settings.iter().map(|(key, value)| (key.clone(), texts(value))).collect()
    }
}
