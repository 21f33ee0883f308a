//! One source: its past, and the two voices between which it crossfades.

use fearless_simd::Simd;

use super::outlet::Tap;
use super::voice::Voice;
use super::{Array, MAX_DISTANCE_M, Point, Wavefront};
use crate::control::{CHUNK, Glide, Silence, Switch};
use crate::delay::DelayLine;
use crate::math::is_silent;

/// A longer step is a cut, such as a loop restarting, and flying it would be a siren.
const LONGEST_STEP_M: f64 = 1.0;

/// The time in which the lowest prefilter falls by 120 dB.
const PREFILTER_TAIL_S: f64 = 0.1;

/// What a source is asked to be.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub position_m: Point,
    pub wavefront: Wavefront,
    pub beam: Point,
    pub gain: f64,
    pub rolloff_db: f64,
    pub doppler: bool,
}

pub struct Renderer {
    sample_rate_hz: f64,
    frames_per_m: f64,
    place: Place,
    jumps: u32,
    switch: Switch<(u32, Wavefront, bool)>,
    voices: [Voice; 2],
    gain: Glide,
    line: DelayLine,
    /// How long a sample stays within the reach of any voice.
    memory_frames: usize,
    silence: Silence,
}

impl Renderer {
    /// A renderer that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, array: &Array, taps: &[Tap], place: Place) -> Self {
        let frames_per_m = sample_rate_hz / array.speed_m_per_s;
        let voices = [0, 1].map(|_| Voice::new(sample_rate_hz, array, taps));
        let memory_frames = (MAX_DISTANCE_M * frames_per_m + PREFILTER_TAIL_S * sample_rate_hz)
            as usize
            + voices[0].span_frames();
        Self {
            sample_rate_hz,
            frames_per_m,
            place,
            jumps: 0,
            switch: Switch::new(sample_rate_hz, (0, place.wavefront, place.doppler)),
            voices,
            gain: Glide::for_gain(sample_rate_hz),
            line: DelayLine::new(memory_frames),
            memory_frames,
            silence: Silence::FOREVER,
        }
    }

    pub fn reset(&mut self, array: &Array, place: Place) {
        (self.place, self.jumps, self.silence) = (place, 0, Silence::FOREVER);
        self.switch.snap((0, place.wavefront, place.doppler));
        self.gain.snap(place.gain);
        self.line.clear();
        self.voices[0].start(array, place);
    }

    pub fn set(&mut self, place: Place) {
        if (place.position_m - self.place.position_m).norm() > LONGEST_STEP_M + 1e-6 {
            self.jumps = self.jumps.wrapping_add(1);
        }
        self.place = place;
        self.gain.set(place.gain);
        self.switch.request((self.jumps, place.wavefront, place.doppler));
        if !self.switch.is_pending() {
            self.voices[self.switch.slot()].fly_to(place);
        }
    }

    pub fn latency_frames(&self) -> usize {
        self.voices[0].latency_frames()
    }

    pub fn tail_frames(&self) -> usize {
        (self.place.position_m.norm() * self.frames_per_m + PREFILTER_TAIL_S * self.sample_rate_hz)
            as usize
            + self.voices[0].span_frames()
    }

    /// Adds up to a chunk of `input` to each tap.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, array: &Array, input: &[f32], taps: &mut [Tap]) {
        let asleep = self.silence.outlasts(is_silent(input), input.len(), self.memory_frames);
        if !asleep {
            self.line.write(input);
        }
        let mut done = 0;
        while done < input.len() {
            if self.switch.start_due().is_some() {
                let voice = &mut self.voices[self.switch.slot()];
                voice.start(array, self.place);
                if !asleep {
                    voice.catch_up(simd, &self.line, input.len() - done);
                }
            }
            let (frames, slot, fading) = (
                self.switch.limit(input.len() - done),
                self.switch.slot(),
                self.switch.is_fading(),
            );
            let (mut gains, mut shares) = ([0.0; CHUNK], [1.0; CHUNK]);
            self.gain.fill(&mut gains[..frames]);
            if fading {
                self.switch.fill(&mut shares[..frames]);
            }
            let line = (!asleep).then_some((&self.line, input.len() - done - frames));
            for index in 0..=usize::from(fading) {
                let envelope: [f32; CHUNK] = std::array::from_fn(|n| {
                    gains[n] * if index == 0 { shares[n] } else { 1.0 - shares[n] }
                });
                self.voices[slot ^ index].process(
                    simd,
                    array,
                    line,
                    &envelope[..frames],
                    taps,
                    done,
                );
            }
            done += frames;
        }
    }
}
