//! `cargo xtask`: builds, shows, installs, packs and tests Tierce.

mod bench;
mod bundle;
mod demo;
mod install;
mod package;
mod platform;
mod process;
mod reaper;
mod screenshots;
mod test;
mod toolchain;
mod tools;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

use platform::Platform;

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
    Package {
        /// For another system or processor, such as x86_64-pc-windows-gnu, aarch64-unknown-linux-gnu
        /// or universal-apple-darwin.
        #[arg(long = "target", value_name = "TRIPLE")]
        platform: Option<Platform>,
    },
    /// Writes examples/tierce.rpp anew, from the built plugins.
    Reaper,
    /// Photographs the editors as they play, for the README. It needs Linux and Xvfb.
    Screenshots,
    /// Runs every check, and sets up the hosts that they need.
    Test {
        /// Fails if anything has to be skipped.
        #[arg(long)]
        strict: bool,
        /// Also tests for Windows under Wine and for ARM under QEMU, and lints for macOS. It needs Debian.
        #[arg(long)]
        other_systems: bool,
        /// Also lints Windows, runs its slow tests, and packs and tests all of ARM. It adds 20 minutes.
        #[arg(long, requires = "other_systems")]
        thorough: bool,
    },
}

fn main() -> Result<()> {
    let task = Task::parse();
    let root = workspace_root()?;
    // Every task names the tree's files relative to its root, and the built ones within `target`.
    std::env::set_current_dir(&root)?;
    let target = root.join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()));
    match task {
        Task::Bench { table } => bench::measure(&target, table),
        Task::Bundle => bundle::build(&target),
        Task::Demo => demo::render(&target),
        Task::Install => install::install(&target),
        Task::Uninstall => install::uninstall(&target),
        Task::Package { platform } => {
            let platform = platform.unwrap_or_default();
            bundle::build_for(&platform, &target)?;
            package::pack(&platform, &target)
        }
        Task::Reaper => reaper::renew_project(&target),
        Task::Screenshots => screenshots::renew(&target),
        Task::Test { strict, other_systems, thorough } => {
            test::check(&target, test::Options { strict, other_systems, thorough })
        }
    }
}

/// It is read at run time, because another checkout may reuse a build of this program.
fn workspace_root() -> Result<PathBuf> {
    let xtask_folder =
        std::env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
    let root = Path::new(&xtask_folder).parent().context("xtask is not in the workspace")?;
    Ok(root.to_owned())
}
