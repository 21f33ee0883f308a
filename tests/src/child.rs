//! Running a test again in a process of its own, for what must be so before the bundle is loaded.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::installed;

/// It is set in the process that runs a test again.
const IS_CHILD: &str = "TIERCE_IN_CHILD_PROCESS";

/// An X11 server with no monitor, which runs until this is dropped.
pub struct VirtualScreen {
    server: Child,
    /// The value for `DISPLAY`.
    pub display: String,
}

impl VirtualScreen {
    /// Starts one. Without the server, the test is skipped.
    pub fn start() -> Option<Self> {
        if !installed("Xvfb") {
            return None;
        }
        // The server picks its own number, so tests that start together get a screen each.
        let server = Command::new("Xvfb")
            .args("-displayfd 1 -screen 0 1920x1200x24 -noreset -nolisten tcp".split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut screen = Self { server: server.unwrap(), display: ":".to_owned() };
        let mut output = BufReader::new(screen.server.stdout.as_mut().unwrap());
        output.read_line(&mut screen.display).unwrap();
        screen.display = screen.display.trim().to_owned();
        Some(screen)
    }
}

impl Drop for VirtualScreen {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).unwrap();
    }
}

/// Runs this test again as a new user, with `variables` in its environment, and fails if that does.
pub fn run_test_again(variables: &[(&str, &str)]) {
    let home = tempfile::tempdir().unwrap();
    let outcome = Command::new(std::env::current_exe().unwrap())
        .args(["--include-ignored", "--exact", std::thread::current().name().unwrap()])
        .env("HOME", home.path())
        .env_remove("XDG_DATA_HOME")
        .env(IS_CHILD, "1")
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&outcome.stdout).replace("test result", "result");
    let complained = String::from_utf8_lossy(&outcome.stderr);
    assert!(
        outcome.status.success() && said.contains(" 1 passed"),
        "with {variables:?}: {}: {said}{complained}",
        outcome.status
    );
}

/// Whether this is the run that has an empty home folder. If not, it makes that run.
pub fn is_in_new_home() -> bool {
    let is_child = std::env::var_os(IS_CHILD).is_some();
    if !is_child {
        run_test_again(&[]);
    }
    is_child
}

/// Whether this is the run that has a screen. If not, it makes that run.
pub fn is_on_screen() -> bool {
    let is_child = std::env::var_os(IS_CHILD).is_some();
    if !is_child && let Some(screen) = VirtualScreen::start() {
        run_test_again(&[("DISPLAY", &screen.display)]);
    }
    is_child
}
