//! A new Windows user under Wine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::process::run;
use crate::tools::install_debian_packages;

/// Wine, and a screen for it.
const DEBIAN_PACKAGES: [&str; 4] = ["wine", "wine64", "xvfb", "xauth"];

/// Wine's own folder of drives and settings. Its server runs until this is dropped.
pub struct Wine {
    prefix: PathBuf,
}

impl Wine {
    /// Installs Wine, and starts anew in `folder`, with the drives C and D.
    pub fn start(folder: &Path) -> Result<Self> {
        install_debian_packages(&DEBIAN_PACKAGES)?;
        let wine = Self { prefix: folder.join("wine") };
        if wine.prefix.exists() {
            fs::remove_dir_all(&wine.prefix)?;
        }
        fs::create_dir_all(wine.prefix.join("drive_d"))?;
        run(wine.configure(Command::new("wineboot").arg("--init").env_remove("DISPLAY")))?;
        // The server must end, or it would stay without a screen.
        run(wine.configure(Command::new("wineserver").arg("--wait")))?;
        run(Command::new("ln").args(["-s", "../drive_d"]).arg(wine.prefix.join("dosdevices/d:")))?;
        wine.add_missing_library()?;
        Ok(wine)
    }

    /// Rust takes random numbers from a library that Windows 10 has, and Wine 8 has not.
    fn add_missing_library(&self) -> Result<()> {
        let library = self.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if library.exists() {
            return Ok(());
        }
        let mut compiler = Command::new("x86_64-w64-mingw32-gcc");
        run(compiler.args(["-shared", "tests/hosts/bcryptprimitives.c", "-o"]).arg(library))
    }

    /// Has `command`, and whatever it starts, use this Wine.
    pub fn configure<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("WINEPREFIX", &self.prefix).envs([
            ("WINEDEBUG", "-all"),
            // Otherwise it offers to download .NET and a browser, and adds to the desktop's menus.
            ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe="),
            // It cannot store a name with accents in the C locale.
            ("LC_ALL", "C.UTF-8"),
        ])
    }

    /// `command` with a virtual screen as large as the largest editor.
    pub fn on_screen(&self, command: &Command) -> Command {
        let mut wrapped = Command::new("xvfb-run");
        wrapped.args(["--auto-servernum", "--server-args=-screen 0 1920x1200x24 -noreset"]);
        wrapped.arg(command.get_program()).args(command.get_args());
        wrapped.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        self.configure(&mut wrapped);
        wrapped
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        let _may_have_ended = self.configure(Command::new("wineserver").arg("--kill")).status();
    }
}
