//! `cargo xtask install` and `uninstall`, which hand over to the built `tierce` command.

use std::path::Path;

use anyhow::Result;

use crate::bundle;
use crate::platform::Platform;
use crate::process::run;

pub fn install(target: &Path) -> Result<()> {
    bundle::build(target)?;
    run(Platform::default().command(target).arg("install"))
}

pub fn uninstall(target: &Path) -> Result<()> {
    if !Platform::default().command_path(target).exists() {
        bundle::build(target)?;
    }
    run(Platform::default().command(target).arg("uninstall"))
}
