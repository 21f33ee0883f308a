//! `tierce render field --scene`.
//!
//! Field is linear, so the sounds are dealt out to several instances, which play side by side.

use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_2;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use clap::Parser;
use tierce_dsp::wfs::{MAX_SOURCES, Wavefront};
use tierce_field::{Field, Params};
use tierce_io::audio::Reader;
use tierce_io::scene::{Origin, Scene, Sound};
use tierce_plugin::{AudioConfig, ParamStore, Processor};

use super::Arguments;
use super::player::{Input, Player};
use super::recorder::Recorder;
use crate::automation::Envelope;
use crate::setup::{check, load, set, spare_file};
use crate::stream::{BLOCK_FRAMES, Conversion, Converter, Progress, spare};

/// A sound that is stopped before its own end fades for at least this long.
const SHORTEST_FADE_S: f64 = 0.01;

/// The arguments of a sound that is rendered.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Recipe {
    #[command(flatten)]
    arguments: Arguments,
}

pub fn render(arguments: &Arguments, path: &Path) -> Result<()> {
    let scene = Scene::read(path)?;
    let at = |line: usize| format!("{}: line {line}", path.display());
    let rate_hz = arguments.setup.rate.or(scene.sample_rate_hz).unwrap_or(48_000);
    let output = &arguments.target.output;
    for (line, (kind, file)) in &scene.files {
        spare_file(kind, file, output).with_context(|| at(*line))?;
    }
    let mut progress = Progress::new(None, output)?;
    let (folder, count) = (tempfile::tempdir()?, scene.sounds.len());

    // Everything that can be wrong is tried before anything is rendered.
    let instances = count.div_ceil(MAX_SOURCES).max(count.min(2));
    let (mut players, mut channels, mut latency_frames) = (Vec::new(), 0, 0);
    for first in 0..instances {
        let mut shell = arguments.setup.plugin_with::<Field>(|panel| {
            for (line, (kind, file)) in &scene.files {
                load(panel, kind, file).with_context(|| at(*line))?;
            }
            for (line, (name, text)) in &scene.settings {
                set(panel, name, text).with_context(|| at(*line))?;
            }
            Ok(())
        })?;
        let mut envelopes = arguments.envelopes(shell.store())?;
        if first == 0 {
            progress.warn(overruled(shell.store()));
        }
        envelopes.extend(place(shell.store(), scene.sounds[first..].iter().step_by(instances))?);
        channels = Field::outputs(&shell.store().own).unwrap_or_default();
        let format = AudioConfig {
            sample_rate_hz: rate_hz.into(),
            inputs: MAX_SOURCES,
            outputs: channels.max(MAX_SOURCES),
        };
        latency_frames = shell.start(format);
        check(shell.store())?;
        players.push(Player { shell, format, envelopes, events: VecDeque::new(), input: None });
    }
    let mut origins = Vec::new();
    for (index, Sound { origin: (line, origin), .. }) in scene.sounds.iter().enumerate() {
        let made = folder.path().join(format!("{index}.wav"));
        origins.push(try_origin(origin, made, output).with_context(|| at(*line))?);
    }
    let given_s = scene.length_s.or(arguments.seconds);
    let never_ends = |sound: &Sound| sound.looped && sound.end_s.is_none() && sound.path.len() == 1;
    ensure!(
        given_s.is_some() || !scene.sounds.iter().all(never_ends),
        "{}: every sound loops, so the scene needs a length",
        at(1)
    );

    let mut tracks = Vec::new();
    for (sound, (file, recipe)) in scene.sounds.iter().zip(origins) {
        let track = recipe
            .map_or(Ok(()), |recipe| crate::run_on(&recipe.setup.plugin, &recipe))
            .and_then(|()| Track::open(sound, &file, rate_hz, &mut progress));
        tracks.push(track.with_context(|| at(sound.origin.0))?);
    }
    let frames = |time_s: f64| (time_s * f64::from(rate_hz)).round() as usize;
    let last = |(track, sound): (&Track, &Sound)| match track.end {
        usize::MAX => frames(sound.path[sound.path.len() - 1][0]),
        end => end,
    };
    let length =
        given_s.map(frames).or(tracks.iter().zip(&scene.sounds).map(last).max()).unwrap_or(0);
    progress.reach(0, Some(length))?;
    let mut mixes: Vec<Mix> =
        (0..instances).map(|_| Mix { tracks: Vec::new(), start: 0, length }).collect();
    for (index, mut track) in tracks.into_iter().enumerate() {
        track.stop_at(length, rate_hz);
        mixes[index % instances].tracks.push(track);
    }
    players.iter_mut().zip(mixes).for_each(|(player, mix)| player.input = Some(Box::new(mix)));
    Recorder { arguments, sample_rate_hz: rate_hz.into(), channels, latency_frames, progress }
        .record(players)
}

/// A sound's file, which opens; or else how to render it to `made`.
fn try_origin(
    origin: &Origin,
    made: PathBuf,
    output: &Path,
) -> Result<(PathBuf, Option<Arguments>)> {
    match origin {
        Origin::File(file) => {
            Reader::open(file)?;
            spare(file, output)?;
            Ok((file.clone(), None))
        }
        Origin::Render(words) => {
            let words = words
                .iter()
                .map(std::ffi::OsString::from)
                .chain(["-o".into(), made.clone().into()]);
            let Recipe { arguments } = Recipe::try_parse_from(words).map_err(|error| {
                anyhow!(
                    "{}",
                    error
                        .to_string()
                        .lines()
                        .next()
                        .unwrap_or_default()
                        .trim_start_matches("error: ")
                )
            })?;
            ensure!(arguments.scene.is_none(), "a scene cannot render another");
            arguments.spare_inputs(output)?;
            crate::run_on(&arguments.setup.plugin, &arguments.setup)?;
            Ok((made, Some(arguments)))
        }
    }
}

