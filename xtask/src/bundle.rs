//! `cargo xtask bundle`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::module_info;
use crate::process::{cargo, run};

/// Where the `tierce` command is built.
pub fn command_path(target: &Path) -> PathBuf {
    target.join("release").join(format!("tierce{}", std::env::consts::EXE_SUFFIX))
}

/// Builds the command, and the plugins' CLAP and VST3 bundles.
pub fn build(target: &Path) -> Result<()> {
    run(&mut cargo("build --release --package tierce-bundle --package tierce"))?;
    // The module info comes first, because on macOS the bundle is signed as it is made.
    module_info::write(target)?;
    let universal_binary = false;
    nice_plug_xtask::bundle(target, "tierce-bundle", &["--release".to_owned()], universal_binary)
}
