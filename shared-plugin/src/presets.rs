//! Presets: the factory's, and the user's own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tierce_io::preset::{self, PresetFile};
use tierce_io::text::{find, same_name};
use tierce_io::{FileError, TextError};

use crate::{Param, ParamStore, Parameters, PersistedText};

/// A factory preset. Whatever it does not name takes its default.
#[derive(Clone, Copy, Debug)]
pub struct Preset {
    /// Its name.
    pub name: &'static str,
    /// Its settings as a user would type them: `Name = value`, with semicolons between.
    pub settings: &'static str,
}

/// A sound: all that a preset sets.
#[derive(Clone)]
pub struct Snapshot {
    values: Vec<(Arc<Param>, f64)>,
    documents: Vec<(Arc<PersistedText>, String)>,
}

impl Snapshot {
    /// Each control that it sets, with its value.
    pub(crate) fn values(&self) -> &[(Arc<Param>, f64)] {
        &self.values
    }

    fn changes(&self) -> impl Iterator<Item = &(Arc<Param>, f64)> {
        (self.values.iter()).filter(|(control, value)| {
            (control.normalized() - control.normalize(*value)).abs() > 2e-6
        })
    }

    /// Whether it is what plays now.
    pub fn is_current(&self) -> bool {
        self.changes().next().is_none()
            && self.documents.iter().all(|(document, text)| document.text() == *text)
    }

    /// Makes it play, with `set` for each control that must change.
    pub fn restore(&self, mut set: impl FnMut(&Arc<Param>, f64)) {
        self.documents.iter().for_each(|(document, text)| document.set(text));
        self.changes().for_each(|(control, value)| set(control, *value));
    }
}

/// A preset in a list.
pub struct PresetListItem {
    /// Its name.
    pub name: String,
    /// Its file, if it is the user's own.
    pub path: Option<PathBuf>,
    /// Its sound, or why that cannot be had.
    pub snapshot: Result<Snapshot, String>,
}

/// Why a preset was not saved.
#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    /// The name is blank.
    #[error("a preset needs a name")]
    Unnamed,
    /// The name is a factory preset's.
    #[error("\"{0}\" is a factory preset, so choose another name")]
    Factory(String),
    /// The user has a preset of that name, and has not said to replace it.
    #[error("there is already a preset named \"{0}\"")]
    Exists(String),
    /// The file could not be written.
    #[error(transparent)]
    File(#[from] FileError),
}

impl<P: Parameters> ParamStore<P> {
    /// What plays now.
    pub fn snapshot(&self) -> Snapshot {
        let controls = self.all_params().iter().filter(|control| control.is_in_presets());
        let documents = self.preset_documents().map(|document| (document.clone(), document.text()));
        Snapshot {
            values: controls
                .map(|control| (control.clone(), control.denormalize(control.normalized())))
                .collect(),
            documents: documents.filter(|(_, text)| !text.is_empty()).collect(),
        }
    }

    fn preset_documents(&self) -> impl Iterator<Item = &Arc<PersistedText>> {
        self.documents.iter().filter(|document| P::PRESET_DOCUMENTS.contains(&document.key))
    }

    /// The factory presets, and then by name those in `folder`.
    pub fn presets(&self, folder: &Path) -> Vec<PresetListItem> {
        let factory = P::PRESETS.iter().map(|preset| self.factory_preset(preset));
        let mut own: Vec<PresetListItem> =
            preset::files(folder).iter().map(|path| self.read_preset(path)).collect();
        own.sort_by_cached_key(|entry| (entry.name.to_lowercase(), entry.path.clone()));
        factory.chain(own).collect()
    }

    pub(crate) fn factory_preset(&self, preset: &Preset) -> PresetListItem {
        let pairs = preset.settings.split(';').filter_map(|setting| setting.split_once('='));
        let settings = pairs.map(|(name, text)| (1, (name.into(), text.into()))).collect();
        let snapshot = self.resolve(&PresetFile { settings, ..PresetFile::default() });
        PresetListItem {
            name: preset.name.to_owned(),
            path: None,
            snapshot: snapshot.map_err(|error| error.to_string()),
        }
    }

    /// The preset in a file.
    pub fn read_preset(&self, path: &Path) -> PresetListItem {
        let file = PresetFile::read(path);
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = file.as_ref().map_or_else(|_| stem(), |file| file.name.clone());
        let snapshot =
            file.and_then(|file| self.resolve(&file).map_err(|error| FileError::new(path, error)));
        PresetListItem {
            name,
            path: Some(path.to_owned()),
            snapshot: snapshot.map_err(|error| error.to_string()),
        }
    }

    fn resolve(&self, file: &PresetFile) -> Result<Snapshot, TextError> {
        if let Some((line, plugin)) =
            file.plugin.as_ref().filter(|plugin| !same_name(&plugin.1, P::KEY))
        {
            return Err(
                (*line, format!("it is a preset for {plugin}, and not for {}", P::KEY)).into()
            );
        }
        let controls = self.all_params().iter().filter(|control| control.is_in_presets());
        let mut values: Vec<_> =
            controls.map(|control| (control.clone(), control.default_value())).collect();
        for (line, (name, text)) in &file.settings {
            let control = self.find_param(name).map_err(|error| (*line, error.to_string()))?;
            let entry = values.iter_mut().find(|entry| Arc::ptr_eq(&entry.0, control));
            let entry =
                entry.ok_or_else(|| (*line, format!("a preset cannot set {}", control.name())))?;
            entry.1 = control.parse(text).map_err(|error| (*line, error.to_string()))?;
        }
        let (known, mut documents) = (self.preset_documents().collect::<Vec<_>>(), Vec::new());
        for (line, (key, text)) in &file.documents {
            let document = find("document", key, &known, |document| document.key);
            documents.push((
                Arc::clone(document.map_err(|error| (*line, error.to_string()))?),
                text.clone(),
            ));
        }
        Ok(Snapshot { values, documents })
    }

    /// Saves what plays now in `folder`, and returns its file.
    pub fn save_preset(
        &self,
        folder: &Path,
        name: &str,
        replace: bool,
    ) -> Result<PathBuf, SaveError> {
        let name = name.trim();
        let is_namesake = |entry: &PresetListItem| entry.name.to_lowercase() == name.to_lowercase();
        let (path, replace) = match self.presets(folder).into_iter().find(is_namesake) {
            _ if name.is_empty() => return Err(SaveError::Unnamed),
            Some(PresetListItem { name, path: None, .. }) => return Err(SaveError::Factory(name)),
            Some(PresetListItem { path: Some(path), .. }) if replace => (path, true),
            Some(PresetListItem { name, .. }) => return Err(SaveError::Exists(name)),
            None => (preset::free_path(folder, name), false),
        };
        let Snapshot { values, documents } = self.snapshot();
        let changed = values.iter().filter(|(control, value)| *value != control.default_value());
        let file = PresetFile {
            plugin: Some((0, P::KEY.to_owned())),
            name: name.to_owned(),
            settings: changed
                .map(|(control, value)| {
                    (0, (control.name().into(), control.format_exactly(*value)))
                })
                .collect(),
            documents: documents
                .into_iter()
                .map(|(document, text)| (0, (document.key.into(), text)))
                .collect(),
        };
        file.write(&path, replace)?;
        Ok(path)
    }
}
