//! `cargo xtask test`.

mod other_systems;
mod wine;

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::platform::Platform;
use crate::process::{cargo, run};
use crate::tools::{install_debian_packages, install_python_hosts};
use crate::{bundle, package};

/// Ardour, two sound servers, a SOFA file, a virtual screen with OpenGL, and what the Python hosts load.
const DEBIAN_PACKAGES: [&str; 15] = [
    "ardour",
    "jackd2",
    "pulseaudio",
    "pulseaudio-utils",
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

pub struct Options {
    /// Whether a skipped test is a failure.
    pub strict: bool,
    /// Whether to try Windows, ARM and macOS too.
    pub other_systems: bool,
    /// Whether to try all that can be tried of them.
    pub thorough: bool,
}

/// Checks the format and the lints, builds and packs, and runs every test.
pub fn check(target: &Path, options: Options) -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets --locked -- -D warnings"))?;
    bundle::build(target)?;
    package::pack(&Platform::default(), target)?;
    if cfg!(target_os = "linux")
        && let Err(error) = install_debian_packages(&DEBIAN_PACKAGES)
    {
        eprintln!("The system's test packages were not installed: {error:#}");
    }
    let skip_log = target.join("skipped.txt");
    std::fs::write(&skip_log, "")?;
    run_tests(target, &skip_log)?;
    if options.other_systems {
        other_systems::check(target, &skip_log, options.thorough)?;
    }
    let skipped = std::fs::read_to_string(skip_log)?;
    for line in skipped.lines() {
        println!("Skipped: {line}");
    }
    ensure!(skipped.is_empty() || !options.strict, "some tests were skipped");
    Ok(())
}

fn native_tests() -> Command {
    cargo("test --release --workspace --no-fail-fast")
}

fn run_tests(target: &Path, skip_log: &Path) -> Result<()> {
    let mut tests = native_tests();
    tests.env(SKIP_LOG_VARIABLE, skip_log);
    match install_python_hosts(target) {
        Ok(python) => {
            tests.env("TIERCE_PYTHON", python);
        }
        Err(error) => eprintln!("The Python hosts were not installed: {error:#}"),
    }
    run(&mut tests)
}
