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
    DirtyFlag, EditorState, FileKind, MeterData, Param, ParamBuilder, ParamRange, PersistedText,
    Preset, lock,
};

/// The version of the saved state.
const STATE_FORMAT: u32 = 1;

/// A plugin's own parameters.
pub trait Parameters: Sized + Send + Sync + 'static {
    /// The plugin's short name, in commands and in its saved state.
    const KEY: &'static str;
    /// The factory presets.
    const PRESETS: &'static [Preset];

    /// The kinds of file that it loads.
    const FILES: &'static [FileKind<Self>] = &[];
    /// The keys of the documents that are part of a sound, and so of the user's presets.
    const PRESET_DOCUMENTS: &'static [&'static str] = &[];

    /// Declares the controls.
    fn declare(builder: &mut ParamBuilder) -> Self;

    /// Its other settings, which need no new engine, as named texts for the saved state.
    fn save(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// Takes those texts back. One that the state lacks is empty.
    fn restore(&self, _text_of: &dyn Fn(&str) -> String) {}

    /// What keeps it from playing as it is set, as sentences. An editor shows them, and the command
    /// line refuses to go on.
    fn faults(&self) -> Vec<String> {
        Vec::new()
    }
}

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
    controls: Vec<Arc<Param>>,
    pub(crate) documents: Vec<Arc<PersistedText>>,
    view: Mutex<EditorState>,
    /// A factory preset that was chosen on the audio thread, which cannot write to the view.
    chosen_preset: AtomicCell<Option<&'static Preset>>,
    changes: Arc<Changes>,
    rebuild: OnceLock<Hook<Self>>,
}

type Hook<T> = Box<dyn Fn(&T) + Send + Sync>;

impl<P: Parameters> Default for ParamStore<P> {
    fn default() -> Self {
        let mut builder = ParamBuilder::default();
        let own = P::declare(&mut builder);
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
        Self {
            own,
            bypass,
            gain,
            signals: MeterData::default(),
            controls: builder.controls,
            documents: builder.documents,
            view: Mutex::default(),
            chosen_preset: AtomicCell::new(None),
            changes: builder.changes,
            rebuild: OnceLock::new(),
        }
    }
}

impl<P: Parameters> ParamStore<P> {
    /// Every control.
    pub fn all_params(&self) -> &[Arc<Param>] {
        &self.controls
    }

    /// The control of that name, in any letter case.
    pub fn find_param(&self, name: &str) -> Result<&Arc<Param>, UnknownName> {
        find("parameter", name, &self.controls, |control| control.name())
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

    /// The controls that can be automated, group by group.
    pub(crate) fn automatable_groups(&self) -> Vec<Vec<Arc<Param>>> {
        let controls = self.controls.iter().filter(|control| !control.is_set_up());
        let controls: Vec<Arc<Param>> = controls.cloned().collect();
        controls.chunk_by(|a, b| a.group() == b.group()).map(<[_]>::to_vec).collect()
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
        !self.documents.is_empty() || self.controls.iter().any(|control| control.is_set_up())
    }

    pub(crate) fn wake(&self) {
        self.changes.wake();
    }

    /// Whether any control has changed since the last call.
    pub(crate) fn take_changed(&self) -> bool {
        self.changes.any.load(Relaxed) && self.changes.any.swap(false, Acquire)
    }

    /// Whether a state's `fields` are this plugin's.
    pub(crate) fn owns(fields: &BTreeMap<String, String>) -> bool {
        fields.get("plugin").is_some_and(|key| key == P::KEY)
    }

    /// Counts the changes of the set-up.
    pub fn revision(&self) -> u64 {
        self.changes.revision.load(Acquire)
    }

    fn restore_fields(&self, fields: &BTreeMap<String, String>) {
        let text_of = |key: &str| fields.get(key).cloned().unwrap_or_default();
        for document in &self.documents {
            document.set(&text_of(document.key));
        }
        let overrides = text_of("overrides");
        let overrides: BTreeMap<&str, &str> =
            overrides.split(';').filter_map(|pair| pair.split_once('=')).collect();
        for control in self.controls.iter().filter(|control| !control.is_set_up()) {
            control.set_override(
                overrides.get(control.id.as_str()).and_then(|text| text.parse().ok()),
            );
        }
        *self.view() = EditorState::restore(&text_of);
        self.own.restore(&text_of);
    }

    /// Empties another plugin's state, and makes this plugin's complete and in range.
    pub(crate) fn repair(state: &mut PluginState) {
        let stored = std::mem::take(&mut state.params);
        if Self::owns(&state.fields) {
            let controls = Self::default().controls;
            state.params = controls
                .iter()
                .map(|control| (control.id.clone(), control.repair(stored.get(&control.id))))
                .collect();
        }
    }
}

// SAFETY: each control is on the heap, and the panel keeps it alive, so the pointers stay valid.
unsafe impl<P: Parameters> Params for ParamStore<P> {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.controls
            .iter()
            .map(|control| (control.id.clone(), control.pointer(), control.group.clone()))
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let overrides = self.controls.iter().filter_map(|control| {
            control.overriding().map(|value| format!("{}={value};", control.id))
        });
        let fields = [
            ("plugin", P::KEY.to_owned()),
            ("format", STATE_FORMAT.to_string()),
            ("overrides", overrides.collect()),
        ];
        let documents = self.documents.iter().map(|document| (document.key, document.text()));
        let fields =
            fields.into_iter().chain(documents).chain(self.own.save()).chain(self.view().save());
        fields.map(|(key, text)| (key.to_owned(), text)).collect()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        if !Self::owns(fields) {
            return;
        }
        self.changes.dirty.clean_after(|| self.restore_fields(fields));
        self.rebuild_now();
    }
}
