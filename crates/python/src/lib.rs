//! `queens._native`: what the Python package needs from Rust. The package itself is in `python/`.
//!
//! It keeps the system's allocator. mimalloc can fail to load in an extension, for want of static
//! thread-local storage, and two copies of it in one process, ours and pyarrow's, corrupt the heap.
#![cfg(feature = "extension")]

mod arrays;
mod boards;
mod cells;
mod errors;
mod folder;
mod lists;
mod runs;
mod settings;
mod table;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::arrays::{Arrays, is_axis};
    #[pymodule_export]
    use crate::boards::{check, solve};
    #[pymodule_export]
    use crate::cells::draw;
    #[pymodule_export]
    use crate::folder::{Folder, first_overlap, report, table_names};
    #[pymodule_export]
    use crate::lists::solutions;
    #[pymodule_export]
    use crate::runs::Experiment;
    #[pymodule_export]
    use crate::settings::{flags, table_schedule};
    #[pymodule_export]
    use crate::table::Table;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, which takes over the signals of the process.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        crate::worker::spare_addresses();
        py.detach(|| queens_cli::run(arguments))
    }
}
