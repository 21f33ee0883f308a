//! Tierce Chorus: chorus, flanger and vibrato on fractional delays.

mod editor;
mod params;
mod presets;

use std::sync::Arc;

use nice_plug::prelude::{AudioIOLayout, ClapFeature, Vst3SubCategory};
pub use params::Params;
use tierce_dsp::{Block, chorus};
use tierce_plugin::{Format, Panel, Product, layout};

/// The plugin.
pub struct Chorus(chorus::Chorus);

impl Product for Chorus {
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
    type Editor = tierce_ui::Editor<editor::Sweep>;

    fn editor(panel: Arc<Panel<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(panel)
    }

    fn activate(params: &Params, format: Format) -> Self {
        Self(chorus::Chorus::new(format.sample_rate_hz, &params.settings()))
    }

    fn reset(&mut self, params: &Params) {
        self.0.reset(&params.settings());
    }

    fn update(&mut self, params: &Params) {
        self.0.set(&params.settings());
    }

    fn process(&mut self, block: Block) {
        self.0.process(block);
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.0.tail_frames())
    }
}
