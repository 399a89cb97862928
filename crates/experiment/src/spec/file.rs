//! Experiment files: the flags of `count` or `sweep`, in TOML.

use std::collections::BTreeMap;
use std::path::Path;

use queens_board_file::text;
use serde_json::Value;
use toml::Spanned;

use super::paths::{QUOTE_HINT, beside};
use super::schedules::table_file;
use super::{Command, Request, text_file};
use crate::error::{Error, Result, usage};

impl Request {
    /// Reads an experiment file. The files that it names are
    /// looked for beside it, and its `name` defaults to the file's.
    ///
    /// # Errors
    /// When the file cannot be read, is not TOML, or has an unknown key.
    pub fn from_file(path: &Path) -> Result<Self> {
        let bytes = text_file::read(path, "an experiment file")?;
        let mut request = parse(&bytes).map_err(|error| usage!("{}: {error}", path.display()))?;

        let folder = path.parent().unwrap_or(path);
        for (&key, values) in &mut request.values {
            for value in values {
                *value = match (key, table_file(value)) {
                    ("pins" | "blocked" | "instance" | "from" | "prices", _) if value != "-" => {
                        beside(folder, value)
                    }
                    ("schedule", Some(file)) => format!("table:{}", beside(folder, file)),
                    ("out", _) => beside(Path::new(""), value),
                    _ => continue,
                };
            }
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        request.values.entry("name").or_insert_with(|| vec![stem.into_owned()]);
        Ok(request)
    }
}

fn parse(bytes: &[u8]) -> Result<Request> {
    let text = text_file::decode(bytes).map_err(Error::Usage)?;
    // Text pasted from a web page has no-break spaces, which TOML allows only inside strings.
    // Each takes two bytes, so two plain spaces keep the offsets of the keys.
    let table: BTreeMap<Spanned<String>, Value> = toml::from_str(&text)
        .or_else(|_| toml::from_str(&text.replace('\u{a0}', "  ")))
        .map_err(|error| usage!("{}", format!("{error}{}", hint(bytes, &text)).trim_end()))?;

    let (mut commands, mut entries) = (Vec::new(), Vec::new());
    for (key, value) in &table {
        let line = text::line_at(&text, key.span().start);
        match (key.get_ref().to_ascii_lowercase().as_str(), value) {
            ("command", Value::String(name)) => commands.push(name.trim().to_ascii_lowercase()),
            (name @ ("count" | "sweep"), Value::Object(settings)) => {
                commands.push(name.to_owned());
                entries
                    .extend(settings.iter().map(|(key, value)| (format!("[{name}]"), key, value)));
            }
            _ => entries.push((format!("line {line}"), key.get_ref(), value)),
        }
    }
    commands.dedup();
    let mut request = Request::new(match commands.join(" and ").as_str() {
        "count" => Command::Count,
        "sweep" => Command::Sweep,
        "" => {
            return Err(usage!("say what to run, with command = \"count\" or command = \"sweep\""));
        }
        other => {
            return Err(usage!("the command must be either \"count\" or \"sweep\", not `{other}`"));
        }
    });
    for (place, key, value) in entries {
        request.add_value(key, value).map_err(|error| usage!("{place}: {error}"))?;
    }
    Ok(request)
}

/// The likely cause of a syntax error, where the parser's own message would not reveal it.
fn hint(bytes: &[u8], text: &str) -> &'static str {
    let is_code_page = !bytes.contains(&0) && str::from_utf8(bytes).is_err();
    if is_code_page {
        "the file is in a legacy code page; save it as UTF-8"
    } else if text.contains(['“', '”', '‘', '’']) {
        "TOML needs straight quotes, not the curly ones of a word processor"
    } else if text.contains('\\') {
        QUOTE_HINT
    } else {
        ""
    }
}
