//! A render by one instance of any plugin: of a file, of notes, or of what the plugin generates.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use nice_plug::midi::MidiConfig;
use tierce_io::audio::{Header, Reader};
use tierce_plugin::{AudioConfig, Parameters, PluginWrapper, Processor};
use tierce_suite::Job;

use super::arguments::Arguments;
use super::automation::Envelope;
use super::player::{BLOCK_FRAMES, Input, Player};
use super::recorder::Recorder;
use crate::plugins;
use crate::progress::Progress;
use crate::store::ensure_playable;

pub fn render(arguments: &Arguments) -> Result<()> {
    plugins::run_on(&arguments.options.plugin, arguments)
}

impl Job for &Arguments {
    type Output = Result<()>;

    fn run<P: Processor>(self) -> Result<()> {
        render_with::<P>(self)
    }
}

fn render_with<P: Processor>(arguments: &Arguments) -> Result<()> {
    let input_path = arguments.input.as_deref();
    arguments.protect_inputs(&arguments.wav.output)?;
    if let Some(path) = input_path {
        ensure!(
            path.extension().is_none_or(|extension| extension != "toml"),
            "{}: it is not a sound; give it as --scene, --preset or --model",
            path.display()
        );
    }
    let mut wrapper = arguments.options.instantiate::<P>()?;
    let envelopes = arguments.start_automation(wrapper.store())?;
    let reader = input_path.map(Reader::open).transpose()?;
    let header = reader.as_ref().map(Reader::header);

    let mut config = match input_path.zip(header) {
        Some((path, header)) => config_for_file::<P>(path, header, arguments.options.rate)?,
        None => default_config::<P>(arguments.options.sample_rate_hz())?,
    };
    let events = arguments.notes.events(config.sample_rate_hz)?;
    ensure!(events.is_empty() || takes_notes::<P>(), "{} plays no notes", P::Params::KEY);
    // The settings may decide how many outputs sound, as Field's array does.
    let file_channels = P::outputs(&wrapper.store().own).unwrap_or(config.outputs);
    config.outputs = config.outputs.max(file_channels);

    let latency_frames = wrapper.start(config);
    ensure_playable(wrapper.store())?;
    // Notes only tune an effect, so they are no sound by themselves.
    if reader.is_none() && (events.is_empty() || !is_instrument::<P>()) {
        ensure_generates_sound(&wrapper, &envelopes)?;
        ensure!(
            arguments.seconds.is_some(),
            "with no input file, --seconds must say how long to play"
        );
    }

    let input_frames = header.and_then(|header| header.frames);
    let recorder = Recorder {
        arguments,
        sample_rate_hz: config.sample_rate_hz,
        file_channels,
        latency_frames,
        progress: Progress::new(input_frames, &arguments.wav.output)?,
    };
    let input = reader.map(|reader| Box::new(FileInput::new(reader, config)) as Box<dyn Input>);
    recorder.record(vec![Player { wrapper, config, envelopes, events: events.into(), input }])
}

fn takes_notes<P: Processor>() -> bool {
    P::MIDI_INPUT != MidiConfig::None
}

fn is_instrument<P: Processor>() -> bool {
    P::LAYOUTS.iter().all(|layout| layout.main_input_channels.is_none())
}

/// Fails if a plugin that gets neither a file nor notes would stay silent.
fn ensure_generates_sound<P: Processor>(
    wrapper: &PluginWrapper<P>,
    envelopes: &[Envelope],
) -> Result<()> {
    // A generator's tail has no end.
    if wrapper.tail_frames().is_none() {
        return Ok(());
    }
    let key = P::Params::KEY;
    ensure!(!is_instrument::<P>(), "{key} needs a note, such as --note A4");
    // Automation may yet switch an effect to its generator.
    ensure!(!envelopes.is_empty(), "{key} needs an input file");
    Ok(())
}

/// The plugin's first bus layout.
fn default_config<P: Processor>(sample_rate_hz: u32) -> Result<AudioConfig> {
    let layout = P::LAYOUTS.first().context("the plugin has no bus")?;
    Ok(AudioConfig::of(layout, sample_rate_hz.into()))
}

/// The smallest bus layout that takes all of a file's channels, at the file's sample rate.
fn config_for_file<P: Processor>(
    path: &Path,
    header: Header,
    wanted_rate_hz: Option<u32>,
) -> Result<AudioConfig> {
    let key = P::Params::KEY;
    let file = path.display();
    let Header { channels, sample_rate_hz, .. } = header;
    let default = default_config::<P>(sample_rate_hz)?;
    ensure!(default.inputs > 0, "{key} takes no input file");
    ensure!(
        wanted_rate_hz.is_none_or(|wanted_hz| wanted_hz == sample_rate_hz),
        "{file}: its rate is {sample_rate_hz} Hz, which --rate cannot change"
    );

    // A plugin with an output for each input may use any of its layouts. Any other, such as a
    // panner, keeps the outputs of its first and has no more inputs than that.
    let passes_through = default.inputs == default.outputs;
    let mut allowed = Vec::new();
    for layout in P::LAYOUTS {
        let bus = AudioConfig::of(layout, default.sample_rate_hz);
        if passes_through || (bus.inputs <= default.inputs && bus.outputs == default.outputs) {
            allowed.push(bus);
        }
    }
    let wide_enough = allowed.iter().filter(|bus| bus.inputs >= channels);
    let Some(bus) = wide_enough.min_by_key(|bus| (bus.inputs, bus.outputs)) else {
        let max_inputs = allowed.iter().map(|bus| bus.inputs).max().unwrap_or(0);
        bail!("{file}: it has {channels} channels, and {key} takes at most {max_inputs}");
    };
    // Where channels pass straight through, there is no need to write the unused ones.
    let outputs = if passes_through { channels } else { bus.outputs };
    Ok(AudioConfig { sample_rate_hz: bus.sample_rate_hz, inputs: bus.inputs.min(outputs), outputs })
}

/// A sound file at a plugin's inputs.
struct FileInput {
    reader: Reader,
    /// Whether a mono file feeds both sides of a stereo input, as a mono track in a DAW does.
    mono_to_stereo: bool,
}

impl FileInput {
    fn new(reader: Reader, config: AudioConfig) -> Self {
        let mono_to_stereo = reader.header().channels == 1 && config.inputs > 1;
        Self { reader, mono_to_stereo }
    }
}

impl Input for FileInput {
    fn read(&mut self, channels: &mut [Vec<f32>], progress: &Progress) -> Result<usize> {
        let frames = self.reader.read(channels, BLOCK_FRAMES)?;
        if self.mono_to_stereo
            && let [left, right, ..] = channels
        {
            right.copy_from_slice(left);
        }
        if frames < BLOCK_FRAMES {
            progress.warn(self.reader.warning());
        }
        Ok(frames)
    }
}
