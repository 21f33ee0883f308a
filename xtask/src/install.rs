//! `cargo xtask install` and `uninstall`, which hand over to the built `tierce` command.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::bundle;
use crate::process::run;

pub fn install(target: &Path) -> Result<()> {
    bundle::build(target)?;
    run(Command::new(bundle::command_path(target)).arg("install"))
}

pub fn uninstall(target: &Path) -> Result<()> {
    if !bundle::command_path(target).exists() {
        bundle::build(target)?;
    }
    run(Command::new(bundle::command_path(target)).arg("uninstall"))
}
