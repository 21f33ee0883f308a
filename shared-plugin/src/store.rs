//! All that one instance shares between its host, its audio thread and its editor.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use crossbeam_utils::atomic::AtomicCell;
use nice_plug::prelude::*;
use tierce_io::text::{UnknownName, find};

use crate::changes::Changes;
use crate::param::BYPASS_ID;
use crate::{
    DirtyFlag, EditorState, HostMenu, MeterData, Param, ParamBuilder, ParamRange, Parameters,
    PersistedText, Preset, TextContents, lock,
};

/// The version of the saved state.
const STATE_FORMAT: u32 = 2;

/// A plugin's own parameters, and those that every plugin has.
pub struct ParamStore<P> {
    /// The plugin's own parameters.
    pub own: P,
    /// The host's bypass.
    pub bypass: Arc<Param>,
    /// The output level.
    pub gain: Arc<Param>,
    /// What the audio thread tells the editor.
    pub signals: MeterData,
    params: Vec<Arc<Param>>,
    pub(crate) texts: Vec<Arc<PersistedText>>,
    view: Mutex<EditorState>,
    host_menu: Arc<HostMenu>,
    /// A factory preset that was chosen on the audio thread, which cannot write to the view.
    chosen_preset: AtomicCell<Option<&'static Preset>>,
    changes: Arc<Changes>,
    rebuild: OnceLock<RebuildHook<Self>>,
}

type RebuildHook<T> = Box<dyn Fn(&T) + Send + Sync>;

impl<P: Parameters> Default for ParamStore<P> {
    fn default() -> Self {
        let mut builder = ParamBuilder::default();
        let own = P::declare(&mut builder);
        let first_release_count = P::FIRST_RELEASE_PARAMS.min(builder.params.len());
        let later_params = builder.params.split_off(first_release_count);
        let gain = builder.group("Output").float(
            "gain",
            "Gain",
            ParamRange::GAIN,
            0.0,
            "The output level.",
        );
        let bypass = builder.exclude_from_presets().switch(
            BYPASS_ID,
            "Bypass",
            false,
            "Fades to the unprocessed input, which for an instrument is silence.",
        );
        builder.params.extend(later_params);
        Self {
            own,
            bypass,
            gain,
            signals: MeterData::default(),
            params: builder.params,
            texts: builder.texts,
            view: Mutex::default(),
            host_menu: Arc::default(),
            chosen_preset: AtomicCell::new(None),
            changes: builder.changes,
            rebuild: OnceLock::new(),
        }
    }
}

impl<P: Parameters> ParamStore<P> {
    /// Every parameter, in the order that hosts list them.
    pub fn all_params(&self) -> &[Arc<Param>] {
        &self.params
    }

    /// The parameter of that name, in any letter case.
    pub fn find_param(&self, name: &str) -> Result<&Arc<Param>, UnknownName> {
        find("parameter", name, &self.params, |param| param.name())
    }

    /// Every text of the set-up.
    pub fn all_texts(&self) -> &[Arc<PersistedText>] {
        &self.texts
    }

    /// What the host adds to the menu of a parameter.
    pub fn host_menu(&self) -> &Arc<HostMenu> {
        &self.host_menu
    }

