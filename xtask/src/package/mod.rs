//! `cargo xtask package`.

mod archive;
mod debian;
mod documents;
mod licences;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::bundle;
use archive::Tree;
use documents::add_documents;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Fills `target/packages` from the built bundles and command.
pub fn pack(target: &Path) -> Result<()> {
    let licences = licences::of_dependencies()?;
    let folder = target.join("packages");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;

    let name = format!("Tierce-{VERSION}-{OS}-{ARCH}");
    let tree = archive_contents(target, &name, &licences)?;
    if OS == "windows" {
        write_package(&folder.join(format!("{name}.zip")), &tree.zip()?)?;
    } else {
        write_package(&folder.join(format!("{name}.tar.gz")), &tree.tar_gz()?)?;
    }
    if OS == "linux" {
        let path = folder.join(format!("tierce_{VERSION}_{}.deb", debian::architecture()));
        write_package(&path, &debian::package(target, VERSION, &licences)?)?;
    }
    Ok(())
}

/// The bundles, the command and the documents, all in one `top_folder`.
fn archive_contents(target: &Path, top_folder: &str, licences: &str) -> Result<Tree> {
    let mut tree = Tree::default();
    for bundle in ["Tierce.clap", "Tierce.vst3"] {
        tree.copy(&target.join("bundled").join(bundle), &format!("{top_folder}/{bundle}"))?;
    }
    tree.copy(&bundle::command_path(target), &format!("{top_folder}/tierce{EXE_SUFFIX}"))?;
    add_documents(&mut tree, top_folder, licences)?;
    Ok(tree)
}

fn write_package(path: &Path, bytes: &[u8]) -> Result<()> {
    fs::write(path, bytes).with_context(|| format!("could not write {}", path.display()))?;
    println!("Packed {}", path.display());
    Ok(())
}
