//! A screen for the tests of real editor windows.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::skipping::installed;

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
        self.server.kill().unwrap();
        self.server.wait().unwrap();
    }
}
