//! `cargo xtask install`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::bundle;

pub fn copy(target: &Path) -> Result<()> {
    bundle::build(target)?;
    for format in ["CLAP", "VST3"] {
        let name = format!("Tierce.{}", format.to_lowercase());
        let to = folder(format).context("could not find your home folder")?.join(&name);
        copy_tree(&target.join("bundled").join(name), &to)
            .with_context(|| format!("could not install {}", to.display()))?;
        println!("Installed {}", to.display());
    }
    Ok(())
}

/// The user's own plugin folder, as each format's specification names it.
fn folder(format: &str) -> Option<PathBuf> {
    Some(match std::env::consts::OS {
        "windows" => dirs::data_local_dir()?.join("Programs").join("Common").join(format),
        "macos" => dirs::home_dir()?.join("Library/Audio/Plug-Ins").join(format),
        _ => dirs::home_dir()?.join(format!(".{}", format.to_lowercase())),
    })
}

fn copy_tree(from: &Path, to: &Path) -> std::io::Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|entry| {
            entry.and_then(|entry| copy_tree(&entry.path(), &to.join(entry.file_name())))
        });
    }
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    // Writing over a library that a running DAW has loaded would crash that DAW.
    let pending = to.with_extension("new");
    fs::copy(from, &pending)?;
    fs::rename(pending, to)
}
