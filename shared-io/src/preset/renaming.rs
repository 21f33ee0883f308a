//! Giving a preset another name.

use std::path::{Path, PathBuf};

use super::{WholePreset, free_path};
use crate::error::FileError;
use crate::fields::{Fields, quoted};
use crate::output::PendingFile;

/// Renames the preset at `path`, and its file too, which this returns. Only the line of its name
/// changes, so the user's comments stay.
pub fn rename(path: &Path, name: &str) -> Result<PathBuf, FileError> {
    let text = crate::text::read(path)?;
    let mut fields = Fields::parse(&text).map_err(|error| FileError::new(path, error))?;
    let name_line = format!("name = {}\n", quoted(name));
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    match fields.take("name").and_then(|value| lines.get_mut(value.line - 1)) {
        Some(line) => *line = &name_line,
        None => lines.insert(0, &name_line),
    }
    let renamed = lines.concat();
    WholePreset::parse(&renamed, "").map_err(|error| FileError::new(path, error))?;

    // Where only the letters' case changes, many systems would take the new file for the old one.
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    if stem.to_lowercase() == name.to_lowercase() {
        PendingFile::with_contents(path, renamed.as_bytes())?.finish()?;
        return Ok(path.to_owned());
    }
    let new_path = free_path(path.parent().unwrap_or(path), name);
    PendingFile::with_contents(&new_path, renamed.as_bytes())?.finish_without_replacing()?;
    if let Err(error) = std::fs::remove_file(path) {
        let _may_stay = std::fs::remove_file(&new_path);
        return Err(FileError::new(path, error));
    }
    Ok(new_path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_name_and_the_files_name_change() {
        let folder = tempfile::tempdir().unwrap();
        let body = "# For the hall\n[set]\nname = 1 # odd\n";
        for head in ["", "name = 'Old'\n"] {
            let old = folder.path().join("Old.toml");
            std::fs::write(&old, format!("{head}{body}")).unwrap();
            let new = rename(&old, "Été: \"2\"").unwrap();
            assert!(!old.exists());
            assert_eq!(WholePreset::read(&new).unwrap().preset.name, "Été: \"2\"");
            assert!(std::fs::read_to_string(&new).unwrap().ends_with(body));
        }
    }
}
