//! Running other programs.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Runs a command on this terminal, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let name = program_name(command);
    let status = command.status().with_context(|| format!("could not start {name}"))?;
    let first_argument = command.get_args().next().unwrap_or_default();
    ensure!(status.success(), "{name} {} failed", first_argument.display());
    Ok(())
}

/// What a command prints, if it succeeds.
pub fn stdout_of(command: &mut Command) -> Result<String> {
    let name = program_name(command);
    let output = command.output().with_context(|| format!("could not start {name}"))?;
    ensure!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// The Cargo that runs this task, with `arguments` that spaces separate.
pub fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments.split(' '));
    command
}

fn program_name(command: &Command) -> String {
    Path::new(command.get_program()).display().to_string()
}
