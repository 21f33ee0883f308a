//! The table that sets a paper's figures beside Tierce's.

use std::io::{Write, stdout};

use anyhow::Result;

/// Prints a `title`, and the names of the columns under it.
pub fn print_heading(title: &str) -> Result<()> {
    writeln!(stdout(), "{title}")?;
    print_row("", "Paper", "Tierce")
}

pub fn print_row(subject: &str, paper: &str, tierce: &str) -> Result<()> {
    writeln!(stdout(), "  {subject:<58} {paper:<12} {tierce}")?;
    Ok(())
}
