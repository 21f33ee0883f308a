//! `cargo xtask bundle`.

use std::path::Path;

use anyhow::Result;

use crate::{cargo, run};

pub fn build(target: &Path) -> Result<()> {
    run(&mut cargo("build --release --package tierce-bundle --package tierce"))?;
    nice_plug_xtask::bundle(target, "tierce-bundle", &["--release".to_owned()], false)
}
