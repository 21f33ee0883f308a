//! Where the built files, the fixtures and the sources are.

use std::path::PathBuf;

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

/// A file in `target/packages`, which the builds for all systems share.
pub fn package(name: &str) -> PathBuf {
    let own_folder = built("");
    let mut candidates = own_folder.ancestors().map(|folder| folder.join("packages").join(name));
    candidates.find(|path| path.exists()).expect("run `cargo xtask package`")
}

/// A file that an earlier Tierce could read or write, and so every later one must.
pub fn fixture(name: &str) -> PathBuf {
    in_source("tests/fixtures").join(name)
}

/// A path in the source tree.
pub fn in_source(path: &str) -> PathBuf {
    // Under Wine, the path that was compiled in lacks its drive.
    std::path::absolute(env!("CARGO_MANIFEST_DIR")).unwrap().with_file_name(path)
}
