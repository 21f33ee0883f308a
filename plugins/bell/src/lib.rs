//! Tierce Bell: a modal bell, struck by a physical hammer.

mod editor;
mod files;
mod kept;
mod midi;
mod params;
mod presets;
mod stage;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::midi::Key;
use nice_plug::prelude::{AudioIOLayout, ClapFeature, MidiConfig, NoteEvent, Vst3SubCategory};
pub use params::Params;
use tierce_dsp::{Block, bell};
use tierce_io::bell::scala::Keys;
use tierce_plugin::{AudioConfig, ParamStore, Processor, layout};

/// The plugin.
pub struct Bell {
    engine: bell::Bell,
    /// One for each choice of `Model`.
    castings: Vec<bell::ModeTable>,
    keys_hz: Keys,
    /// The pitch of the key that rings longest.
    lowest_key_hz: f64,
}

/// The place of the chosen model among the castings.
fn model_index(params: &Params) -> usize {
    params.model.get().map_or(params::CUSTOM, |bell| bell as usize)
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
    type Editor = tierce_ui::Editor<editor::Partials>;

    fn editor(panel: Arc<ParamStore<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(panel)
    }

    fn activate(params: &Params, format: AudioConfig) -> Self {
        let keys_hz = params.keys_hz();
        Self {
            engine: bell::Bell::new(format.sample_rate_hz, &params.settings()),
            castings: params::MODELS.iter().map(|&(_, choice)| params.casting(choice)).collect(),
            lowest_key_hz: keys_hz.iter().flatten().copied().fold(f64::INFINITY, f64::min),
            keys_hz,
        }
    }

    fn reset(&mut self, params: &Params) {
        self.engine.reset(&params.settings());
    }

    fn update(&mut self, params: &Params) {
        self.engine.set(&params.settings());
    }

    fn note(&mut self, params: &Params, event: NoteEvent<()>) {
        let casting = &self.castings[model_index(params)];
        if let NoteEvent::NoteOn { key: Key::Number(key), .. } = event {
            params.stage.key.store(key, Relaxed);
        }
        midi::play(&mut self.engine, casting, &self.keys_hz, event);
    }

    fn meet_editor(&mut self, params: &Params) {
        params.stage.take_events().for_each(|event| self.note(params, event));
        params.stage.report(self.engine.mode_states());
    }

    fn process(&mut self, block: Block) {
        self.engine.process(block);
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.engine.tail_frames())
    }

    fn longest_tail_frames(&self, params: &Params) -> Option<usize> {
        let casting = &self.castings[model_index(params)];
        let release_frames = self.engine.release_frames(self.lowest_key_hz, casting);
        Some(release_frames.max(self.engine.tail_frames()))
    }
}
