//! Starting a program that was built for another processor or system.

use std::ffi::OsStr;
use std::process::Command;

/// A program of the tests' own build. Under QEMU, that needs QEMU again.
pub fn command_for(program: impl AsRef<OsStr>) -> Command {
    command_under(&std::env::var("TIERCE_EMULATOR").unwrap_or_default(), program)
}

/// `program` after the words of `runner`, if that has any.
pub fn command_under(runner: &str, program: impl AsRef<OsStr>) -> Command {
    let mut words = runner.split_whitespace();
    let Some(first_word) = words.next() else { return Command::new(program) };
    let mut command = Command::new(first_word);
    command.args(words).arg(program);
    command
}
