//! The checks that keep a command's output from replacing a file that the command reads.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tierce_io::layout::Layout;

/// The kind of plugin file that is a speaker layout, in an option and in a scene.
pub const LAYOUT_KIND: &str = "layout";

/// Fails if `output` would replace `input`, under any of its names.
pub fn protect_input(input: &Path, output: &Path) -> Result<()> {
    ensure!(
        resolved(input) != resolved(output),
        "{}: the output would replace the input",
        input.display()
    );
    Ok(())
}

/// Fails if `output` would replace a plugin's file of some `kind`, or a file that that one names.
pub fn protect_plugin_file(kind: &str, path: &Path, output: &Path) -> Result<()> {
    // A pipe can be read only once, and the plugin has yet to read it.
    if kind == LAYOUT_KIND && path.is_file() {
        let layout = Layout::read(path)?;
        for correction in layout.corrections().values() {
            protect_input(Path::new(correction), output)?;
        }
    }
    protect_input(path, output)
}

/// The absolute path, with its links followed if the file exists.
fn resolved(path: &Path) -> Option<PathBuf> {
    path.canonicalize().or_else(|_| std::path::absolute(path)).ok()
}
