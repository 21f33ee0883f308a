//! Taking a figure from a whole program.

use std::process::Command;

use anyhow::{Context, Result, ensure};

/// How often a measurement of several seconds is made.
const ROUNDS: usize = 3;

/// A shared processor can be slow for many seconds, during one of the cases that are compared. So
/// each counts with its best of so many passes over them all.
pub const PASSES: usize = 3;

/// The least time that `measure` returns in a few rounds, which other programs disturbed least.
pub fn best_of_rounds(mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    let mut best = f64::MAX;
    for _ in 0..ROUNDS {
        best = best.min(measure()?);
    }
    Ok(best)
}

/// What a program prints, if it succeeds.
pub fn stdout_of(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("{command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
