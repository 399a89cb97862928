//! Packing markup, styles, scripts and data into one HTML file.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Serialize;
use serde_json::{Map, Value, json};

/// What a data URL cannot hold as it is.
const RESERVED: &AsciiSet = &CONTROLS.add(b'%').add(b'#').add(b'?');

/// A JavaScript module: the name that others import it by, and its source.
pub(crate) type Module = (&'static str, &'static str);

/// The [`Module`]s at these paths under `web/`.
macro_rules! modules {
    ($($path:literal),+ $(,)?) => {
        &[$((
            concat!("queens/", $path),
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/web/", $path)),
        )),+]
    };
}
pub(crate) use modules;

const SHARED: &[Module] = modules![
    "dom.js",
    "palette.js",
    "plot.js",
    "viewer/board.js",
    "viewer/cube.js",
    "viewer/orbit.js",
    "viewer/viewer.js",
];

/// What one page has of its own.
pub(crate) struct Page {
    pub(crate) body: &'static str,
    pub(crate) style: &'static str,
    /// The first one is run.
    pub(crate) modules: &'static [Module],
}

impl Page {
    /// The whole file. `data` is all that comes from a user, and it is only ever read as JSON.
    pub(crate) fn render(&self, data: &impl Serialize) -> String {
        // An import map of data URLs lets the modules import each other with no bundler.
        let imports = self.modules.iter().chain(SHARED).map(|&(name, source)| {
            let source = utf8_percent_encode(source, RESERVED);
            (name.to_owned(), format!("data:text/javascript;charset=utf-8,{source}").into())
        });
        format!(
            include_str!("../web/page.html"),
            shared_style = include_str!("../web/style.css"),
            style = self.style,
            body = self.body,
            data = inert_json(data),
            plotly = plotly_script(),
            import_map = inert_json(&json!({ "imports": imports.collect::<Map<String, Value>>() })),
            main = self.modules[0].0,
        )
    }
}

/// JSON that cannot end the `<script>` element that holds it.
fn inert_json(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("page data has only text or numbers as keys");
    json.replace('<', "\\u003c")
}

/// The crate offers plotly.js followed by MathJax, 2 MB that no figure here needs.
fn plotly_script() -> String {
    let scripts = plotly::Plot::offline_js_sources();
    scripts.split_inclusive("</script>").take(1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_cannot_close_its_element_and_reads_back_unchanged() {
        let name = "</script><!--<b>";
        let json = inert_json(&name);
        assert!(!json.contains('<'));
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), name);
    }
}
