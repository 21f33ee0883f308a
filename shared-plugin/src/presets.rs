//! Presets: the factory's, and the user's own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tierce_io::preset::{self, PresetFile, WholePreset};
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

/// The same, with a line on what it is for.
#[non_exhaustive]
pub struct ListedPreset {
    /// The preset.
    pub item: PresetListItem,
    /// Empty if it has none.
    pub description: String,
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
        self.described_presets(folder).into_iter().map(|listed| listed.item).collect()
    }

    /// The same, with what each is for.
    pub fn described_presets(&self, folder: &Path) -> Vec<ListedPreset> {
        let factory = P::PRESETS.iter().enumerate().map(|(index, preset)| {
            let description = P::DESCRIBED_PRESETS.get(index).map_or("", |it| it.description);
            ListedPreset { item: self.factory_preset(preset), description: description.into() }
        });
        let mut saved: Vec<ListedPreset> =
            preset::files(folder).iter().map(|path| self.read_described_preset(path)).collect();
        saved.sort_by_cached_key(|listed| {
            (listed.item.name.to_lowercase(), listed.item.path.clone())
        });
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
        self.read_described_preset(path).item
    }

    fn read_described_preset(&self, path: &Path) -> ListedPreset {
        let file = WholePreset::read(path);
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = file.as_ref().map_or_else(|_| stem(), |file| file.preset.name.clone());
        let description = file.as_ref().map(|file| file.description.clone()).unwrap_or_default();
        let snapshot = file.and_then(|file| {
            self.resolve(&file.preset, file.format).map_err(|error| FileError::new(path, error))
        });
        let item = PresetListItem {
            name,
            path: Some(path.to_owned()),
            snapshot: snapshot.map_err(|error| error.to_string()),
        };
        ListedPreset { item, description }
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
        self.save_described_preset(folder, name, "", replace)
    }

    /// The same, with a line on what it is for.
    pub fn save_described_preset(
        &self,
        folder: &Path,
        name: &str,
        description: &str,
        replace: bool,
    ) -> Result<PathBuf, SaveError> {
        let name = name.trim();
        let namesake = self.own_namesake(folder, name)?;
        let is_replacing = namesake.is_some();
        let path = match namesake {
            None => preset::free_path(folder, name),
            Some(path) if replace => path,
            Some(_) => return Err(SaveError::Exists(name.to_owned())),
        };
        let file = self.snapshot().to_file(P::KEY, name);
        file.write_described(description.trim(), &path, is_replacing)?;
        Ok(path)
    }

    /// Gives the user's preset at `path` another name, and returns its new file.
    pub fn rename_preset(&self, path: &Path, name: &str) -> Result<PathBuf, SaveError> {
        let name = name.trim();
        let namesake = self.own_namesake(path.parent().unwrap_or(path), name)?;
        if namesake.is_some_and(|namesake| namesake != path) {
            return Err(SaveError::Exists(name.to_owned()));
        }
        Ok(preset::rename(path, name)?)
    }

    /// The file of the user's preset with that name, or why none may have the name.
    fn own_namesake(&self, folder: &Path, name: &str) -> Result<Option<PathBuf>, SaveError> {
        if name.is_empty() {
            return Err(SaveError::Unnamed);
        }
        let is_namesake = |item: &PresetListItem| item.name.to_lowercase() == name.to_lowercase();
        match self.presets(folder).into_iter().find(is_namesake) {
            Some(PresetListItem { name, path: None, .. }) => Err(SaveError::Factory(name)),
            namesake => Ok(namesake.and_then(|item| item.path)),
        }
    }
}
