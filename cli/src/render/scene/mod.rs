//! `tierce render field --scene`.
//!
//! ```text
//! a sound's origin ─► SoundFile ─► Track ─► an input of a Field instance ─► Recorder
//! its path, gain and type ────────────────► that input's source
//! ```
//!
//! Field is linear, so the sounds are dealt out in turn to several instances, which play in
//! parallel and are summed.

mod sound_file;
mod sources;
mod track;

use std::collections::VecDeque;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tierce_dsp::wfs::MAX_SOURCES;
use tierce_field::Field;
use tierce_io::scene::{Scene, Sound, SourceSettings};
use tierce_plugin::{AudioConfig, ParamStore, Parameters, PluginWrapper, Processor};

use super::arguments::Arguments;
use super::player::Player;
use super::recorder::Recorder;
use crate::overwrite::protect_plugin_file;
use crate::plugin_options::DEFAULT_RATE_HZ;
use crate::plugins;
use crate::progress::Progress;
use crate::store::{ensure_playable, load_file, set_typed};
use sound_file::SoundFile;
use track::{Track, TrackInputs};

/// Even a small scene is spread over so many instances, and so threads, if it has the sounds.
const MIN_INSTANCES: usize = 2;

pub fn render(arguments: &Arguments, path: &Path) -> Result<()> {
    let output = &arguments.wav.output;
    let key = plugins::find_key(&arguments.options.plugin)?;
    arguments.protect_inputs(output)?;
    ensure!(key == tierce_field::Params::KEY, "only field plays a scene");
    let notes = arguments.notes.events(DEFAULT_RATE_HZ.into())?;
    ensure!(notes.is_empty(), "field plays no notes");

    let (scene, sources) = Scene::read_with_sources(path)?;
    let rate_hz = arguments.options.rate.or(scene.sample_rate_hz).unwrap_or(DEFAULT_RATE_HZ);
    let job = SceneJob { arguments, path, scene, sources, rate_hz };
    job.protect_plugin_files()?;
    let progress = Progress::new(None, output)?;
    let temporary_folder = tempfile::tempdir()?;

    // Everything that can be wrong is tried before anything is rendered.
    let mut instances = job.start_instances(&progress)?;
    let sound_files = job.validate_sounds(temporary_folder.path())?;
    job.ensure_scene_ends()?;

    let tracks = job.open_tracks(&sound_files, &progress)?;
    let length_frames = job.length_frames(&tracks);
    progress.update(0, Some(length_frames))?;
    connect_tracks(&mut instances.players, tracks, length_frames);
    let recorder = Recorder {
        arguments,
        sample_rate_hz: rate_hz.into(),
        file_channels: instances.file_channels,
        latency_frames: instances.latency_frames,
        progress,
    };
    recorder.record(instances.players)
}

/// A scene, and how it is to be rendered.
struct SceneJob<'a> {
    arguments: &'a Arguments,
    /// The scene's file.
    path: &'a Path,
    scene: Scene,
    /// One for each sound.
    sources: Vec<SourceSettings>,
    rate_hz: u32,
}

/// The started instances of Field. They share their set-up, and so their outputs and latency.
#[derive(Default)]
struct Instances {
    players: Vec<Player<Field>>,
    file_channels: usize,
    latency_frames: usize,
}

