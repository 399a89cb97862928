//! Experiment files: the flags of `count` or `sweep`, in TOML.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde_json::Value;
use toml::Spanned;

use super::{Command, Request};
use crate::error::{Error, Result, usage};
use queens_board_file::text;

const MAX_BYTES: u64 = 1 << 20;

impl Request {
    /// Reads an experiment file. The files that it names in `pins` and `from` are looked for
    /// beside it, and its `name` defaults to the file's.
    ///
    /// # Errors
    /// When the file cannot be read, is not TOML, or has an unknown key.
    pub fn from_file(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::reading_input(path, error))?;
        let mut request = parse(&bytes).map_err(|error| usage!("{}: {error}", path.display()))?;

        for key in ["pins", "from"] {
            for name in
                request.values.get_mut(key).into_iter().flatten().filter(|name| *name != "-")
            {
                let beside = |name: &str| path.parent().unwrap_or(path).join(name);
                // A file written on Windows may use its separator.
                let found = Some(beside(name)).filter(|path| path.exists());
                *name =
                    found.unwrap_or_else(|| beside(&name.replace('\\', "/"))).display().to_string();
            }
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        request.values.entry("name").or_insert_with(|| vec![stem.into_owned()]);
        Ok(request)
    }
}

fn parse(bytes: &[u8]) -> Result<Request> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(usage!("an experiment file can have at most 1 MiB"));
    }
    let text = text::decode(bytes).map_err(Error::Usage)?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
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
        "a Windows path goes in 'single quotes', where a backslash is plain"
    } else {
        ""
    }
}
