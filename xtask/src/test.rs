//! `cargo xtask test`.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::process::{cargo, run};
use crate::tools::{install_debian_packages, install_python_hosts};
use crate::{bundle, package};

/// Ardour, a SOFA file, a virtual screen with OpenGL, and what the Python hosts load.
const DEBIAN_PACKAGES: [&str; 12] = [
    "ardour",
    "libmysofa1",
    "xvfb",
    "libgl1",
    "libgl1-mesa-dri",
    "libglx-mesa0",
    "libxkbcommon-x11-0",
    "libx11-xcb1",
    "libxcursor1",
    "libatomic1",
    "libfreetype6",
    "python3-venv",
];

/// Tests that lack something add a line to the file that this variable names.
const SKIP_LOG_VARIABLE: &str = "TIERCE_SKIP_LOG";

/// Checks the format and the lints, builds and packs, and runs every test. If `strict`, a skipped
/// test is a failure.
pub fn check(target: &Path, strict: bool) -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets --locked -- -D warnings"))?;
    bundle::build(target)?;
    package::pack(target)?;
    if cfg!(target_os = "linux")
        && let Err(error) = install_debian_packages(&DEBIAN_PACKAGES)
    {
        eprintln!("The system's test packages were not installed: {error:#}");
    }
    let skipped = run_tests(target)?;
    for line in skipped.lines() {
        println!("Skipped: {line}");
    }
    ensure!(skipped.is_empty() || !strict, "some tests were skipped");
    Ok(())
}

/// Runs the tests, and returns a line for each that was skipped.
fn run_tests(target: &Path) -> Result<String> {
    let skip_log = target.join("skipped.txt");
    std::fs::write(&skip_log, "")?;
    let mut tests = cargo("test --release --workspace --no-fail-fast");
    tests.env(SKIP_LOG_VARIABLE, &skip_log);
    match install_python_hosts(target) {
        Ok(python) => {
            tests.env("TIERCE_PYTHON", python);
        }
        Err(error) => eprintln!("The Python hosts were not installed: {error:#}"),
    }
    run(&mut tests)?;
    Ok(std::fs::read_to_string(skip_log)?)
}
