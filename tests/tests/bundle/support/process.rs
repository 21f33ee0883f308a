//! Running other programs.

use std::path::PathBuf;
use std::process::{Command, Output};

use tierce_tests::in_source;

/// A script in `tests/hosts`.
pub fn script(name: &str) -> PathBuf {
    in_source("tests/hosts").join(name)
}

pub fn stdout_of(outcome: &Output) -> String {
    String::from_utf8(outcome.stdout.clone()).unwrap()
}

pub fn stderr_of(outcome: &Output) -> String {
    String::from_utf8_lossy(&outcome.stderr).into_owned()
}

/// Runs a command that must succeed, and returns its standard output and then its standard error.
pub fn succeed(command: &mut Command) -> String {
    let outcome = command.output().unwrap();
    let text = format!("{}{}", String::from_utf8_lossy(&outcome.stdout), stderr_of(&outcome));
    assert!(outcome.status.success(), "{command:?}: {}\n{text}", outcome.status);
    text
}
