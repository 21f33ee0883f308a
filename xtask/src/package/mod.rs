//! `cargo xtask package`.

mod archive;
mod debian;
mod documents;
mod licences;
mod windows;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::bundle::{CLAP, VST3};
use crate::platform::{Platform, System};
use archive::Tree;
use documents::add_documents;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Writes `platform`'s packages into `target/packages`, from its built bundles and command.
pub fn pack(platform: &Platform, target: &Path) -> Result<()> {
    let licences = licences::of_dependencies(platform)?;
    let folder = target.join("packages");
    fs::create_dir_all(&folder)?;

    let name = format!("Tierce-{VERSION}-{}-{}", platform.system.name(), platform.processor);
    let tree = archive_contents(platform, target, &name, &licences)?;
    if platform.system == System::Windows {
        windows::check_imports(&platform.library_path(target))?;
        windows::check_imports(&platform.command_path(target))?;
        write_package(&folder.join(format!("{name}.zip")), &tree.zip()?)?;
    } else {
        write_package(&folder.join(format!("{name}.tar.gz")), &tree.tar_gz()?)?;
    }
    if platform.system == System::Linux {
        let path = folder.join(format!("tierce_{VERSION}_{}.deb", debian::architecture(platform)));
        write_package(&path, &debian::package(platform, target, VERSION, &licences)?)?;
    }
    Ok(())
}

/// The bundles, the command and the documents, all in one `top_folder`.
fn archive_contents(
    platform: &Platform,
    target: &Path,
    top_folder: &str,
    licences: &str,
) -> Result<Tree> {
    let mut tree = Tree::default();
    for bundle in [CLAP, VST3] {
        tree.copy(&platform.bundle_path(target, bundle), &format!("{top_folder}/{bundle}"))?;
    }
    let command_name = platform.command_name();
    tree.copy(&platform.command_path(target), &format!("{top_folder}/{command_name}"))?;
    add_documents(&mut tree, top_folder, licences)?;
    Ok(tree)
}

fn write_package(path: &Path, bytes: &[u8]) -> Result<()> {
    fs::write(path, bytes).with_context(|| format!("could not write {}", path.display()))?;
    println!("Packed {}", path.display());
    Ok(())
}
