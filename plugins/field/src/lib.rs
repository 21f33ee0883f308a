//! Tierce Field: a wave field synthesis panner for any array of speakers.

mod deprecated;
mod editor;
mod files;
mod params;
mod presets;
mod remote;
mod rig;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub use deprecated::*;
use nice_plug::prelude::{AudioIOLayout, ClapFeature, Vst3SubCategory};
pub use params::Params;
pub use rig::{ARRAY_SHAPES, ArrayParams};
use tierce_dsp::{Block, wfs};
use tierce_plugin::{AudioConfig, ParamStore, Processor, Track, layout};

/// On a track of so many channels, Field plays for headphones whatever `Output` says.
const STEREO: usize = 2;

/// The plugin.
pub struct Field {
    engine: wfs::Field,
    test: wfs::SpeakerTest,
    test_switch: Arc<rig::TestSwitch>,
    /// The outputs that have a speaker.
    wired: usize,
    track: Track,
    headphones: bool,
    /// Whether `Channel Map` asks for the order that suits a host built on JUCE.
    for_juce: bool,
}

impl Field {
    fn take_settings(&mut self, params: &Params) -> wfs::Settings {
        self.headphones = self.track.channels == STEREO || params.headphones.get();
        wfs::Settings { headphones: self.headphones, ..params.settings() }
    }

    /// A mono input feeds both of the engine's first inputs, though its block has no room for that.
    fn process_mono(&mut self, samples: &mut [f32]) {
        let mut spare = [0.0; 128];
        for left in samples.chunks_mut(spare.len()) {
            let right = &mut spare[..left.len()];
            right.copy_from_slice(left);
            self.engine.process(Block::new(&mut [left, right]));
        }
    }
}

impl Processor for Field {
    const NAME: &'static str = "Tierce Field";
    const DESCRIPTION: &'static str = "A wave field synthesis panner for any array of speakers";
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
        layout("16 in, 32 out", 16, 32),
        layout("32 in, 32 out", 32, 32),
        layout("16 in, 48 out", 16, 48),
        layout("48 in, 48 out", 48, 48),
        layout("Headphones", 2, 2),
        layout("1 in, 1 out", 1, 1),
        layout("4 in, 4 out", 4, 4),
        layout("6 in, 6 out", 6, 6),
        layout("8 in, 8 out", 8, 8),
        layout("10 in, 10 out", 10, 10),
        layout("12 in, 12 out", 12, 12),
        layout("14 in, 14 out", 14, 14),
        layout("16 in, 16 out", 16, 16),
        layout("20 in, 20 out", 20, 20),
        layout("28 in, 28 out", 28, 28),
        layout("36 in, 36 out", 36, 36),
        layout("40 in, 40 out", 40, 40),
        layout("56 in, 56 out", 56, 56),
        layout("64 in, 64 out", 64, 64),
        layout("96 in, 96 out", 96, 96),
        layout("128 in, 128 out", 128, 128),
    ];
    const TAKES_ANY_WIDTH: bool = true;
    const BYPASSED_CHANNELS: usize = 2;

    type Params = Params;
    type Editor = tierce_ui::Editor<editor::Map>;

    fn editor(panel: Arc<ParamStore<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(panel)
    }

    fn activate(params: &Params, format: AudioConfig) -> Self {
        let (rig, setup) = (&params.rig, params.rig.setup(format.outputs));
        Self {
            wired: setup.array.channels().saturating_sub(rig.first_channel()).min(format.outputs),
            engine: wfs::Field::new(format.sample_rate_hz, setup, &params.settings()),
            test: wfs::SpeakerTest::new(format.sample_rate_hz),
            test_switch: rig.test.clone(),
            track: Track::new(format.outputs),
            headphones: false,
            for_juce: format.outputs == 24 && rig.for_juce.get(),
        }
    }

    fn set_track(&mut self, params: &Params, track: Track) {
        self.track = track;
        params.rig.track_channels.store(track.channels, Relaxed);
    }

    fn reset(&mut self, params: &Params) {
        let settings = self.take_settings(params);
        self.engine.reset(&settings);
    }

    fn update(&mut self, params: &Params) {
        let settings = self.take_settings(params);
        self.engine.set(&settings);
    }

    fn meet_editor(&mut self, params: &Params) {
        for (speaker, peak) in self.engine.take_peaks() {
            params.rig.peaks[speaker].fetch_max(peak, Relaxed);
        }
    }

    fn process(&mut self, mut block: Block) {
        if block.channels() == 1 {
            self.process_mono(block.channel(0));
        } else {
            self.engine.process(block.reborrow());
        }
        let outputs = if self.headphones { STEREO } else { self.wired.min(self.track.channels) };
        let sounding = self.test.process(block.reborrow(), self.test_switch.signal(), outputs);
        self.test_switch.report(sounding);
        if self.for_juce && !self.track.keeps_channel_order {
            // Such a host moves output 20 behind output 24, so put speaker 24 there.
            let mut last_five = block.iter_mut().skip(19).take(5);
            if let Some(twentieth) = last_five.next() {
                last_five.for_each(|later| twentieth.swap_with_slice(later));
            }
        }
    }

    fn outputs(params: &Params) -> Option<usize> {
        let from_first =
            || params.rig.array().channels().saturating_sub(params.rig.first_channel());
        Some(if params.headphones.get() { STEREO } else { from_first() })
    }

    fn latency_frames(&self) -> usize {
        self.engine.latency_frames()
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.engine.tail_frames())
    }
}
