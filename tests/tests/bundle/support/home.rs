//! A new user's home folder.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// Its path has a quote, an accent and a space, to catch what does not escape them.
pub struct Home {
    folder: TempDir,
}

impl Home {
    pub fn new() -> Self {
        Self { folder: tempfile::Builder::new().prefix("Zoë's home ").tempdir().unwrap() }
    }

    pub fn join(&self, path: &str) -> PathBuf {
        self.folder.path().join(path)
    }

    /// A command as that user gives it, there.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(&self.folder).env_clear().env("HOME", self.folder.path());
        command.env("PATH", "/usr/bin:/bin:/usr/sbin:/sbin").env("LANG", "C.UTF-8");
        command
    }
}
