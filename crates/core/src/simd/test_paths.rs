//! The vector paths that a test can run here. The integration tests share this file.

use std::io::Write;
use std::sync::Once;

use super::Simd;

/// Names the paths that are skipped, once, and past the harness's capture of a passing test's output.
pub(crate) fn vector_paths() -> &'static [Simd] {
    static NOTICE: Once = Once::new();
    NOTICE.call_once(|| {
        for path in Simd::all().iter().filter(|path| !Simd::available().contains(path)) {
            let notice = format!("\nSKIPPED: this processor cannot test the {path} vector path\n");
            std::io::stderr().write_all(notice.as_bytes()).unwrap();
        }
    });
    Simd::available()
}
