//! `cargo xtask screenshots`: the manual's pictures of the editors.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::bundle;
use crate::process::{cargo, run};

/// The test `screenshots` writes `KEY.png` for each plugin at its default size, and these beside it.
const OTHER_SIZES: [&str; 2] = ["-smallest.png", "-largest.png"];

pub fn renew(target: &Path) -> Result<()> {
    bundle::build(target)?;
    // Whatever is in the folder afterwards must be from this run.
    let folder = target.join("screenshots");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    run(&mut cargo("test --release --workspace --test bundle screenshots -- --ignored"))?;
    for entry in fs::read_dir(&folder).context("no screenshots were made")? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_other_size = OTHER_SIZES.iter().any(|ending| name.ends_with(ending));
        if name.ends_with(".png") && !is_other_size {
            fs::copy(entry.path(), Path::new("docs/images").join(name))?;
        }
    }
    println!("Renewed docs/images. The other sizes are in {}.", folder.display());
    Ok(())
}
