//! `cargo xtask bench`.

use std::path::Path;

use anyhow::Result;

use crate::bundle;
use crate::process::{cargo, run};
use crate::tools::{install_debian_packages, install_python_hosts};

/// The peers, and what builds, runs and times them.
const DEBIAN_PACKAGES: [&str; 6] =
    ["faust", "g++", "jackd2", "python3-venv", "soundscaperenderer-nox", "time"];

pub fn measure(target: &Path, table: Option<String>) -> Result<()> {
    install_debian_packages(&DEBIAN_PACKAGES)?;
    bundle::build(target)?;
    let python = install_python_hosts(target)?;
    run(cargo("run --release --package tierce-bench").args(table).env("TIERCE_PYTHON", python))
}
