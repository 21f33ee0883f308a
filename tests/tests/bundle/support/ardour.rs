//! Ardour with its default settings, run by the scripts in `hosts/`.

use std::path::PathBuf;
use std::process::Command;

use tierce_tests::{PLUGINS, provided, skip};

use super::home::Home;
use super::process::{script, succeed};

/// The scripts that Ardour runs as plugins, to feed those of Tierce.
const FEEDS: [&str; 2] = ["striker.lua", "impulse.lua"];

/// Field's 24, and two stereo tracks.
const MASTER_CHANNELS: &str = "28";

pub struct Ardour<'a> {
    home: &'a Home,
    version: u32,
    python: PathBuf,
}

impl<'a> Ardour<'a> {
    /// Has it scan the VST3 in a user's home. Without Ardour or Python, the test is skipped.
    pub fn scan(home: &'a Home) -> Option<Self> {
        let library = |version| PathBuf::from(format!("/usr/lib/ardour{version}"));
        let Some(version) = (7..=9).find(|version| library(*version).exists()) else {
            skip("Ardour is not installed");
            return None;
        };
        let python = provided("TIERCE_PYTHON")?;
        // Ardour distrusts a scan made in the same second as the bundle.
        std::thread::sleep(std::time::Duration::from_millis(1100));
        let mut scanner = home.command(library(version).join("ardour-vst3-scanner"));
        scanner.env("LD_LIBRARY_PATH", library(version)).arg("-f");
        let found = succeed(scanner.arg(home.join(".vst3/Tierce.vst3")));
        assert_eq!(found.matches("Found Plugin: Tierce").count(), PLUGINS.len(), "{found}");

        let scripts = home.join(&format!(".config/ardour{version}/scripts"));
        std::fs::create_dir_all(&scripts).unwrap();
        for name in FEEDS {
            std::fs::copy(script(name), scripts.join(name)).unwrap();
        }
        Some(Self { home, version, python })
    }

    /// Makes an empty project with a wide master.
    ///
    /// A script that widened the master would race with Ardour's latency thread, and could crash it.
    pub fn new_project(&self) {
        let mut command = self.home.command(format!("ardour{}-new_session", self.version));
        command.args(["-s", "48000", "-m", MASTER_CHANNELS]);
        succeed(command.arg(self.home.join("project")).arg("project"));
    }

    /// Runs a Lua script in Ardour.
    pub fn run(&self, name: &str) {
        let mut command = self.home.command(format!("ardour{}-lua", self.version));
        // Ardour's AVX-512 mixing overruns short buffers, and crashes exports that have no Tierce
        // plugin too. Its commit d023ea0d77, in 8.5, mends that. This picks its plain routines.
        command.env("ARDOUR_FPU_FLAGS", "0");
        succeed(command.env("SCRIPTS", script("")).arg(script(name)));
    }

    /// Has a Python script judge the export.
    pub fn check(&self, name: &str) {
        succeed(Command::new(&self.python).arg(script(name)).arg(self.home.join("mix.wav")));
    }
}
