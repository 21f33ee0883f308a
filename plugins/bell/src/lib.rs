//! Tierce Bell, a modal bell that a physical hammer strikes, and Tierce [`Resonator`], the same bell
//! rung by a sound.
//!
//! ```text
//! host events ─► held keys ─► midi ─┐
//! params ─► Settings ───────────────┼─► tierce_dsp::bell::Bell ─► audio
//! files ─► params ─► Tables, Tuning ┘        ▲ notes │ partials
//!                                            │       ▼
//!                                 editor ◄─► bridge
//! ```
//!
//! A new parameter of Bell's goes in `params.rs`: a field, its declaration after all the others,
//! and a line that converts it. What both plugins have is in `shared`.

mod editor;
mod midi;
mod params;
mod presets;
mod resonator;
mod shared;

use std::sync::Arc;

use midi::MidiInput;
use nice_plug::midi::Key;
use nice_plug::prelude::{AudioIOLayout, ClapFeature, MidiConfig, NoteEvent, Vst3SubCategory};
pub use params::Params;
pub use resonator::{Resonator, ResonatorParams};
use shared::held_keys::HeldKeys;
use shared::instruments::Tables;
use shared::tuning::Tuning;
use tierce_dsp::{Block, bell};
use tierce_plugin::{AudioConfig, ParamStore, Processor, Transport, key_tuning_of, layout};

/// The instrument.
pub struct Bell {
    engine: bell::Bell,
    held_keys: HeldKeys,
    midi: MidiInput,
    tables: Tables,
    tuning: Tuning,
    /// How many edits of the bell the editor had made when this engine was built.
    edit_count: u32,
}

impl Bell {
    fn play(&mut self, params: &Params, event: NoteEvent<()>) {
        if let NoteEvent::NoteOn {
            voice_id,
            channel,
            key: key @ Key::Number(number),
            velocity,
            ..
        } = event
        {
            params.bell.bridge.set_last_key(number);
            let note = midi::note(voice_id, channel, key);
            if let Some(frequency_hz) =
                self.tuning.frequency_hz(&params.bell.tuning, note.channel, number)
            {
                let table = self.tables.get(params.bell.selection()).for_pitch(frequency_hz);
                self.engine.strike(note, velocity.into(), frequency_hz, table);
            }
        } else if let Some(tuning) = key_tuning_of(&event) {
            if params.controllers.is_on() {
                let frequency_hz = params.bell.tuning.take_message(tuning);
                let is_moved =
                    |note: bell::Note| tuning.is_immediate && note.key == Some(tuning.key);
                self.engine.retune_keys(|note| is_moved(note).then_some(frequency_hz));
            }
        } else {
            self.midi.play(&mut self.engine, event);
        }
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
    type Editor = tierce_ui::Editor<editor::BellView<Params>>;

    fn editor(store: Arc<ParamStore<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(store)
    }

    fn activate(params: &Params, config: AudioConfig) -> Self {
        Self {
            edit_count: params.bell.bridge.edit_count(),
            engine: bell::Bell::new(config.sample_rate_hz, &params.settings()),
            held_keys: HeldKeys::default(),
            midi: MidiInput::new(params.controllers.is_on()),
            tables: Tables::new(&params.bell),
            tuning: Tuning::new(&params.bell.tuning),
        }
    }

    fn reset(&mut self, params: &Params) {
        self.engine.set_play(&params.play_settings());
        self.engine.reset(&params.settings());
        self.held_keys.clear();
        self.midi = MidiInput::new(params.controllers.is_on());
    }

    fn update(&mut self, params: &Params) {
        self.engine.set(&params.settings());
        self.engine.set_play(&params.play_settings());
        self.midi.follow_all_controllers(&mut self.engine, params.controllers.is_on());
    }

    fn keep_time(&mut self, params: &Params, _time: Transport) {
        let tuning = &params.bell.tuning;
        if self.tuning.has_master(tuning) {
            self.engine
                .retune_keys(|note| self.tuning.frequency_hz(tuning, note.channel, note.key?));
        }
    }

    fn note(&mut self, params: &Params, event: NoteEvent<()>) {
        if self.held_keys.follow(&event) {
            self.play(params, event);
        }
        // Even an ignored controller brings the engine's smoothers up to this frame. That can end
        // a smoothing one control tick sooner, which is part of the released sound.
        if matches!(event, NoteEvent::MidiCC { .. }) {
            self.update(params);
        }
    }

    fn meet_editor(&mut self, params: &Params) {
        let bridge = &params.bell.bridge;
        bridge.audition_if_due(self.edit_count);
        for event in bridge.take_events() {
            self.play(params, event);
        }
        bridge.publish_partials(self.engine.mode_states());
    }

    fn process(&mut self, block: Block) {
        self.engine.process(block);
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.engine.tail_frames())
    }

    fn longest_tail_frames(&self, params: &Params) -> Option<usize> {
        let lowest_hz = self.tuning.lowest_key_hz;
        let table = self.tables.get(params.bell.selection()).for_pitch(lowest_hz);
        Some(self.engine.release_frames(lowest_hz, table).max(self.engine.tail_frames()))
    }
}
