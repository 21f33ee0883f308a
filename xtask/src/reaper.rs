//! `cargo xtask reaper` and `screenshots`: the files in the tree that the built plugins make.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::{bundle, cargo, printed, run};

pub fn renew_reaper_project(target: &Path) -> Result<()> {
    bundle::build(target)?;
    // With the whole workspace, this shares the tests' build of the dependencies.
    run(&mut cargo("build --release --workspace --example reaper"))?;
    let project = printed(&mut Command::new(target.join("release/examples/reaper")))?;
    std::fs::write("examples/tierce.rpp", project)?;
    println!("Renewed examples/tierce.rpp.");
    Ok(())
}

pub fn renew_screenshots(target: &Path) -> Result<()> {
    bundle::build(target)?;
    run(&mut cargo("test --release --workspace --test bundle screenshots -- --ignored"))?;
    for file in ["slope.png", "field.png", "bell.png", "chorus.png"] {
        std::fs::copy(target.join("screenshots").join(file), Path::new("docs/images").join(file))?;
    }
    println!(
        "Renewed docs/images. The other sizes are in {}.",
        target.join("screenshots").display()
    );
    Ok(())
}
