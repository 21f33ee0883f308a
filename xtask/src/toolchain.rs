//! A compiler and a linker for another platform.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::platform::{Platform, System};
use crate::process::{cargo, run, stdout_of};
use crate::tools::install_debian_packages;

/// A recent Rust with its standard library's source, from which it builds that for any platform.
const DEBIAN_RUST: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"];

/// Cargo with `arguments` that spaces separate, for `platform`. It installs a standard library for
/// that if there is none.
pub fn cargo_for(platform: &Platform, arguments: &str) -> Result<Command> {
    let Some(triple) = platform.triple() else { return Ok(cargo(arguments)) };
    let mut command = if has_standard_library(triple) {
        cargo(arguments)
    } else if cfg!(target_os = "linux") && install_debian_packages(&DEBIAN_RUST).is_ok() {
        debian_cargo(arguments)
    } else {
        run(Command::new("rustup").args(["target", "add", triple]))
            .with_context(|| format!("Rust has no standard library for {triple}"))?;
        cargo(arguments)
    };
    command.args(["--target", triple]);
    if platform.needs_qemu() {
        let linker = format!("{}-linux-gnu-gcc", platform.processor);
        command.env(target_variable(triple, "LINKER"), linker);
    }
    Ok(command)
}

/// Installs what links for `platform` on this machine, or says why nothing can.
pub fn install_linker(platform: &Platform) -> Result<()> {
    let here = System::of_this_machine();
    let Some(triple) = platform.triple() else { return Ok(()) };
    let (linker, packages): (&str, &[&str]) = match (here, triple) {
        (System::Linux | System::MacOs, "x86_64-pc-windows-gnu") => {
            ("x86_64-w64-mingw32-gcc", &["gcc-mingw-w64-x86-64"])
        }
        (System::Linux, "aarch64-unknown-linux-gnu") if platform.needs_qemu() => {
            ("aarch64-linux-gnu-gcc", &["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"])
        }
        _ => {
            let can_link = platform.system == here && !platform.needs_qemu();
            ensure!(can_link, "{triple} cannot be linked on this computer; build it on its own");
            return Ok(());
        }
    };
    let installation = install_debian_packages(packages);
    // Another system has it under another package's name.
    if is_on_path(linker) { Ok(()) } else { installation.context(format!("{linker} is missing")) }
}

/// Installs what runs a Linux `platform`'s programs on this machine.
pub fn install_emulator(platform: &Platform) -> Result<()> {
    match platform.emulator().first() {
        Some(program) if !is_on_path(program) => install_debian_packages(&["qemu-user"]),
        _ => Ok(()),
    }
}

/// The name of the variable for one of Cargo's settings of a target.
pub fn target_variable(triple: &str, setting: &str) -> String {
    format!("CARGO_TARGET_{}_{setting}", triple.to_uppercase().replace('-', "_"))
}

fn is_on_path(program: &str) -> bool {
    stdout_of(Command::new(program).arg("--version")).is_ok()
}

fn has_standard_library(triple: &str) -> bool {
    let arguments = ["--print", "target-libdir", "--target", triple];
    stdout_of(Command::new("rustc").args(arguments))
        .is_ok_and(|folder| Path::new(folder.trim()).is_dir())
}

/// Its programs go by their whole paths, because rustup's come first in a search.
fn debian_cargo(arguments: &str) -> Command {
    let is_clippy = arguments.starts_with("clippy");
    let mut command =
        Command::new(if is_clippy { "/usr/bin/cargo-clippy" } else { "/usr/bin/cargo" });
    command.args(arguments.split(' ')).envs([
        ("CARGO", "/usr/bin/cargo"),
        ("RUSTC", "/usr/bin/rustc"),
        ("RUSTDOC", "/usr/bin/rustdoc"),
        // Building the standard library is not yet a stable feature.
        ("RUSTC_BOOTSTRAP", "1"),
        ("CARGO_UNSTABLE_BUILD_STD", "std,panic_unwind,test"),
    ]);
    command
}
