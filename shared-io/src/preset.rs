//! The user's own presets: one readable file each, in one folder for each plugin.

use std::path::{Path, PathBuf};

use crate::fields::{Fields, Value};
use crate::lenient::quoted;
use crate::output::PendingFile;
use crate::{FileError, TextError, WithLine};

const FORMAT: u32 = 1;

/// The most presets that are listed for one plugin.
const MAX_PRESETS: usize = 2000;

/// Well within what file systems take.
const LONGEST_STEM_BYTES: usize = 160;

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

/// Where the user's presets for a plugin are kept.
pub fn folder(plugin: &str) -> PathBuf {
    dirs::data_dir().unwrap_or_default().join("Tierce").join("Presets").join(plugin)
}

/// The preset files in a folder, which need not exist.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let shown = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let is_preset =
        |path: &PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
    shown.map(|entry| entry.path()).filter(is_preset).take(MAX_PRESETS).collect()
}

/// A file in `folder` that does not exist yet, named as nearly `name` as every system allows.
pub fn free_path(folder: &Path, name: &str) -> PathBuf {
    let is_safe = |c: char| c.is_alphanumeric() || " -_+(),#&'".contains(c);
    let mut stem: String = name.chars().map(|c| if is_safe(c) { c } else { '_' }).collect();
    stem.truncate(stem.floor_char_boundary(LONGEST_STEM_BYTES));
    // Windows keeps these names for devices, whatever follows the dot.
    let device = stem.trim().trim_end_matches(char::is_numeric).to_lowercase();
    let mark = if ["", "con", "prn", "aux", "nul", "com", "lpt"].contains(&device.as_str()) {
        "_"
    } else {
        ""
    };
    let path = |copy: &str| folder.join(format!("{}{mark}{copy}.toml", stem.trim()));
    let copies = (2..=MAX_PRESETS).map(|number| path(&format!(" ({number})")));
    [path("")].into_iter().chain(copies).find(|path| !path.exists()).unwrap_or(path(""))
}

impl PresetFile {
    /// Reads a file. One that gives no name has the file's.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::parse(&crate::text::read(path)?, &stem).map_err(|error| FileError::new(path, error))
    }

    pub(crate) fn parse(text: &str, default_name: &str) -> Result<Self, TextError> {
        let mut fields = Fields::parse(text)?;
        fields.check_format(FORMAT)?;
        fields.allow(&["plugin", "name", "set", "documents"])?;
        if !fields.has("set") {
            return Err((1, "it has no [set], and so is not a preset").into());
        }
        let lined = |value: Value| Ok::<_, TextError>((value.line, value.text()?.to_owned()));
        let mut documents = Vec::new();
        for value in fields.entries("documents")? {
            let (line, key, lines) = (value.line, value.key.to_string(), value.list()?);
            let lines = lines.iter().map(Value::text).collect::<Result<Vec<_>, _>>()?;
            documents.push((line, (key, lines.join("\n"))));
        }
        Ok(Self {
            plugin: fields.take("plugin").map(lined).transpose()?,
            name: fields
                .take("name")
                .map(lined)
                .transpose()?
                .map_or(default_name.into(), |name| name.1),
            settings: fields.texts("set")?,
            documents,
        })
    }

    fn to_text(&self) -> String {
        let mut text = format!("format = {FORMAT}\n");
        text.extend(self.plugin.iter().map(|(_, plugin)| format!("plugin = {}\n", quoted(plugin))));
        text += &format!("name = {}\n\n[set]\n", quoted(&self.name));
        for (_, (name, value)) in &self.settings {
            text += &format!("{} = {}\n", quoted(name), quoted(value));
        }
        text.extend(self.documents.first().map(|_| "\n[documents]\n"));
        for (_, (key, document)) in &self.documents {
            let lines = document.split('\n').map(|line| format!("    {},\n", quoted(line)));
            text += &format!("{key} = [\n{}]\n", lines.collect::<String>());
        }
        text
    }

    /// Writes it whole or not at all, and over another file only if told to `replace` it.
    pub fn write(&self, path: &Path, replace: bool) -> Result<(), FileError> {
        std::fs::create_dir_all(path.parent().unwrap_or(path))
            .map_err(|error| FileError::new(path, error))?;
        let file = PendingFile::with_contents(path, self.to_text().as_bytes())?;
        if replace { file.finish() } else { file.finish_new() }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn any_name_and_text_come_back_from_a_file_inside_the_folder(name in "\\PC{0,300}|[./\\\\ \"=#\\[\n]{0,8}|con|NUL1", document in "[ -~\n−“]{0,80}") {
            let folder = tempfile::tempdir().unwrap();
            let preset = PresetFile { name, documents: vec![(7, ("model".into(), document))], ..PresetFile::default() };
            let paths = [0, 1].map(|_| {
                let path = free_path(folder.path(), &preset.name);
                preset.write(&path, false).unwrap();
                path
            });
            prop_assert_eq!(files(folder.path()).len(), 2);
            prop_assert_eq!(PresetFile::read(&paths[1]).unwrap(), preset.clone());
            prop_assert!(preset.write(&paths[0], false).is_err());
        }
    }
}
