//! What a plugin must say and do.

use std::sync::Arc;

use nice_plug::prelude::*;
use tierce_dsp::Block;

use crate::{ParamStore, Parameters, SongTime};

/// The signal that a plugin is activated for.
#[derive(Clone, Copy, Debug)]
pub struct AudioConfig {
    /// The sample rate.
    pub sample_rate_hz: f64,
    /// The input channels, which arrive in the first channels of a block.
    pub inputs: usize,
    /// The output channels.
    pub outputs: usize,
}

impl AudioConfig {
    /// The sample rates at which a plugin can be activated.
    pub const SAMPLE_RATES_HZ: std::ops::RangeInclusive<f64> = 1000.0..=1_536_000.0;

    /// The format of a bus.
    pub fn of(layout: &AudioIOLayout, sample_rate_hz: f64) -> Self {
        let count =
            |channels: Option<NonZeroU32>| channels.map_or(0, |channels| channels.get() as usize);
        Self {
            sample_rate_hz,
            inputs: count(layout.main_input_channels),
            outputs: count(layout.main_output_channels),
        }
    }

    /// The channels of a block, which holds the inputs first and the outputs afterwards.
    pub fn channels(&self) -> usize {
        self.inputs.max(self.outputs)
    }
}

/// What the host has shown of the way from a plugin's outputs to the listener.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Track {
    /// How many outputs it carries: those of the bus, or fewer if its buffers or its word say so.
    pub channels: usize,
    /// Whether the host is known to keep the outputs in their order.
    pub keeps_channel_order: bool,
}

impl Track {
    /// One of which only the width is known.
    pub fn new(channels: usize) -> Self {
        Self { channels, keeps_channel_order: false }
    }
}

/// What a plugin's outputs stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputKind {
    /// Left and right, or as the inputs are.
    Plain,
    /// The speakers of an array.
    Speakers {
        /// The number of the first.
        first: usize,
    },
    /// 5.1 or 7.1, in the order of a WAV file.
    Surround,
    /// Ambisonics in ACN order.
    Ambisonic,
}

/// The host's musical time.
#[derive(Clone, Copy, Debug)]
pub struct Transport {
    /// Quarter notes per minute.
    pub tempo_bpm: f64,
    /// Quarter notes since the start, while the host plays.
    pub beats: Option<f64>,
}

impl Transport {
    /// What a host that says nothing is taken to mean.
    pub const STOPPED: Self = Self { tempo_bpm: 120.0, beats: None };

    /// What a host says, with nonsense left out.
    pub(crate) fn new(tempo_bpm: Option<f64>, beats: Option<f64>) -> Self {
        Self {
            tempo_bpm: tempo_bpm
                .filter(|tempo| (1.0..=1000.0).contains(tempo))
                .unwrap_or(Self::STOPPED.tempo_bpm),
            beats: beats.filter(|beats| beats.is_finite()),
        }
    }

    /// The time `elapsed_s` later, at the same tempo.
    pub(crate) fn after(self, elapsed_s: f64) -> Self {
        Self { beats: self.beats.map(|beats| beats + elapsed_s / 60.0 * self.tempo_bpm), ..self }
    }
}

/// A main bus with so many inputs and outputs.
pub const fn layout(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

/// One of the plugins. A value of the type is an activated instance, and holds the engine.
///
/// Only [`Self::activate`] and [`Self::editor`] may allocate: the rest runs on the audio thread.
pub trait Processor: Send + Sized + 'static {
    /// The name in a host's list.
    const NAME: &'static str;
    /// One line about it.
    const DESCRIPTION: &'static str;
    /// Its identity in CLAP hosts, for good.
    const CLAP_ID: &'static str;
    /// Its identity in VST3 hosts, for good.
    const VST3_CLASS_ID: [u8; 16];
    /// Where CLAP hosts file it.
    const CLAP_FEATURES: &'static [ClapFeature];
    /// Where VST3 hosts file it.
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory];
    /// Its buses. Hosts take the first unless told otherwise.
    const LAYOUTS: &'static [AudioIOLayout];
    /// Whether a host may also choose any other numbers of inputs and outputs.
    const TAKES_ANY_WIDTH: bool = false;
    /// The MIDI that it takes.
    const MIDI_INPUT: MidiConfig = MidiConfig::None;
    /// How many channels pass when it is bypassed; the others fall silent.
    const BYPASSED_CHANNELS: usize = usize::MAX;

    /// Its parameters.
    type Params: Parameters;
    /// Its window.
    type Editor: Editor;

    /// Makes its window.
    fn editor(store: Arc<ParamStore<Self::Params>>) -> Option<Self::Editor>;

    /// Builds the engine.
    fn activate(params: &Self::Params, config: AudioConfig) -> Self;

    /// Takes what is known of the track, just before each [`Self::reset`] and [`Self::update`].
    fn set_track(&mut self, _params: &Self::Params, _track: Track) {}

    /// Forgets the past, and takes the parameters without smoothing.
    fn reset(&mut self, params: &Self::Params);

    /// Moves smoothly to the parameters, of which some have changed.
    fn update(&mut self, params: &Self::Params);

    /// Takes the host's time at the start of a block.
    fn keep_time(&mut self, _params: &Self::Params, _time: Transport) {}

    /// The same, with the metre and the seconds. It is this that is called.
    fn follow_song(&mut self, params: &Self::Params, song: SongTime) {
        self.keep_time(params, song.transport());
    }

    /// Takes a note or controller event, on its own sample.
    fn note(&mut self, _params: &Self::Params, _event: NoteEvent<()>) {}

    /// Tells an open editor what the engine is doing, and takes what the editor asks of it. It is
    /// called between blocks, a few hundred times a second.
    fn meet_editor(&mut self, _params: &Self::Params) {}

    /// Processes `block` in place. Its input is finite.
    fn process(&mut self, block: Block);

    /// Has the last word on `block`, after the gain and the bypass.
    fn finish(&mut self, _block: Block) {}

    /// How many outputs the set-up can fill, if that does not depend on the bus.
    fn outputs(_params: &Self::Params) -> Option<usize> {
        None
    }

    /// What those outputs stand for.
    fn output_kind(_params: &Self::Params) -> OutputKind {
        OutputKind::Plain
    }

    /// How late the output is.
    fn latency_frames(&self) -> usize {
        0
    }

    /// How long the output lasts after the input stops, beyond the latency; `None` if for ever.
    fn tail_frames(&self) -> Option<usize>;

    /// The same for any input that may yet come. A host is told this, since it may ask only once.
    fn longest_tail_frames(&self, _params: &Self::Params) -> Option<usize> {
        self.tail_frames()
    }
}