/// A warning if something is set that [`place`] will replace.
fn overruled(panel: &ParamStore<Params>) -> Option<String> {
    let is_placed = |name: &str| {
        name.starts_with("Source ")
            && [" X", " Y", " Type", " Gain", " Send"].iter().any(|end| name.ends_with(end))
    };
    let mut controls = panel.all_params().iter();
    let set = controls.find(|own| is_placed(own.name()) && own.value() != own.default_value())?;
    Some(format!("{} has no effect in a scene, where each sound has its own", set.name()))
}

/// Makes a source of each sound, and returns the envelopes that move them.
fn place<'a>(
    panel: &ParamStore<Params>,
    sounds: impl Iterator<Item = &'a Sound>,
) -> Result<Vec<Envelope>> {
    let mut envelopes = Vec::new();
    set(panel, "Input", "Separate")?;
    for (number, sound) in (1_u8..).zip(sounds) {
        let control = |name: &str| panel.find_param(&format!("Source {number} {name}"));
        panel.find_param("Sources")?.set_as_host(number.into());
        control("Type")?.set_as_host((sound.wavefront == Wavefront::Plane).into());
        control("Gain")?.set_as_host(sound.gain_db);
        control("Send")?.set_as_host(sound.send_percent);
        for (axis, name) in [(1, "X"), (2, "Y")] {
            envelopes.push(Envelope::new(
                control(name)?,
                sound.path.iter().map(|point| (point[0], point[axis])),
            ));
        }
    }
    Ok(envelopes)
}

/// One sound on the scene's time line, in frames.
struct Track {
    conversion: Conversion,
    looped: bool,
    /// It is open only while it plays.
    converter: Option<Converter>,
    waiting: VecDeque<f32>,
    start: usize,
    end: usize,
    /// The lengths of its fade in and its fade out.
    fades: [f64; 2],
}

impl Track {
    /// Reads the file through, so that its length is known and a fault in it shows now.
    fn open(sound: &Sound, file: &Path, rate_hz: u32, progress: &mut Progress) -> Result<Self> {
        let (header, rate) = (Reader::open(file)?.header(), f64::from(rate_hz));
        let plain = Conversion::new(file, header.sample_rate_hz, true);
        let (frames, cut_short) = Converter::open(plain, false)?.stream(progress, |_| Ok(()))?;
        ensure!(frames > 0, "{}: it is empty", file.display());
        progress.warn(cut_short);
        let mut conversion = Conversion::new(file, rate_hz, true);
        conversion.prepare(sound.remove_dc, sound.normalize, progress)?;
        let start = (sound.start_s * rate).round() as usize;
        let length = (frames as f64 * rate / f64::from(header.sample_rate_hz)).round() as usize;
        let mut track = Self {
            conversion,
            looped: sound.looped,
            converter: None,
            waiting: VecDeque::new(),
            start,
            end: if sound.looped { usize::MAX } else { start + length },
            fades: [sound.fade_s * rate; 2],
        };
        sound
            .end_s
            .iter()
            .for_each(|end_s| track.stop_at((end_s * rate).round() as usize, rate_hz));
        Ok(track)
    }

    fn stop_at(&mut self, end: usize, rate_hz: u32) {
        if end < self.end {
            (self.end, self.fades[1]) =
                (end, self.fades[1].max(SHORTEST_FADE_S * f64::from(rate_hz)));
        }
    }

    /// Writes its part of the block that begins at frame `first`.
    fn read(&mut self, first: usize, block: &mut [f32]) -> Result<()> {
        let span = self.start.max(first)..self.end.min(first + block.len());
        if span.is_empty() {
            self.converter = None;
            return Ok(());
        }
        let converter = match &mut self.converter {
            Some(converter) => converter,
            closed => closed.insert(Converter::open(self.conversion.clone(), self.looped)?),
        };
        while self.waiting.len() < span.len() {
            match converter.read()? {
                Some(channels) => self.waiting.extend(&channels[0]),
                None => self.waiting.resize(span.len(), 0.0),
            }
        }
        for (frame, sample) in span.clone().zip(self.waiting.drain(..span.len())) {
            let fade = |frames: usize, length: f64| match frames as f64 {
                frames if frames < length => (FRAC_PI_2 * frames / length).sin().powi(2) as f32,
                _ => 1.0,
            };
            block[frame - first] = sample
                * fade(frame - self.start, self.fades[0])
                * fade(self.end - 1 - frame, self.fades[1]);
        }
        Ok(())
    }
}

/// The tracks of one instance, one on each input.
struct Mix {
    tracks: Vec<Track>,
    start: usize,
    length: usize,
}

impl Input for Mix {
    fn read(&mut self, channels: &mut [Vec<f32>], _: &Progress) -> Result<usize> {
        for (track, channel) in self.tracks.iter_mut().zip(channels) {
            track.read(self.start, channel)?;
        }
        let frames = (self.length - self.start).min(BLOCK_FRAMES);
        self.start += frames;
        Ok(frames)
    }
}
