//! Tierce Bell: a modal bell, struck by a physical hammer.
//!
//! ```text
//! host events ─► midi ─────────────┐
//! params ─► Settings ──────────────┼─► tierce_dsp::bell::Bell ─► audio
//! files ─► params ─► ModeTables ───┘        ▲ notes │ partials
//!                                           │       ▼
//!                                editor ◄─► bridge
//! ```
//!
//! A new parameter goes in `params.rs`: a field, its declaration after all the others, and a line
//! that converts it. The engine's `Settings` may gain no field, so its setting goes in a struct
//! beside that.

mod bridge;
mod editor;
mod files;
mod midi;
mod params;
mod parsed_document;
mod presets;

use std::sync::Arc;

use midi::MidiInput;
use nice_plug::midi::Key;
use nice_plug::prelude::{AudioIOLayout, ClapFeature, MidiConfig, NoteEvent, Vst3SubCategory};
pub use params::Params;
use tierce_dsp::{Block, bell};
use tierce_io::bell::scala::Keys;
use tierce_plugin::{
    AudioConfig, FileKind, ParamBuilder, ParamStore, Parameters, Preset, Processor, layout,
};

/// The plugin.
pub struct Bell {
    engine: bell::Bell,
    midi: MidiInput,
    /// One for each choice of `Model`, so that automation can pick any.
    tables: Vec<bell::ModeTable>,
    keys_hz: Keys,
    /// The pitch of the key that rings longest.
    lowest_key_hz: f64,
}

// Here and not in `params`, since `files` builds on that module.
impl Parameters for Params {
    const KEY: &'static str = "bell";
    const FIRST_RELEASE_PARAMS: usize = 15;
    const PRESETS: &'static [Preset] = presets::PRESETS;
    const FILES: &'static [FileKind<Self>] = files::KINDS;
    const PRESET_DOCUMENTS: &'static [&'static str] = &[params::MODEL_DOCUMENT];

    fn declare(builder: &mut ParamBuilder) -> Self {
        Self::new(builder)
    }

    fn faults(&self) -> Vec<String> {
        files::errors(self)
    }
}

impl Processor for Bell {
    const NAME: &'static str = "Tierce Bell";
    const DESCRIPTION: &'static str = "A modal bell, struck by a physical hammer";
    const CLAP_ID: &'static str = "org.tierce.bell";
    const VST3_CLASS_ID: [u8; 16] = *b"Tierce/Bell/v001";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
    const LAYOUTS: &'static [AudioIOLayout] = &[layout("Stereo", 0, 2), layout("Mono", 0, 1)];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;

    type Params = Params;
    type Editor = tierce_ui::Editor<editor::BellView>;

    fn editor(store: Arc<ParamStore<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(store)
    }

    fn activate(params: &Params, config: AudioConfig) -> Self {
        let keys_hz = params.keys_hz();
        Self {
            engine: bell::Bell::new(config.sample_rate_hz, &params.settings()),
            midi: MidiInput::default(),
            tables: params::MODELS.iter().map(|&(_, choice)| params.mode_table(choice)).collect(),
            lowest_key_hz: keys_hz.iter().flatten().copied().fold(f64::INFINITY, f64::min),
            keys_hz,
        }
    }

    fn reset(&mut self, params: &Params) {
        self.engine.reset(&params.settings());
        self.midi = MidiInput::default();
    }

    fn update(&mut self, params: &Params) {
        self.engine.set(&params.settings());
    }

    fn note(&mut self, params: &Params, event: NoteEvent<()>) {
        if let NoteEvent::NoteOn { key: Key::Number(key), .. } = event {
            params.bridge.set_last_key(key);
        }
        let table = &self.tables[params.model_index()];
        self.midi.play(&mut self.engine, table, &self.keys_hz, event);
        // Even an ignored controller brings the engine's smoothers up to this frame. That can end
        // a smoothing one control tick sooner, which is part of the released sound.
        if matches!(event, NoteEvent::MidiCC { .. }) {
            self.update(params);
        }
    }

    fn meet_editor(&mut self, params: &Params) {
        for event in params.bridge.take_events() {
            self.note(params, event);
        }
        params.bridge.publish_partials(self.engine.mode_states());
    }

    fn process(&mut self, block: Block) {
        self.engine.process(block);
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.engine.tail_frames())
    }

    fn longest_tail_frames(&self, params: &Params) -> Option<usize> {
        let table = &self.tables[params.model_index()];
        let release_frames = self.engine.release_frames(self.lowest_key_hz, table);
        Some(release_frames.max(self.engine.tail_frames()))
    }
}
