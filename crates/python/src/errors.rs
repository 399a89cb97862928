//! The libraries' errors as Python's, with settings named as keywords.

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use queens_experiment::{Error, respell};

/// How the caller names the settings.
#[derive(Clone, Default)]
pub(crate) struct Spelling {
    /// Keys that were given under another name, as `pin` is by `pins=[(0, 0)]`.
    pub(crate) renamed: Vec<(String, String)>,
}

impl Spelling {
    pub(crate) fn keyword(&self, key: &str) -> String {
        match self.renamed.iter().find(|renamed| renamed.0 == key) {
            Some((_, keyword)) => keyword.clone(),
            None if key == "from" => "from_".to_owned(),
            None => key.replace('-', "_"),
        }
    }

    pub(crate) fn message(&self, message: &str) -> String {
        let message = respell(message, |key, value| {
            let keyword = self.keyword(key);
            match value {
                None if matches!(key, "board" | "cube" | "wrap") => format!("{keyword}=True"),
                None => keyword,
                Some("true") => format!("{keyword}=True"),
                Some("false") => format!("{keyword}=False"),
                Some(value) if value == "N" || value.parse::<f64>().is_ok() => {
                    format!("{keyword}={value}")
                }
                Some(value) => format!("{keyword}={value:?}"),
            }
        });
        match message.strip_prefix("size: ") {
            Some(fault) => format!("{}: {fault}", self.keyword("sizes")),
            None => message,
        }
    }

    pub(crate) fn error(&self, error: Error) -> PyErr {
        let message = self.message(&error.to_string());
        match error {
            Error::Usage(_) => PyValueError::new_err(message),
            // Given a number, `OSError` becomes the subclass for it, such as `PermissionError`.
            Error::System { source, .. } => match source.raw_os_error() {
                Some(number) => PyOSError::new_err((number, message)),
                None => PyOSError::new_err(message),
            },
            Error::Memory(_) => PyOSError::new_err((libc::ENOMEM, message)),
            _ => PyRuntimeError::new_err(message),
        }
    }
}
