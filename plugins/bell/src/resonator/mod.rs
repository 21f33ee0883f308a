//! Tierce Resonator: Bell's bell as an effect.

mod chord;
mod params;
mod presets;

use std::sync::Arc;

use nice_plug::prelude::{AudioIOLayout, ClapFeature, MidiConfig, NoteEvent, Vst3SubCategory};
use tierce_dsp::Block;
use tierce_dsp::bell::{self, Pitch};
use tierce_plugin::{AudioConfig, ParamStore, Processor, Transport, key_tuning_of, layout};

use crate::editor::BellView;
use crate::shared::instruments::{Selection, Tables};
use crate::shared::tuning::Tuning;
use chord::{Chord, ChordNote};
pub use params::ResonatorParams;
use params::TunedBy;

/// The effect.
pub struct Resonator {
    engine: bell::Resonator,
    chord: Chord,
    tables: Tables,
    selection: Selection,
    tuning: Tuning,
}

impl Resonator {
    fn set_pitches(&mut self, params: &ResonatorParams) {
        let tuned_by = params.tuned_by.get();
        let notes = if tuned_by == TunedBy::Pitch { &[] } else { self.chord.notes() };
        if notes.is_empty() {
            let pitch = Pitch::new(None, params.pitch.value());
            return self.engine.set_pitches((tuned_by != TunedBy::Notes).then_some(pitch));
        }
        let pitch_of = |&ChordNote { channel, key }: &ChordNote| {
            Some(Pitch::new(
                Some(key),
                self.tuning.frequency_hz(&params.bell.tuning, channel, key)?,
            ))
        };
        self.engine.set_pitches(notes.iter().filter_map(pitch_of));
    }
}

impl Processor for Resonator {
    const NAME: &'static str = "Tierce Resonator";
    const DESCRIPTION: &'static str = "A modal bell, rung by a sound";
    const CLAP_ID: &'static str = "org.tierce.resonator";
    const VST3_CLASS_ID: [u8; 16] = *b"Tierce/Resonator";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Filter, ClapFeature::Stereo];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Filter];
    const LAYOUTS: &'static [AudioIOLayout] =
        &[layout("Stereo", 2, 2), layout("Mono to Stereo", 1, 2), layout("Mono", 1, 1)];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;

    type Params = ResonatorParams;
    type Editor = tierce_ui::Editor<BellView<ResonatorParams>>;

    fn editor(store: Arc<ParamStore<ResonatorParams>>) -> Option<Self::Editor> {
        tierce_ui::editor(store)
    }

    fn activate(params: &ResonatorParams, config: AudioConfig) -> Self {
        Self {
            engine: bell::Resonator::new(config.sample_rate_hz, &params.bell.settings()),
            chord: Chord::default(),
            tables: Tables::new(&params.bell),
            selection: params.bell.selection(),
            tuning: Tuning::new(&params.bell.tuning),
        }
    }

    fn reset(&mut self, params: &ResonatorParams) {
        self.engine.reset();
        self.chord.clear();
        self.update(params);
    }

    fn update(&mut self, params: &ResonatorParams) {
        let mut settings = params.bell.settings();
        settings.tune_cents += 100.0 * settings.bend_semitones * self.chord.wheel_position;
        self.engine.set(&settings, params.mix.fraction());
        self.selection = params.bell.selection();
        self.set_pitches(params);
    }

    fn keep_time(&mut self, params: &ResonatorParams, _time: Transport) {
        if self.tuning.has_master(&params.bell.tuning) {
            self.set_pitches(params);
        }
    }

    fn note(&mut self, params: &ResonatorParams, event: NoteEvent<()>) {
        if let Some(tuning) = key_tuning_of(&event) {
            params.bell.tuning.take_message(tuning);
        }
        self.chord.follow(&event);
        if let Some(newest) = self.chord.notes().first() {
            params.bell.bridge.set_last_key(newest.key);
        }
        self.update(params);
    }

    fn meet_editor(&mut self, params: &ResonatorParams) {
        let follows_notes =
            params.tuned_by.get() != TunedBy::Pitch && !self.chord.notes().is_empty();
        params.bell.bridge.set_follows_notes(follows_notes);
        params.bell.bridge.publish_partials(self.engine.mode_states());
    }

    fn process(&mut self, block: Block) {
        self.engine.process(block, self.tables.get(self.selection));
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.engine.tail_frames())
    }

    fn longest_tail_frames(&self, params: &ResonatorParams) -> Option<usize> {
        let at_pitch_frames =
            self.engine.ring_frames(params.pitch.value(), self.tables.get(self.selection));
        Some(at_pitch_frames.max(self.engine.longest_ring_frames()))
    }
}