impl SceneJob<'_> {
    /// The start of a message about a line of the scene's file.
    fn location(&self, line: usize) -> String {
        format!("{}: line {line}", self.path.display())
    }

    fn protect_plugin_files(&self) -> Result<()> {
        for (line, (kind, file)) in &self.scene.files {
            protect_plugin_file(kind, file, &self.arguments.wav.output)
                .with_context(|| self.location(*line))?;
        }
        Ok(())
    }

    /// Starts enough instances for the sounds. Sound n is a source of instance n mod their count.
    fn start_instances(&self, progress: &Progress) -> Result<Instances> {
        let sounds = &self.scene.sounds;
        let count = sounds.len().div_ceil(MAX_SOURCES).max(sounds.len().min(MIN_INSTANCES));
        let mut instances = Instances::default();
        for index in 0..count {
            let mut wrapper = self.instantiate_field()?;
            let store = wrapper.store();
            let mut envelopes = self.arguments.start_automation(store)?;
            if index == 0 {
                progress.warn(sources::ignored_setting_warning(store)?);
            }
            envelopes.extend(sources::assign(store, sounds[index..].iter().step_by(count))?);
            for (source, settings) in self.sources[index..].iter().step_by(count).enumerate() {
                self.set_source(store, source, settings)?;
            }

            instances.file_channels = Field::outputs(&store.own).unwrap_or_default();
            let config = AudioConfig {
                sample_rate_hz: self.rate_hz.into(),
                inputs: MAX_SOURCES,
                // Blocks are processed in place, so each input needs an output.
                outputs: instances.file_channels.max(MAX_SOURCES),
            };
            instances.latency_frames = wrapper.start(config);
            ensure_playable(wrapper.store())?;
            let player =
                Player { wrapper, config, envelopes, events: VecDeque::new(), input: None };
            instances.players.push(player);
        }
        Ok(instances)
    }

    /// Gives the source at `index` a sound's own settings.
    fn set_source(
        &self,
        store: &ParamStore<tierce_field::Params>,
        index: usize,
        source: &SourceSettings,
    ) -> Result<()> {
        let set = |name: &str, value: &str| {
            set_typed(store, &format!("Source {} {name}", index + 1), value)
        };
        if !source.points.is_empty() {
            store.own.set_path(index, &source.points);
            set("Motion", "Drawn")?;
            set("Motion Size", "1 m")?;
        }
        for (line, (name, value)) in &source.settings {
            ensure!(
                !["x", "y"].iter().any(|coordinate| name.eq_ignore_ascii_case(coordinate)),
                "{}: a sound's place is its position or its path",
                self.location(*line)
            );
            set(name, value).with_context(|| self.location(*line))?;
        }
        Ok(())
    }

    /// Field with the preset, then the scene's files and settings, then the command's own.
    fn instantiate_field(&self) -> Result<PluginWrapper<Field>> {
        self.arguments.options.instantiate_with::<Field>(|store| {
            for (line, (kind, file)) in &self.scene.files {
                load_file(store, kind, file).with_context(|| self.location(*line))?;
            }
            for (line, (name, value)) in &self.scene.settings {
                set_typed(store, name, value).with_context(|| self.location(*line))?;
            }
            Ok(())
        })
    }

    /// Each sound's file. One that has to be rendered first gets a name in `temporary_folder`.
    fn validate_sounds(&self, temporary_folder: &Path) -> Result<Vec<SoundFile>> {
        let mut sound_files = Vec::new();
        for (index, sound) in self.scene.sounds.iter().enumerate() {
            let (line, origin) = &sound.origin;
            let temporary_path = temporary_folder.join(format!("{index}.wav"));
            let sound_file =
                SoundFile::validate(origin, temporary_path, &self.arguments.wav.output)
                    .with_context(|| self.location(*line))?;
            sound_files.push(sound_file);
        }
        Ok(sound_files)
    }

    /// The length that the scene's file states, or else `--seconds`.
    fn stated_length_s(&self) -> Option<f64> {
        self.scene.length_s.or(self.arguments.seconds)
    }

    fn ensure_scene_ends(&self) -> Result<()> {
        let never_ends =
            |sound: &Sound| sound.looped && sound.end_s.is_none() && sound.path.len() == 1;
        ensure!(
            self.stated_length_s().is_some() || !self.scene.sounds.iter().all(never_ends),
            "{}: every sound loops, so the scene needs a length",
            self.location(1)
        );
        Ok(())
    }

    fn open_tracks(&self, sound_files: &[SoundFile], progress: &Progress) -> Result<Vec<Track>> {
        let mut tracks = Vec::new();
        for (sound, sound_file) in self.scene.sounds.iter().zip(sound_files) {
            let (line, _) = sound.origin;
            let location = || self.location(line);
            let path = sound_file.produce().with_context(location)?;
            tracks.push(Track::open(sound, path, self.rate_hz, progress).with_context(location)?);
        }
        Ok(tracks)
    }

    /// The stated length, or else the end of the last sound. An endless loop counts until it has
    /// reached the end of its path.
    fn length_frames(&self, tracks: &[Track]) -> usize {
        let to_frames = |time_s: f64| (time_s * f64::from(self.rate_hz)).round() as usize;
        if let Some(length_s) = self.stated_length_s() {
            return to_frames(length_s);
        }
        let mut length_frames = 0;
        for (track, sound) in tracks.iter().zip(&self.scene.sounds) {
            let [path_end_s, _x_m, _y_m] = sound.path[sound.path.len() - 1];
            let end_frame = track.end_frame().unwrap_or(to_frames(path_end_s));
            length_frames = length_frames.max(end_frame);
        }
        length_frames
    }
}

/// Deals the tracks out to the players' inputs, in the same turn as their sounds.
fn connect_tracks(players: &mut [Player<Field>], tracks: Vec<Track>, length_frames: usize) {
    let mut inputs: Vec<_> = players.iter().map(|_| TrackInputs::new(length_frames)).collect();
    for (index, track) in tracks.into_iter().enumerate() {
        inputs[index % players.len()].add(track);
    }
    for (player, input) in players.iter_mut().zip(inputs) {
        player.input = Some(Box::new(input));
    }
}
