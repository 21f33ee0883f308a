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
use tierce_plugin::{AudioConfig, ParamStore, Processor, Transport, layout};

/// The plugin.
pub struct Chorus {
    engine: chorus::Chorus,
    /// The host's latest tempo, from which `Sync` takes the rate.
    tempo_bpm: f64,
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
        let tempo_bpm = Transport::STOPPED.tempo_bpm;
        Self {
            engine: chorus::Chorus::new(config.sample_rate_hz, &params.settings(tempo_bpm)),
            tempo_bpm,
        }
    }

    fn reset(&mut self, params: &Params) {
        self.engine.reset(&params.settings(self.tempo_bpm));
    }

    fn update(&mut self, params: &Params) {
        self.engine.set(&params.settings(self.tempo_bpm));
    }

    fn keep_time(&mut self, params: &Params, transport: Transport) {
        if transport.tempo_bpm != self.tempo_bpm {
            self.tempo_bpm = transport.tempo_bpm;
            self.update(params);
        }
        if let (Some(beats), Some(beats_per_cycle)) = (transport.beats, params.sync.get()) {
            self.engine.sync_phase(beats / beats_per_cycle);
        }
    }

    fn meet_editor(&mut self, params: &Params) {
        params.lfo_readout.publish(self.tempo_bpm, self.engine.phases());
    }

    fn process(&mut self, block: Block) {
        self.engine.process(block);
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.engine.tail_frames())
    }
}
