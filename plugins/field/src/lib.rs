//! Tierce Field: a wave field synthesis panner for 24 speakers.

mod editor;
mod params;
mod presets;

use std::sync::Arc;

use nice_plug::prelude::{AudioIOLayout, ClapFeature, Vst3SubCategory};
pub use params::Params;
use tierce_dsp::{Block, wfs};
use tierce_plugin::{Format, Panel, Product, layout};

/// The speakers: 24 on a circle 3 m across.
fn array() -> wfs::Array {
    wfs::Array::circle(24, 1.5)
}

/// The plugin.
pub struct Field(wfs::Field);

impl Product for Field {
    const NAME: &'static str = "Tierce Field";
    const DESCRIPTION: &'static str = "A wave field synthesis panner for 24 speakers";
    const CLAP_ID: &'static str = "org.tierce.field";
    const VST3_CLASS_ID: [u8; 16] = *b"Tierce/Field/v01";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Surround];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial];
    const LAYOUTS: &'static [AudioIOLayout] = &[
        layout("16 in, 24 out", 16, 24),
        layout("24 in, 24 out", 24, 24),
        layout("2 in, 24 out", 2, 24),
    ];
    const BYPASSED_CHANNELS: usize = 2;

    type Params = Params;
    type Editor = tierce_ui::Editor<editor::Map>;

    fn editor(panel: Arc<Panel<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(panel)
    }

    fn activate(params: &Params, format: Format) -> Self {
        Self(wfs::Field::new(format.sample_rate_hz, array(), &params.settings()))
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

    fn latency_frames(&self) -> usize {
        self.0.latency_frames()
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.0.tail_frames())
    }
}
