//! Tierce Chorus: chorus, flanger and vibrato on fractional delays.
//!
//! [`tierce_dsp::chorus`] has the signal flow, and the steps that add a parameter.

mod editor;
mod lfo_readout;
mod params;
mod presets;

use std::sync::Arc;

use nice_plug::prelude::{AudioIOLayout, ClapFeature, Vst3SubCategory};
pub use params::Params;
use tierce_dsp::{Block, chorus};
use tierce_plugin::{AudioConfig, ParamStore, Processor, SongTime, Transport, layout};

/// The plugin.
pub struct Chorus {
    engine: chorus::Chorus,
    /// The host's latest time, from which `Sync` takes the rate.
    song: SongTime,
}

impl Processor for Chorus {
    const NAME: &'static str = "Tierce Chorus";
    const DESCRIPTION: &'static str = "Chorus, flanger and vibrato on fractional delays";
    const CLAP_ID: &'static str = "org.tierce.chorus";
    const VST3_CLASS_ID: [u8; 16] = *b"Tierce/Chorus/v1";
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Chorus,
        ClapFeature::Flanger,
        ClapFeature::Stereo,
        ClapFeature::Mono,
    ];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Modulation];
    const LAYOUTS: &'static [AudioIOLayout] =
        &[layout("Stereo", 2, 2), layout("Mono to stereo", 1, 2), layout("Mono", 1, 1)];

    type Params = Params;
    type Editor = tierce_ui::Editor<editor::ChorusView>;

    fn editor(store: Arc<ParamStore<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(store)
    }

    fn activate(params: &Params, config: AudioConfig) -> Self {
        let song = SongTime::default();
        let engine = chorus::Chorus::new(config.sample_rate_hz, &params.settings_in(song));
        let mut chorus = Self { engine, song };
        chorus.reset(params);
        chorus
    }

    fn reset(&mut self, params: &Params) {
        self.engine.reset_with(&params.settings_in(self.song), &params.treatment());
    }

    fn update(&mut self, params: &Params) {
        self.engine.set_with(&params.settings_in(self.song), &params.treatment());
    }

    fn keep_time(&mut self, params: &Params, transport: Transport) {
        self.follow_song(params, transport.into());
    }

    fn follow_song(&mut self, params: &Params, song: SongTime) {
        if !std::mem::replace(&mut self.song, song).has_pace_of(song) {
            self.update(params);
        }
        let position = params.counted(song).position(params.sync.get(), params.song_lock.is_on());
        if let (Some(position), Some(time_s)) = (position, song.time_s()) {
            self.engine.follow_song(position, time_s);
        }
    }

    fn meet_editor(&mut self, params: &Params) {
        params.lfo_readout.publish(params.settings_in(self.song).rate_hz, self.engine.phases());
    }

    fn process(&mut self, block: Block) {
        self.engine.process(block);
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.engine.tail_frames())
    }
}
