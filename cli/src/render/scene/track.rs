//! A scene's sounds on its time line, as the inputs of Field.

use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_2;
use std::path::Path;

use anyhow::Result;
use tierce_io::audio::Reader;
use tierce_io::scene::Sound;

use crate::conversion::{Conversion, Converter};
use crate::progress::Progress;
use crate::render::player::{BLOCK_FRAMES, Input};

/// A sound that is stopped before its own end fades for at least this long. An empirical choice:
/// enough to avoid a click, and too short to be heard as a fade.
const MIN_STOP_FADE_S: f64 = 0.01;

/// The end of a loop that nothing has stopped.
const ENDLESS: usize = usize::MAX;

/// One sound, in mono and at the scene's sample rate.
pub struct Track {
    conversion: Conversion,
    looped: bool,
    rate_hz: f64,
    /// Open only while the sound plays, so that a large scene holds few files at a time.
    converter: Option<Converter>,
    /// Samples that are converted but not yet played.
    buffered: VecDeque<f32>,
    /// The scene's frame at which it starts.
    start: usize,
    /// The scene's frame after its last, or [`ENDLESS`].
    end: usize,
    fade_in_frames: f64,
    fade_out_frames: f64,
}

impl Track {
    /// Reads the file through, so that its length is known and a fault in it shows at once.
    pub fn open(sound: &Sound, path: &Path, rate_hz: u32, progress: &Progress) -> Result<Self> {
        let file_rate_hz = Reader::open(path)?.header().sample_rate_hz;
        let file_frames = Conversion::mono(path, file_rate_hz).count_frames(progress)?;
        let mut conversion = Conversion::mono(path, rate_hz);
        if sound.remove_dc {
            conversion.remove_dc(progress)?;
        }
        if sound.normalize {
            conversion.normalize(progress)?;
        }

        let rate_hz = f64::from(rate_hz);
        let start = (sound.start_s * rate_hz).round() as usize;
        let frames = (file_frames as f64 * rate_hz / f64::from(file_rate_hz)).round() as usize;
        let mut track = Self {
            conversion,
            looped: sound.looped,
            rate_hz,
            converter: None,
            buffered: VecDeque::new(),
            start,
            end: if sound.looped { ENDLESS } else { start + frames },
            fade_in_frames: sound.fade_s * rate_hz,
            fade_out_frames: sound.fade_s * rate_hz,
        };
        if let Some(end_s) = sound.end_s {
            track.stop_at((end_s * rate_hz).round() as usize);
        }
        Ok(track)
    }

    /// The scene's frame after its last, unless it loops for ever.
    pub fn end_frame(&self) -> Option<usize> {
        (self.end != ENDLESS).then_some(self.end)
    }

    /// Has it fade out and stop at the frame `end`, if it would play beyond that.
    fn stop_at(&mut self, end: usize) {
        if end < self.end {
            self.end = end;
            self.fade_out_frames = self.fade_out_frames.max(MIN_STOP_FADE_S * self.rate_hz);
        }
    }

    /// Writes its samples into the silent `block` that begins at the scene's frame `block_start`.
    fn read(&mut self, block_start: usize, block: &mut [f32]) -> Result<()> {
        let playing = self.start.max(block_start)..self.end.min(block_start + block.len());
        if playing.is_empty() {
            self.converter = None;
            return Ok(());
        }
        self.fill_buffer(playing.len())?;
        let samples = self.buffered.drain(..playing.len());
        for (frame, sample) in playing.zip(samples) {
            let fade_in = fade_gain(frame - self.start, self.fade_in_frames);
            let fade_out = fade_gain(self.end - 1 - frame, self.fade_out_frames);
            block[frame - block_start] = sample * fade_in * fade_out;
        }
        Ok(())
    }

    /// Buffers at least so many `frames`, with silence after the file's end.
    fn fill_buffer(&mut self, frames: usize) -> Result<()> {
        let converter = match &mut self.converter {
            Some(converter) => converter,
            None => self.converter.insert(Converter::open(self.conversion.clone(), self.looped)?),
        };
        while self.buffered.len() < frames {
            match converter.read()? {
                Some(channels) => self.buffered.extend(&channels[0]),
                None => self.buffered.resize(frames, 0.0),
            }
        }
        Ok(())
    }
}

/// sin²(π/2 · n / N) at n frames from the silent end of a fade of N frames, and 1 beyond the fade.
fn fade_gain(frames_from_silence: usize, fade_frames: f64) -> f32 {
    let frames = frames_from_silence as f64;
    if frames < fade_frames { (FRAC_PI_2 * frames / fade_frames).sin().powi(2) as f32 } else { 1.0 }
}

/// The tracks of one instance of Field, one on each input.
pub struct TrackInputs {
    tracks: Vec<Track>,
    block_start: usize,
    scene_frames: usize,
}

impl TrackInputs {
    pub fn new(scene_frames: usize) -> Self {
        Self { tracks: Vec::new(), block_start: 0, scene_frames }
    }

    /// Puts a track on the next input. It stops with the scene at the latest.
    pub fn add(&mut self, mut track: Track) {
        track.stop_at(self.scene_frames);
        self.tracks.push(track);
    }
}

impl Input for TrackInputs {
    fn read(&mut self, channels: &mut [Vec<f32>], _: &Progress) -> Result<usize> {
        for (track, channel) in self.tracks.iter_mut().zip(channels) {
            track.read(self.block_start, channel)?;
        }
        let frames = (self.scene_frames - self.block_start).min(BLOCK_FRAMES);
        self.block_start += frames;
        Ok(frames)
    }
}
