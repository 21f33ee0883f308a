//! Tierce Slope: a filter of any order, and noise of any colour.

mod editor;
mod modulation;
mod motion_readout;
mod noise_stream;
mod params;
mod presets;

use std::sync::Arc;

use nice_plug::prelude::{AudioIOLayout, ClapFeature, Vst3SubCategory};
pub use params::Params;
use tierce_dsp::{Block, slope};
use tierce_plugin::{AudioConfig, ParamStore, Processor, SongTime, layout};

/// The plugin.
pub struct Slope {
    engine: slope::Slope,
    /// The host's latest time, from which `LFO Sync` takes the rate.
    song: SongTime,
}

impl Processor for Slope {
    const NAME: &'static str = "Tierce Slope";
    const DESCRIPTION: &'static str = "A filter of any order, and noise of any colour";
    const CLAP_ID: &'static str = "org.tierce.slope";
    const VST3_CLASS_ID: [u8; 16] = *b"Tierce/Slope/v01";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Filter, ClapFeature::Stereo, ClapFeature::Mono];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Filter];
    const LAYOUTS: &'static [AudioIOLayout] = &[
        layout("Stereo", 2, 2),
        layout("Mono", 1, 1),
        layout("24 channels", 24, 24),
        layout("32 channels", 32, 32),
        layout("48 channels", 48, 48),
        layout("4 channels", 4, 4),
        layout("6 channels", 6, 6),
        layout("8 channels", 8, 8),
        layout("10 channels", 10, 10),
        layout("12 channels", 12, 12),
        layout("14 channels", 14, 14),
        layout("16 channels", 16, 16),
        layout("20 channels", 20, 20),
        layout("28 channels", 28, 28),
        layout("36 channels", 36, 36),
        layout("40 channels", 40, 40),
        layout("56 channels", 56, 56),
        layout("64 channels", 64, 64),
        layout("96 channels", 96, 96),
        layout("128 channels", 128, 128),
    ];
    const TAKES_ANY_WIDTH: bool = true;

    type Params = Params;
    type Editor = tierce_ui::Editor<editor::ResponseCurve>;

    fn editor(store: Arc<ParamStore<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(store)
    }

    fn activate(params: &Params, config: AudioConfig) -> Self {
        let engine =
            slope::Slope::new(config.sample_rate_hz, config.channels(), &params.settings());
        let mut slope = Self { engine, song: SongTime::default() };
        slope.reset(params);
        slope
    }

    fn reset(&mut self, params: &Params) {
        self.engine.reset_with(&params.settings(), &params.modulation.settings_in(self.song));
    }

    fn update(&mut self, params: &Params) {
        self.engine.set_with(&params.settings(), &params.modulation.settings_in(self.song));
    }

    fn follow_song(&mut self, params: &Params, song: SongTime) {
        if !std::mem::replace(&mut self.song, song).has_pace_of(song) {
            self.update(params);
        }
        if let Some(position) = params.modulation.position(song) {
            self.engine.follow_song(position);
        }
    }

    fn meet_editor(&mut self, params: &Params) {
        params.motion_readout.publish(self.engine.modulated_settings());
    }

    fn process(&mut self, block: Block) {
        self.engine.process(block);
    }

    fn tail_frames(&self) -> Option<usize> {
        self.engine.tail_frames()
    }
}
