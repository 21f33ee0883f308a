//! `--scene`.
//!
//! ```text
//! a sound's origin ─► SoundFile ─► Track ─► an input of a Field instance
//! its path, gain and type ────────────────► that input's source
//! ```
//!
//! Field is linear, so the sounds are dealt out to several instances, which are summed.

mod sound_file;
mod sources;
mod track;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use tierce_dsp::wfs::{Ceiling, MAX_SOURCES};
use tierce_field::Field;
use tierce_io::adm;
use tierce_io::scene::{Scene, Sound, SourceSettings};
use tierce_plugin::{AudioConfig, OutputKind, ParamStore, Parameters, PluginWrapper, Processor};

use super::arguments::Piece;
use super::automation::Envelope;
use super::ensemble::{Destination, Ensemble, Keyboard};
use super::player::Player;
use crate::notes::Score;
use crate::overwrite::protect_plugin_file;
use crate::plugin_options::DEFAULT_RATE_HZ;
use crate::plugins;
use crate::progress::Progress;
use crate::store::{ensure_playable, load_file, param_by_id, set_typed};
use sound_file::SoundFile;
use track::{Track, TrackInputs};

/// Even a small scene is spread over so many instances, and so threads, if it has the sounds.
const MIN_INSTANCES: usize = 2;

/// Each sound starts with a wander of its own, out of so many.
const SEEDS: usize = 100;

pub fn prepare(piece: &Piece, path: &Path, destination: Destination) -> Result<Ensemble> {
    let key = plugins::find_key(&piece.options.plugin)?;
    if let Some(output) = destination.file() {
        piece.protect_inputs(output)?;
    }
    ensure!(key == tierce_field::Params::KEY, "only field plays a scene");
    let notes = piece.notes.events(DEFAULT_RATE_HZ.into())?;
    ensure!(notes.is_empty(), "field plays no notes");

    let (scene, sources) = Scene::read_with_sources(path)?;
    let device_rate_hz = destination.live().map(|live| live.sample_rate_hz);
    let rate_hz =
        device_rate_hz.or(piece.options.rate).or(scene.sample_rate_hz).unwrap_or(DEFAULT_RATE_HZ);
    let job = SceneJob { piece, destination, path, scene, sources, rate_hz };
    job.protect_plugin_files()?;
    let temporary_folder = tempfile::tempdir()?;

    // Everything that can be wrong is tried before anything is rendered.
    let mut ensemble = job.start_instances(destination.progress(None)?)?;
    let sound_files = job.validate_sounds(temporary_folder.path())?;
    job.ensure_scene_ends()?;

    let tracks = job.open_tracks(&sound_files, &ensemble.progress)?;
    job.connect_tracks(tracks, &mut ensemble)?;
    ensemble.temporary_folder = Some(temporary_folder);
    Ok(ensemble)
}

/// A scene, and how it is to be played.
struct SceneJob<'a> {
    piece: &'a Piece,
    destination: Destination<'a>,
    /// The scene's file.
    path: &'a Path,
    scene: Scene,
    /// One for each sound.
    sources: Vec<SourceSettings>,
    rate_hz: u32,
}