    /// How the user left the editor.
    pub fn view(&self) -> MutexGuard<'_, EditorState> {
        let mut view = lock(&self.view);
        if let Some(preset) = self.chosen_preset.take() {
            preset.name.clone_into(&mut view.preset);
        }
        view
    }

    /// Has the editor show the name of a factory preset. It takes no lock.
    pub(crate) fn show_preset(&self, preset: &'static Preset) {
        self.chosen_preset.store(Some(preset));
        self.wake();
    }

    /// The parameters that can be automated, group by group.
    pub(crate) fn automatable_groups(&self) -> Vec<Vec<Arc<Param>>> {
        let params = self.params.iter().filter(|param| !param.is_set_up());
        let params: Vec<Arc<Param>> = params.cloned().collect();
        params.chunk_by(|a, b| a.group() == b.group()).map(<[_]>::to_vec).collect()
    }

    pub(crate) fn dirty_flag(&self) -> &DirtyFlag {
        &self.changes.dirty
    }

    /// Has `wake` called, from any thread, when there is something new to show. It must not block.
    pub fn on_change(&self, wake: impl Fn() + Send + Sync + 'static) {
        drop(self.changes.wake.set(Box::new(wake)));
    }

    /// Says how [`Self::rebuild_now`] builds an engine.
    pub(crate) fn on_rebuild(&self, rebuild: impl Fn(&Self) + Send + Sync + 'static) {
        drop(self.rebuild.set(Box::new(rebuild)));
    }

    /// If the set-up of an active plugin has changed, builds its next engine on this thread.
    pub(crate) fn rebuild_now(&self) {
        if let Some(rebuild) = self.rebuild.get() {
            rebuild(self);
        }
    }

    /// Whether anything can call for a new engine.
    pub(crate) fn has_set_up(&self) -> bool {
        !self.texts.is_empty() || self.params.iter().any(|param| param.is_set_up())
    }

    pub(crate) fn wake(&self) {
        self.changes.wake();
    }

    /// Whether any parameter has changed since the last call.
    pub(crate) fn take_changed(&self) -> bool {
        self.changes.any.load(Relaxed) && self.changes.any.swap(false, Acquire)
    }

    /// Whether a state's `fields` are this plugin's.
    pub(crate) fn owns(fields: &BTreeMap<String, String>) -> bool {
        fields.get("plugin").is_some_and(|key| key == P::KEY)
    }

    /// The version that a state's `fields` name.
    pub(crate) fn format_of(fields: &BTreeMap<String, String>) -> u32 {
        fields.get("format").and_then(|format| format.parse().ok()).unwrap_or(1)
    }

    /// Counts the changes of the set-up.
    pub fn revision(&self) -> u64 {
        self.changes.revision.load(Acquire)
    }

    fn restore_fields(&self, fields: &BTreeMap<String, String>) {
        let text_of = |key: &str| fields.get(key).cloned().unwrap_or_default();
        for persisted in &self.texts {
            let text = text_of(persisted.key).into();
            let file_name = text_of(&persisted.file_name_key());
            persisted.restore(&TextContents { text, file_name });
        }
        self.restore_overrides(&text_of("overrides"));
        *self.view() = EditorState::restore(&text_of);
        self.own.restore(&text_of);
        self.changes.mark_changed();
    }

    /// `id=value;` for each parameter that has an override.
    fn save_overrides(&self) -> String {
        let mut text = String::new();
        for param in &self.params {
            if let Some(value) = param.override_value() {
                text += &format!("{}={value};", param.id);
            }
        }
        text
    }

    fn restore_overrides(&self, text: &str) {
        let values: BTreeMap<&str, &str> =
            text.split(';').filter_map(|pair| pair.split_once('=')).collect();
        for param in self.params.iter().filter(|param| !param.is_set_up()) {
            let value = values.get(param.id.as_str()).and_then(|value| value.parse().ok());
            param.set_override(value);
        }
    }

    /// Empties another plugin's state, and makes this plugin's complete and in range.
    pub(crate) fn sanitize(state: &mut PluginState) {
        let stored = std::mem::take(&mut state.params);
        if !Self::owns(&state.fields) {
            return;
        }
        let format = Self::format_of(&state.fields);
        for param in Self::default().params {
            state.params.insert(param.id.clone(), param.sanitize(stored.get(&param.id), format));
        }
    }
}

// SAFETY: each parameter is on the heap, and the store keeps it alive, so the pointers stay valid.
unsafe impl<P: Parameters> Params for ParamStore<P> {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.params
            .iter()
            .map(|param| (param.id.clone(), param.pointer(), param.group.clone()))
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let mut fields = vec![
            ("plugin", P::KEY.to_owned()),
            ("format", STATE_FORMAT.to_string()),
            ("overrides", self.save_overrides()),
        ];
        for persisted in &self.texts {
            fields.push((persisted.key, persisted.text()));
        }
        fields.extend(self.own.save());
        fields.extend(self.view().save());
        let file_names = self
            .texts
            .iter()
            .filter_map(|persisted| Some((persisted.file_name_key(), persisted.file_name()?)));
        fields.into_iter().map(|(key, text)| (key.to_owned(), text)).chain(file_names).collect()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        if !Self::owns(fields) {
            return;
        }
        self.changes.dirty.clean_after(|| self.restore_fields(fields));
        self.rebuild_now();
    }
}
