//! `tierce render`.

mod player;
mod recorder;
mod scene;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use nice_plug::midi::MidiConfig;
use tierce_io::audio::Reader;
use tierce_plugin::{AudioConfig, ParamStore, Parameters, Processor};

use crate::Job;
use crate::automation::Envelope;
use crate::notes::Notes;
use crate::setup::{Setup, check};
use crate::stream::{Progress, Target, spare};
use crate::typed::seconds;
use player::{FileInput, Input, Player};
use recorder::Recorder;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub setup: Setup,
    /// The sound to process: WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3.
    input: Option<PathBuf>,
    /// For field: a scene of sounds on paths, in place of an input.
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    scene: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
    /// Moves a parameter along straight lines. May be repeated.
    #[arg(long, value_name = "NAME=TIME:VALUE,…")]
    automate: Vec<String>,
    #[command(flatten)]
    notes: Notes,
    /// The exact length of the output.
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    seconds: Option<f64>,
    /// The longest tail; a longer one is faded out.
    #[arg(long, value_name = "TIME", default_value = "30", value_parser = seconds)]
    tail: f64,
}

impl Job for &Arguments {
    type Output = Result<()>;

    fn run<P: Processor>(self) -> Result<()> {
        self.spare_inputs(&self.target.output)?;
        if let Some(path) = &self.scene {
            ensure!(P::Params::KEY == "field", "only field plays a scene");
            ensure!(self.notes.events(1.0)?.is_empty(), "field plays no notes");
            return scene::render(self, path);
        }
        if let Some(input) =
            self.input.as_ref().filter(|input| input.extension() == Some("toml".as_ref()))
        {
            bail!(
                "{}: it is not a sound; give it as --scene, --preset or --model",
                input.display()
            );
        }
        let mut shell = self.setup.plugin::<P>()?;
        let envelopes = self.envelopes(shell.store())?;
        let reader = self.input.as_deref().map(Reader::open).transpose()?;
        let mut format = self.format::<P>(reader.as_ref())?;
        let events = self.notes.events(format.sample_rate_hz)?;
        ensure!(
            events.is_empty() || P::MIDI_INPUT != MidiConfig::None,
            "{} plays no notes",
            P::Params::KEY
        );
        let written = P::outputs(&shell.store().own).unwrap_or(format.outputs);
        format.outputs = format.outputs.max(written);
        let latency_frames = shell.start(format);
        check(shell.store())?;
        if reader.is_none() && events.is_empty() {
            let instrument = P::MIDI_INPUT != MidiConfig::None;
            ensure!(
                shell.tail_frames().is_none() || !envelopes.is_empty() && !instrument,
                "{} needs {}",
                P::Params::KEY,
                if instrument { "a note, such as --note A4" } else { "an input file" }
            );
            ensure!(
                self.seconds.is_some(),
                "with no input file, --seconds must say how long to play"
            );
        }
        let header = reader.as_ref().map(Reader::header);
        let progress = Progress::new(header.and_then(|header| header.frames), &self.target.output)?;
        let input = reader.map(|reader| {
            let doubled = reader.header().channels == 1 && format.inputs > 1;
            Box::new(FileInput { reader, doubled }) as Box<dyn Input>
        });
        let AudioConfig { sample_rate_hz, .. } = format;
        Recorder { arguments: self, sample_rate_hz, channels: written, latency_frames, progress }
            .record(vec![Player { shell, format, envelopes, events: events.into(), input }])
    }
}

impl Arguments {
    /// Refuses an `output` that would replace any file that these arguments read.
    fn spare_inputs(&self, output: &Path) -> Result<()> {
        let mut inputs = [&self.input, &self.scene, &self.notes.midi].into_iter().flatten();
        inputs.try_for_each(|input| spare(input, output))?;
        self.setup.spare_inputs(output)
    }

    /// The automation of `panel`, which takes its first values.
    fn envelopes<P: Parameters>(&self, panel: &ParamStore<P>) -> Result<Vec<Envelope>> {
        let envelope = |text: &String| {
            Envelope::parse(text, panel).with_context(|| format!("--automate \"{text}\""))
        };
        let envelopes = self.automate.iter().map(envelope).collect::<Result<Vec<_>>>()?;
        envelopes.iter().for_each(|envelope| envelope.apply(0.0));
        Ok(envelopes)
    }

    /// The bus that suits the input.
    fn format<P: Processor>(&self, reader: Option<&Reader>) -> Result<AudioConfig> {
        let name = P::Params::KEY;
        let buses = P::LAYOUTS
            .iter()
            .map(|layout| AudioConfig::of(layout, self.setup.sample_rate_hz().into()));
        let first = buses.clone().next().context("the plugin has no bus")?;
        let (Some(reader), Some(path)) = (reader, &self.input) else { return Ok(first) };
        let (channels, rate_hz, file) =
            (reader.header().channels, reader.header().sample_rate_hz, path.display());
        ensure!(first.inputs > 0, "{name} takes no input file");
        ensure!(
            self.setup.rate.is_none_or(|rate| rate == rate_hz),
            "{file}: its rate is {rate_hz} Hz, which --rate cannot change"
        );
        // A plugin whose channels pass straight through may use any bus. Another keeps its outputs.
        let passes_through = first.inputs == first.outputs;
        let buses = buses.filter(|bus| {
            passes_through || bus.inputs <= first.inputs && bus.outputs == first.outputs
        });
        let Some(bus) = buses
            .clone()
            .filter(|bus| bus.inputs >= channels)
            .min_by_key(|bus| (bus.inputs, bus.outputs))
        else {
            bail!(
                "{file}: it has {channels} channels, and {name} takes at most {}",
                buses.map(|bus| bus.inputs).max().unwrap_or(0)
            );
        };
        // Where channels pass straight through, there is no need to write the unused ones.
        let outputs = if passes_through { channels } else { bus.outputs };
        Ok(AudioConfig { sample_rate_hz: rate_hz.into(), inputs: bus.inputs.min(outputs), outputs })
    }
}