impl SceneJob<'_> {
    /// The start of a message about a line of the scene's file.
    fn location(&self, line: usize) -> String {
        format!("{}: line {line}", self.path.display())
    }

    fn protect_plugin_files(&self) -> Result<()> {
        let Some(output) = self.destination.file() else { return Ok(()) };
        for (line, (kind, file)) in &self.scene.files {
            protect_plugin_file(kind, file, output).with_context(|| self.location(*line))?;
        }
        Ok(())
    }

    fn osc(&self) -> Option<adm::Settings> {
        self.destination.live()?.osc
    }

    fn instance_count(&self) -> usize {
        let sounds = self.scene.sounds.len();
        let least = if self.osc().is_some() { 1 } else { sounds.min(MIN_INSTANCES) };
        sounds.div_ceil(MAX_SOURCES).max(least)
    }

    /// The sounds are dealt out in turn. But OSC numbers an instance's sources in a row, and there
    /// object n must be sound n.
    fn instance_of(&self, sound: usize) -> usize {
        if self.osc().is_some() { sound / MAX_SOURCES } else { sound % self.instance_count() }
    }

    /// Starts enough instances for the sounds. They share their set-up, and so their outputs and latency.
    fn start_instances(&self, progress: Progress) -> Result<Ensemble> {
        let mut ensemble = Ensemble {
            players: Vec::new(),
            sample_rate_hz: self.rate_hz,
            channels: 0,
            kind: OutputKind::Plain,
            latency_frames: 0,
            ceiling: None,
            live_inputs: 0,
            keyboard: Keyboard::Unused,
            progress,
            temporary_folder: None,
        };
        for index in 0..self.instance_count() {
            let mut wrapper = self.instantiate_field()?;
            let store = wrapper.store().clone();
            let mut envelopes = self.piece.start_automation(&store)?;
            ensemble.ceiling = self.take_limiter(&store, &envelopes)?;
            if index == 0 {
                ensemble.progress.warn(sources::ignored_setting_warning(&store)?);
            }
            let own_sounds = Vec::from_iter(
                (0..self.sources.len()).filter(|&sound| self.instance_of(sound) == index),
            );
            envelopes.extend(sources::assign(
                &store,
                own_sounds.iter().map(|&sound| &self.scene.sounds[sound]),
            )?);
            for (source, &sound) in own_sounds.iter().enumerate() {
                self.set_source(&store, source, sound)?;
            }
            if let Some(settings) = self.osc() {
                let first_object = settings.first_object + own_sounds[0] as u16;
                store.own.listen_for_osc(adm::Settings { first_object, ..settings });
            }

            ensemble.channels =
                self.destination.channels(Field::outputs(&store.own).unwrap_or_default());
            ensemble.kind = Field::output_kind(&store.own);
            let config = AudioConfig {
                sample_rate_hz: self.rate_hz.into(),
                inputs: MAX_SOURCES,
                // Blocks are processed in place, so each input needs an output.
                outputs: ensemble.channels.max(MAX_SOURCES),
            };
            ensemble.latency_frames = wrapper.start(config);
            ensure_playable(&store)?;
            ensemble.players.push(Player {
                plugin: Box::new(wrapper),
                config,
                envelopes,
                score: Score::default(),
                loop_frames: None,
                input: None,
            });
        }
        Ok(ensemble)
    }

    /// Turns an instance's limiter off, and returns the same for the sum, which could pass its ceiling.
    fn take_limiter(
        &self,
        store: &ParamStore<tierce_field::Params>,
        envelopes: &[Envelope],
    ) -> Result<Option<Ceiling>> {
        let limiter = param_by_id(store, "limiter")?;
        let level = param_by_id(store, "ceiling")?;
        let is_moved =
            envelopes.iter().any(|envelope| envelope.moves(limiter) || envelope.moves(level));
        ensure!(!is_moved, "a scene's limiter cannot move; use --set");
        if !limiter.is_on() {
            return Ok(None);
        }
        limiter.set_as_host(0.0);
        let mut ceiling = Ceiling::new(self.rate_hz.into());
        ceiling.reset(Some(level.value()));
        Ok(Some(ceiling))
    }

    /// Gives the source at `index` the own settings of a `sound`.
    fn set_source(
        &self,
        store: &ParamStore<tierce_field::Params>,
        index: usize,
        sound: usize,
    ) -> Result<()> {
        let source = &self.sources[sound];
        let set = |name: &str, value: &str| {
            set_typed(store, &format!("Source {} {name}", index + 1), value)
        };
        set("Motion Seed", &(sound % SEEDS).to_string())?;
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
        self.piece.options.instantiate_with::<Field>(|store| {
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
            let sound_file = SoundFile::validate(origin, temporary_path, self.destination.file())
                .with_context(|| self.location(*line))?;
            sound_files.push(sound_file);
        }
        Ok(sound_files)
    }

    /// The length that the scene's file states, or else `--seconds`, which in a loop counts all passes.
    fn stated_length_s(&self) -> Option<f64> {
        self.scene.length_s.or(self.piece.seconds.filter(|_| !self.destination.is_looped()))
    }

    fn ensure_scene_ends(&self) -> Result<()> {
        let never_ends =
            |sound: &Sound| sound.looped && sound.end_s.is_none() && sound.path.len() == 1;
        ensure!(
            self.destination.is_looped()
                || self.stated_length_s().is_some()
                || !self.scene.sounds.iter().all(never_ends),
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

    /// Puts each track on the input of its sound's source.
    fn connect_tracks(&self, tracks: Vec<Track>, ensemble: &mut Ensemble) -> Result<()> {
        let is_looped = self.destination.is_looped();
        let mut length_frames = self.length_frames(&tracks);
        ensemble.progress.update(0, Some(length_frames))?;
        // All its sounds loop by themselves.
        if is_looped && length_frames == 0 {
            length_frames = usize::MAX;
        }
        let mut dealt = Vec::from_iter(ensemble.players.iter().map(|_| Vec::new()));
        for (sound, track) in tracks.into_iter().enumerate() {
            dealt[self.instance_of(sound)].push(track);
        }
        for (player, tracks) in ensemble.players.iter_mut().zip(dealt) {
            player.input = Some(Box::new(TrackInputs::new(tracks, length_frames, is_looped)));
            player.loop_frames = is_looped.then_some(length_frames);
        }
        Ok(())
    }
}
