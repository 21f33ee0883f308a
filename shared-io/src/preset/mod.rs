//! The user's presets: one TOML file each, in one folder for each plugin.
//!
//! ```toml
//! format = 2
//! plugin = "bell"
//! name = "Next door"
//! description = "As heard through a wall"
//!
//! [set]                       # parameters, by name
//! Decay = "50 %"
//!
//! [documents]                 # other files that the sound needs, one string for each line
//! model = ["prime_hz = 440", "modes = [{ frequency_hz = 440, q = 900 }]"]
//! ```
//!
//! Only `[set]` must be there. Its values stay text, which only the plugin can check, and keep
//! their lines for its messages.

mod paths;
mod renaming;

use std::path::Path;

use crate::WithLine;
use crate::error::{FileError, TextError};
use crate::fields::{Fields, quoted};
use crate::output::PendingFile;

pub use paths::{files, folder, free_path};
pub use renaming::rename;

/// The format that is written. It differs from 1 only in what an unnamed parameter takes.
pub const FORMAT: u32 = 2;

/// What a preset's file says.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PresetFile {
    /// The short name of its plugin, if it gives one.
    pub plugin: Option<WithLine<String>>,
    /// Its name.
    pub name: String,
    /// Parameters, by name and as typed.
    pub settings: Vec<WithLine<(String, String)>>,
    /// Texts that belong to the sound, such as a bell's model, each with its key.
    pub documents: Vec<WithLine<(String, String)>>,
}

impl PresetFile {
    /// Reads a file. A preset that gives no name is named after its file.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Ok(Self::read_with_format(path)?.0)
    }

    /// The same, with the format that it declares, or else 1.
    pub fn read_with_format(path: &Path) -> Result<(Self, u32), FileError> {
        let WholePreset { preset, format, .. } = WholePreset::read(path)?;
        Ok((preset, format))
    }

    /// Writes it whole or not at all, and over another file only if told to `replace` it.
    pub fn write(&self, path: &Path, replace: bool) -> Result<(), FileError> {
        self.write_described("", path, replace)
    }

    /// The same, with a line on what it is for.
    pub fn write_described(
        &self,
        description: &str,
        path: &Path,
        replace: bool,
    ) -> Result<(), FileError> {
        let parent = path.parent().unwrap_or(path);
        std::fs::create_dir_all(parent).map_err(|error| FileError::new(path, error))?;
        let pending = PendingFile::with_contents(path, self.to_text(description).as_bytes())?;
        if replace { pending.finish() } else { pending.finish_without_replacing() }
    }

    fn to_text(&self, description: &str) -> String {
        let mut text = format!("format = {FORMAT}\n");
        if let Some((_, plugin)) = &self.plugin {
            text += &format!("plugin = {}\n", quoted(plugin));
        }
        text += &format!("name = {}\n", quoted(&self.name));
        if !description.is_empty() {
            text += &format!("description = {}\n", quoted(description));
        }

        text += "\n[set]\n";
        for (_, (name, value)) in &self.settings {
            text += &format!("{} = {}\n", quoted(name), quoted(value));
        }

        if !self.documents.is_empty() {
            text += "\n[documents]\n";
        }
        for (_, (key, document)) in &self.documents {
            text += &format!("{key} = [\n");
            for line in document.split('\n') {
                text += &format!("    {},\n", quoted(line));
            }
            text += "]\n";
        }
        text
    }
}

/// A preset, with what its file says about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WholePreset {
    /// The preset.
    pub preset: PresetFile,
    /// The format that it declares, or else 1.
    pub format: u32,
    /// What it is for; empty if it does not say.
    pub description: String,
}

impl WholePreset {
    /// Reads a file. A preset that gives no name is named after its file.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let text = crate::text::read(path)?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::parse(&text, &stem).map_err(|error| FileError::new(path, error))
    }

    pub(crate) fn parse(text: &str, default_name: &str) -> Result<Self, TextError> {
        let mut fields = Fields::parse(text)?;
        let format = fields.take_format(FORMAT)?;
        fields.allow_only(&["plugin", "name", "description", "set", "documents"])?;
        if !fields.has("set") {
            return Err(TextError::at_line(1, "it has no [set], and so is not a preset"));
        }
        let mut documents = Vec::new();
        for value in fields.entries("documents")? {
            let line = value.line;
            let key = value.key.to_string();
            let document = value.text_list()?.join("\n");
            documents.push((line, (key, document)));
        }
        let plugin = match fields.take("plugin") {
            Some(value) => Some((value.line, value.text()?.to_owned())),
            None => None,
        };
        let name = fields.text("name")?.unwrap_or_else(|| default_name.to_owned());
        let settings = fields.text_entries("set")?;
        let description = fields.text("description")?.unwrap_or_default();
        Ok(Self { preset: PresetFile { plugin, name, settings, documents }, format, description })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::test_support::seeded;

    /// Any printable text; what paths and TOML give a meaning to; and Windows' devices.
    const NAMES: &str = "\\PC{0,300}|[./\\\\ \"=#\\[\n]{0,8}|con|NUL1";
    const DOCUMENTS: &str = "[ -~\n−“]{0,80}";

    /// Where the first document stands in a file with no plugin and no settings.
    const DOCUMENT_LINE: usize = 7;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn any_name_and_text_come_back_from_a_file_inside_the_folder(
            name in NAMES,
            document in DOCUMENTS,
        ) {
            let folder = tempfile::tempdir().unwrap();
            let documents = vec![(DOCUMENT_LINE, ("model".into(), document))];
            let preset = PresetFile { name, documents, ..PresetFile::default() };
            let save = || {
                let path = free_path(folder.path(), &preset.name);
                preset.write(&path, false).unwrap();
                path
            };
            let first_path = save();
            let second_path = save();
            prop_assert_eq!(files(folder.path()).len(), 2);
            prop_assert_eq!(PresetFile::read(&second_path).unwrap(), preset.clone());
            prop_assert!(preset.write(&first_path, false).is_err());
        }
    }
}
