//! Presets: the factory's, and the user's own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tierce_io::preset::{self, PresetFile};
use tierce_io::text::{find, same_name};
use tierce_io::{FileError, TextError};

use crate::{Param, ParamStore, Parameters, PersistedText, Preset};

/// Normalized values this close are the same one, after a trip through text and single precision.
const SAME_NORMALIZED: f32 = 2e-6;

/// A parameter, and the value that a preset gives it.
#[derive(Clone)]
pub(crate) struct ParamSetting {
    pub param: Arc<Param>,
    pub value: f64,
}

impl ParamSetting {
    fn is_current(&self) -> bool {
        (self.param.normalized() - self.param.normalize(self.value)).abs() <= SAME_NORMALIZED
    }
}

/// A persisted text, and what a preset puts into it.
#[derive(Clone)]
struct TextSetting {
    target: Arc<PersistedText>,
    text: String,
}

/// A sound: all that a preset sets.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) params: Vec<ParamSetting>,
    texts: Vec<TextSetting>,
}

impl Snapshot {
    /// Whether it is what plays now.
    pub fn is_current(&self) -> bool {
        self.params.iter().all(ParamSetting::is_current)
            && self.texts.iter().all(|setting| setting.target.text() == setting.text)
    }

    /// Makes it play, with `set` for each parameter that must change.
    pub fn restore(&self, mut set: impl FnMut(&Arc<Param>, f64)) {
        for setting in &self.texts {
            setting.target.set(&setting.text);
        }
        for setting in &self.params {
            if !setting.is_current() {
                set(&setting.param, setting.value);
            }
        }
    }

    /// The file for it, which leaves out what is at its default.
    fn to_file(&self, plugin: &str, name: &str) -> PresetFile {
        // Only a file that was read has lines.
        const NO_LINE: usize = 0;
        let mut file = PresetFile {
            plugin: Some((NO_LINE, plugin.to_owned())),
            name: name.to_owned(),
            ..PresetFile::default()
        };
        for ParamSetting { param, value } in &self.params {
            if *value != param.default_value() {
                file.settings.push((NO_LINE, (param.name().into(), param.format_exactly(*value))));
            }
        }
        for TextSetting { target, text } in &self.texts {
            file.documents.push((NO_LINE, (target.key.into(), text.clone())));
        }
        file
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
        let mut texts = Vec::new();
        for target in self.preset_texts() {
            let text = target.text();
            if !text.is_empty() {
                texts.push(TextSetting { target: target.clone(), text });
            }
        }
        Snapshot {
            params: self.preset_params(|param| param.denormalize(param.normalized())),
            texts,
        }
    }

    /// Each parameter that presets set, at its `value`.
    fn preset_params(&self, value: impl Fn(&Param) -> f64) -> Vec<ParamSetting> {
        let params = self.all_params().iter().filter(|param| param.is_in_presets());
        params.map(|param| ParamSetting { param: param.clone(), value: value(param) }).collect()
    }

    fn preset_texts(&self) -> Vec<&Arc<PersistedText>> {
        self.texts.iter().filter(|text| P::PRESET_DOCUMENTS.contains(&text.key)).collect()
    }

    /// The factory presets, and then by name those in `folder`.
    pub fn presets(&self, folder: &Path) -> Vec<PresetListItem> {
        let factory = P::PRESETS.iter().map(|preset| self.factory_preset(preset));
        let mut saved: Vec<PresetListItem> =
            preset::files(folder).iter().map(|path| self.read_preset(path)).collect();
        saved.sort_by_cached_key(|item| (item.name.to_lowercase(), item.path.clone()));
        factory.chain(saved).collect()
    }

    pub(crate) fn factory_preset(&self, preset: &Preset) -> PresetListItem {
        let pairs = preset.settings.split(';').filter_map(|setting| setting.split_once('='));
        let settings = pairs.map(|(name, text)| (1, (name.into(), text.into()))).collect();
        let snapshot =
            self.resolve(&PresetFile { settings, ..PresetFile::default() }, preset::FORMAT);
        PresetListItem {
            name: preset.name.to_owned(),
            path: None,
            snapshot: snapshot.map_err(|error| error.to_string()),
        }
    }

    /// The preset in a file.
    pub fn read_preset(&self, path: &Path) -> PresetListItem {
        let file = PresetFile::read_with_format(path);
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = file.as_ref().map_or_else(|_| stem(), |(file, _)| file.name.clone());
        let snapshot = file.and_then(|(file, format)| {
            self.resolve(&file, format).map_err(|error| FileError::new(path, error))
        });
        PresetListItem {
            name,
            path: Some(path.to_owned()),
            snapshot: snapshot.map_err(|error| error.to_string()),
        }
    }

    /// Finds what a file's names and values stand for.
    fn resolve(&self, file: &PresetFile, format: u32) -> Result<Snapshot, TextError> {
        if let Some((line, plugin)) = &file.plugin
            && !same_name(plugin, P::KEY)
        {
            let cause = format!("it is a preset for {plugin}, and not for {}", P::KEY);
            return Err((*line, cause).into());
        }
        let mut params = self.preset_params(|param| param.default_in_format(format));
        for (line, (name, text)) in &file.settings {
            let param = self.find_param(name).map_err(|error| (*line, error.to_string()))?;
            let Some(setting) =
                params.iter_mut().find(|setting| Arc::ptr_eq(&setting.param, param))
            else {
                return Err((*line, format!("a preset cannot set {}", param.name())).into());
            };
            setting.value = param.parse(text).map_err(|error| (*line, error.to_string()))?;
        }
        let targets = self.preset_texts();
        let mut texts = Vec::new();
        for (line, (key, text)) in &file.documents {
            let target = find("document", key, &targets, |target| target.key);
            let target = target.map_err(|error| (*line, error.to_string()))?;
            texts.push(TextSetting { target: Arc::clone(target), text: text.clone() });
        }
        Ok(Snapshot { params, texts })
    }

    /// Saves what plays now in `folder`, and returns its file.
    pub fn save_preset(
        &self,
        folder: &Path,
        name: &str,
        replace: bool,
    ) -> Result<PathBuf, SaveError> {
        let name = name.trim();
        if name.is_empty() {
            return Err(SaveError::Unnamed);
        }
        let is_namesake = |item: &PresetListItem| item.name.to_lowercase() == name.to_lowercase();
        let namesake = self.presets(folder).into_iter().find(is_namesake);
        let is_replacing = namesake.is_some();
        let path = match namesake {
            None => preset::free_path(folder, name),
            Some(PresetListItem { name, path: None, .. }) => return Err(SaveError::Factory(name)),
            Some(PresetListItem { path: Some(path), .. }) if replace => path,
            Some(PresetListItem { name, .. }) => return Err(SaveError::Exists(name)),
        };
        self.snapshot().to_file(P::KEY, name).write(&path, is_replacing)?;
        Ok(path)
    }
}
