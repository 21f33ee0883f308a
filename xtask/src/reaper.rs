//! `cargo xtask reaper`: the example project, with the states that the built plugins save.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::bundle;
use crate::process::{cargo, run, stdout_of};

pub fn renew_project(target: &Path) -> Result<()> {
    bundle::build(target)?;
    // With the whole workspace, this shares the tests' build of the dependencies.
    run(&mut cargo("build --release --workspace --example reaper"))?;
    let project = stdout_of(&mut Command::new(target.join("release/examples/reaper")))?;
    std::fs::write("examples/tierce.rpp", project)?;
    println!("Renewed examples/tierce.rpp.");
    Ok(())
}
