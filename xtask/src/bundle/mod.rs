//! `cargo xtask bundle`.

mod layout;
mod macos;

use std::path::Path;

use anyhow::Result;

use crate::platform::{Platform, System};
use crate::process::run;
use crate::toolchain::{cargo_for, install_linker};

pub const CLAP: &str = "Tierce.clap";
pub const VST3: &str = "Tierce.vst3";

/// Builds the command, and the plugins' CLAP and VST3 bundles, for this machine.
pub fn build(target: &Path) -> Result<()> {
    build_for(&Platform::default(), target)
}

pub fn build_for(platform: &Platform, target: &Path) -> Result<()> {
    install_linker(platform)?;
    let parts = platform.parts()?;
    for part in &parts {
        run(&mut cargo_for(part, "build --release --package tierce-bundle --package tierce")?)?;
    }
    if parts.len() > 1 {
        macos::join(&parts, platform, target)?;
    }
    assemble(platform, target)
}

/// Makes the bundles from the built library.
pub fn assemble(platform: &Platform, target: &Path) -> Result<()> {
    layout::write(platform, target)?;
    if platform.system == System::MacOs {
        macos::sign(platform, target)?;
    }
    for name in [CLAP, VST3] {
        println!("Made {}", platform.bundle_path(target, name).display());
    }
    Ok(())
}
