//! A scene's sounds on its time line, as the inputs of Field.

use std::collections::VecDeque;
use std::f64::consts::FRAC_PI_2;
use std::path::Path;

use anyhow::Result;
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
        let frames = Conversion::frames_at(path, rate_hz, progress)?;
        let mut conversion = Conversion::mono(path, rate_hz);
        if sound.remove_dc {
            conversion.remove_dc(progress)?;
        }
        if sound.normalize {
            conversion.normalize(progress)?;
        }

        let rate_hz = f64::from(rate_hz);
        let start = (sound.start_s * rate_hz).round() as usize;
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

    /// Whether it loops from the scene's start for ever, and so plays on through the seam of a scene's loop.
    fn fills_scene(&self) -> bool {
        self.start == 0 && self.end == ENDLESS
    }

    fn rewind(&mut self) {
        self.converter = None;
        self.buffered.clear();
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
    /// Counted over all passes of a loop.
    frames_played: usize,
    scene_frames: usize,
    is_looped: bool,
}

impl TrackInputs {
    /// Each of the `tracks` stops with the scene at the latest, unless it fills one that `is_looped`.
    pub fn new(mut tracks: Vec<Track>, scene_frames: usize, is_looped: bool) -> Self {
        for track in tracks.iter_mut().filter(|track| !(is_looped && track.fills_scene())) {
            track.stop_at(scene_frames);
        }
        Self { tracks, frames_played: 0, scene_frames, is_looped }
    }
}

impl Input for TrackInputs {
    fn read(&mut self, channels: &mut [Vec<f32>], _: &Progress) -> Result<usize> {
        let mut filled = 0;
        while filled < BLOCK_FRAMES && (self.is_looped || self.frames_played < self.scene_frames) {
            let scene_frame = self.frames_played % self.scene_frames;
            let frames = (BLOCK_FRAMES - filled).min(self.scene_frames - scene_frame);
            for (track, channel) in self.tracks.iter_mut().zip(channels.iter_mut()) {
                let track_frame =
                    if track.fills_scene() { self.frames_played } else { scene_frame };
                if track_frame == 0 {
                    track.rewind();
                }
                track.read(track_frame, &mut channel[filled..filled + frames])?;
            }
            filled += frames;
            self.frames_played += frames;
        }
        Ok(filled)
    }
}
