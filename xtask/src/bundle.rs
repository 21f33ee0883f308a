//! `cargo xtask bundle`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::{cargo, module_info, run};

/// The built `tierce`.
pub fn command(target: &Path) -> PathBuf {
    target.join("release").join(format!("tierce{}", std::env::consts::EXE_SUFFIX))
}

pub fn build(target: &Path) -> Result<()> {
    run(&mut cargo("build --release --package tierce-bundle --package tierce"))?;
    // It comes first, because on macOS the bundle is signed as it is made.
    module_info::write(target)?;
    nice_plug_xtask::bundle(target, "tierce-bundle", &["--release".to_owned()], false)
}
