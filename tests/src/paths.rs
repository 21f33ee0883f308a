//! Where the built files, the fixtures and the sources are.

use std::path::{Path, PathBuf};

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
