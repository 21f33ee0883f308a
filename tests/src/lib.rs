//! A CLAP and VST3 host, and measurements, for testing the built bundles as a user's DAW meets them.
//!
//! `cargo xtask test` builds the bundles and runs these tests.

pub mod allocations;
mod child;
pub mod host;
pub mod signal;

use std::io::Write;
use std::path::{Path, PathBuf};

pub use child::{VirtualScreen, is_in_new_home, is_on_screen, run_test_again};
pub use tierce_suite::KEYS as PLUGINS;

/// A file under `target`, which `cargo xtask package` has built.
pub fn built(path: &str) -> PathBuf {
    let program = std::env::current_exe().unwrap();
    let file = program
        .ancestors()
        .find(|folder| folder.join("CACHEDIR.TAG").exists() || folder.join("bundled").exists())
        .unwrap()
        .join(path);
    assert!(file.exists(), "{} is missing: run `cargo xtask package`", file.display());
    file
}

/// A file that an earlier Tierce could read or write, and so every later one must.
pub fn fixture(name: &str) -> PathBuf {
    in_source("tests/fixtures").join(name)
}

/// A path in the source tree.
pub fn in_source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// Says that the running test is skipped and why, to the user and to `cargo xtask test`.
pub fn skip(reason: &str) {
    let line = format!("{}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    match std::env::var_os("TIERCE_SKIP_LOG") {
        Some(log) => std::fs::File::options()
            .append(true)
            .open(log)
            .unwrap()
            .write_all(line.as_bytes())
            .unwrap(),
        None => std::io::stderr().write_all(format!("Skipped: {line}").as_bytes()).unwrap(),
    }
}

/// The path in an environment variable; without it the test is skipped.
pub fn provided(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable).map(PathBuf::from);
    if path.is_none() {
        skip(&format!("{variable} is not set"));
    }
    path
}

/// Whether a program is on the path; without it the test is skipped.
pub fn installed(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).exists());
    if !found {
        skip(&format!("{program} is not installed"));
    }
    found
}
