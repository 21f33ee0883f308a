//! One instance of any plugin, which plays a file, notes, live input or what it generates.

use std::any::Any;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use nice_plug::midi::MidiConfig;
use tierce_io::audio::Reader;
use tierce_plugin::{AudioConfig, Parameters, PluginWrapper, Processor};
use tierce_suite::Job;

use super::arguments::Piece;
use super::automation::Envelope;
use super::ensemble::{Destination, Ensemble, Keyboard};
use super::file_input::FileInput;
use super::player::{Input, Player};
use crate::conversion::{Conversion, Converter};
use crate::notes::Score;
use crate::plugins;
use crate::progress::Progress;
use crate::store::ensure_playable;

pub fn prepare(piece: &Piece, destination: Destination) -> Result<Ensemble> {
    plugins::run_on(&piece.options.plugin, Prepare { piece, destination })
}

struct Prepare<'a> {
    piece: &'a Piece,
    destination: Destination<'a>,
}

impl Job for Prepare<'_> {
    type Output = Result<Ensemble>;

    fn run<P: Processor>(self) -> Result<Ensemble> {
        let Self { piece, destination } = self;
        let live = destination.live();
        self.check_paths()?;
        let mut wrapper = piece.options.instantiate::<P>()?;
        let envelopes = piece.start_automation(wrapper.store())?;
        let reader = piece.input.as_deref().map(Reader::open).transpose()?;
        let header = reader.as_ref().map(Reader::header);
        let rate_hz = self.sample_rate_hz(header.map(|header| header.sample_rate_hz))?;
        let mut config = match piece.input.as_deref().zip(header) {
            Some((path, header)) => config_for_file::<P>(path, header.channels, rate_hz)?,
            None => default_config::<P>(rate_hz)?,
        };
        let score = Score::new(piece.notes.events(config.sample_rate_hz)?);
        let has_notes = score.end_frame() > 0;
        ensure!(!has_notes || takes_notes::<P>(), "{} plays no notes", P::Params::KEY);

        let store = wrapper.store().clone();
        let field = (&store.own as &dyn Any).downcast_ref::<tierce_field::Params>();
        if let Some(settings) = live.and_then(|live| live.osc) {
            field.context("only field listens for OSC")?.listen_for_osc(settings);
        }
        // The settings may decide how many outputs sound, as Field's array does.
        let channels = destination.channels(P::outputs(&store.own).unwrap_or(config.outputs));
        config.outputs = config.outputs.max(channels);
        let latency_frames = wrapper.start(config);
        ensure_playable(&store)?;

        // Notes only tune an effect, so they are no sound by themselves.
        let has_sound = reader.is_some() || (has_notes && is_instrument::<P>());
        let mut live_inputs = 0;
        if !has_sound && live.is_none() {
            ensure_generates_sound(&wrapper, &envelopes)?;
            ensure!(
                piece.seconds.is_some(),
                "with no input file, --seconds must say how long to play"
            );
        } else if !has_sound && wrapper.tail_frames().is_some() {
            live_inputs = field.map_or(config.inputs, tierce_field::Params::inputs_in_use);
        }
        let keyboard = match (takes_notes::<P>() && !has_notes, is_instrument::<P>()) {
            (false, _) => Keyboard::Unused,
            (true, false) => Keyboard::Optional,
            (true, true) => Keyboard::Needed,
        };

        let progress = destination.progress(header.and_then(|header| header.frames))?;
        let loop_frames = self.loop_frames(&score, rate_hz, &progress)?;
        let input = reader.zip(piece.input.as_deref()).map(|(reader, path)| {
            let channels = reader.header().channels;
            let converter =
                Converter::of(reader, Conversion::new(path, rate_hz), loop_frames.is_some());
            Box::new(FileInput::new(converter, channels, config.inputs)) as Box<dyn Input>
        });
        let plugin = Box::new(wrapper);
        Ok(Ensemble {
            players: vec![Player { plugin, config, envelopes, score, loop_frames, input }],
            sample_rate_hz: rate_hz,
            channels,
            kind: P::output_kind(&store.own),
            latency_frames,
            ceiling: None,
            live_inputs,
            keyboard,
            progress,
            temporary_folder: None,
        })
    }
}

impl Prepare<'_> {
    fn check_paths(&self) -> Result<()> {
        if let Some(output) = self.destination.file() {
            self.piece.protect_inputs(output)?;
        }
        if let Some(path) = &self.piece.input {
            ensure!(
                path.extension().is_none_or(|extension| extension != "toml"),
                "{}: it is not a sound; give it as --scene, --preset or --model",
                path.display()
            );
        }
        Ok(())
    }

    /// A device's own rate; or else the input file's, or the option's.
    fn sample_rate_hz(&self, file_rate_hz: Option<u32>) -> Result<u32> {
        let options = &self.piece.options;
        match (self.destination.live(), self.piece.input.as_deref().zip(file_rate_hz)) {
            (Some(live), _) => Ok(live.sample_rate_hz),
            (None, None) => Ok(options.sample_rate_hz()),
            (None, Some((path, rate_hz))) => {
                ensure!(
                    options.rate.is_none_or(|wanted_hz| wanted_hz == rate_hz),
                    "{}: its rate is {rate_hz} Hz, which --rate cannot change",
                    path.display()
                );
                Ok(rate_hz)
            }
        }
    }

    /// The length of a loop: that of the input file, or else up to the last note's end.
    fn loop_frames(
        &self,
        score: &Score,
        rate_hz: u32,
        progress: &Progress,
    ) -> Result<Option<usize>> {
        if !self.destination.is_looped() {
            return Ok(None);
        }
        let last_event_frame = score.end_frame().saturating_sub(1);
        let Some(path) = &self.piece.input else {
            ensure!(last_event_frame > 0, "--loop needs a scene, an input file or a MIDI file");
            return Ok(Some(last_event_frame));
        };
        let frames = Conversion::frames_at(path, rate_hz, progress)?.max(1);
        ensure!(last_event_frame <= frames, "{}: the notes outlast this loop", path.display());
        Ok(Some(frames))
    }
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

/// The smallest bus layout that takes all of a file's channels.
fn config_for_file<P: Processor>(
    path: &Path,
    channels: usize,
    sample_rate_hz: u32,
) -> Result<AudioConfig> {
    let key = P::Params::KEY;
    let file = path.display();
    let default = default_config::<P>(sample_rate_hz)?;
    ensure!(default.inputs > 0, "{key} takes no input file");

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
