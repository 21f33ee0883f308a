//! `cargo xtask`: builds, shows, installs, packs and tests Tierce.

mod bench;
mod bundle;
mod demo;
mod examples;
mod install;
mod module_info;
mod package;
mod test;
mod tools;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Builds, shows, installs, packs and tests Tierce.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measures the bundle beside its peers, which it installs. It needs Debian.
    Bench {
        /// One table only: instances, peers, blocks, spikes, growth, extras or memory.
        table: Option<String>,
    },
    /// Builds target/bundled/Tierce.clap, target/bundled/Tierce.vst3 and target/release/tierce.
    Bundle,
    /// Builds, and renders a short piece through each plugin into target/demo.
    Demo,
    /// Builds, and copies the bundles to your plugin folders.
    Install,
    /// Removes them from there. Your presets stay.
    Uninstall,
    /// Builds, and packs an archive into target/packages, with a .deb on Linux.
    Package,
    /// Writes examples/tierce.rpp anew, from the built plugins.
    Reaper,
    /// Photographs the editors as they play, for the README. It needs Linux and Xvfb.
    Screenshots,
    /// Runs every check, and sets up the hosts that they need.
    Test {
        /// Fails if anything has to be skipped.
        #[arg(long)]
        strict: bool,
    },
}

fn main() -> Result<()> {
    let task = Task::parse();
    // Read when it runs: a build of this program may be reused by another checkout.
    let manifest =
        PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?);
    let root = manifest.parent().context("xtask is not in the workspace")?;
    std::env::set_current_dir(root)?;
    let target = root.join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()));
    match task {
        Task::Bench { table } => bench::measure(&target, table),
        Task::Bundle => bundle::build(&target),
        Task::Demo => demo::render(&target),
        Task::Install => install::install(&target),
        Task::Uninstall => install::uninstall(&target),
        Task::Package => bundle::build(&target).and_then(|()| package::pack(&target)),
        Task::Reaper => examples::renew_reaper_project(&target),
        Task::Screenshots => examples::renew_screenshots(&target),
        Task::Test { strict } => test::check(&target, strict),
    }
}

fn run(command: &mut Command) -> Result<()> {
    let name = Path::new(command.get_program()).display().to_string();
    let status = command.status().with_context(|| format!("could not start {name}"))?;
    ensure!(
        status.success(),
        "{name} {} failed",
        command.get_args().next().unwrap_or_default().display()
    );
    Ok(())
}

/// What a command prints, if it succeeds.
fn printed(command: &mut Command) -> Result<String> {
    let name = Path::new(command.get_program()).display().to_string();
    let outcome = command.output().with_context(|| format!("could not start {name}"))?;
    ensure!(outcome.status.success(), "{name}: {}", String::from_utf8_lossy(&outcome.stderr));
    Ok(String::from_utf8(outcome.stdout)?)
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments.split(' '));
    command
}
