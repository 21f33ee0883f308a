//! Reverberation, played as plane waves from all around (the paper's section 4).

use std::f64::consts::TAU;

use fearless_simd::Simd;

use super::outlet::Tap;
use super::source::Place;
use super::voice::Voice;
use super::{Array, Point, Setup, Wavefront, direction};
use crate::control::{CHUNK, Silence};
use crate::math::is_silent;
use crate::reverb::{FdnSettings, MAX_DIRECTIONS, Reverb};

pub struct Room {
    reverb: Reverb,
    /// One plane wave for each of its outputs, and how long that has been silent.
    waves: Vec<(Voice, Silence)>,
    /// How long a wave's filters and delays last.
    memory_frames: usize,
}

impl Room {
    /// A room that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, setup: &Setup) -> Self {
        let reverb = Reverb::new(sample_rate_hz, setup.room.as_ref());
        let waves: Vec<_> = (0..reverb.directions())
            .map(|_| (Voice::new(sample_rate_hz, &setup.array), Silence::FOREVER))
            .collect();
        let memory_frames = waves.first().map_or(0, |wave| wave.0.tail_frames());
        Self { reverb, waves, memory_frames }
    }

    pub fn reset(&mut self, hall: FdnSettings) {
        self.reverb.reset(hall);
        for (index, (voice, silence)) in self.waves.iter_mut().enumerate() {
            *silence = Silence::FOREVER;
            voice.start(Place {
                position_m: direction(TAU * self.reverb.turns(index)),
                wavefront: Wavefront::Plane,
                beam: Point::zeros(),
                gain: 1.0,
                send: 0.0,
                rolloff_db: 0.0,
                doppler: false,
            });
        }
    }

    pub fn set(&mut self, hall: FdnSettings) {
        self.reverb.set(hall);
    }

    /// How long it lasts once its input stops, if it is `fed` or still rings.
    pub fn tail_frames(&self, fed: bool) -> usize {
        if fed || self.reverb.rings() { self.reverb.tail_frames() + self.memory_frames } else { 0 }
    }

    /// Adds the reverberation of up to a chunk of `input` to each tap.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, array: &Array, input: &[f32], taps: &mut [Tap]) {
        let is_still = |wave: &(Voice, Silence)| wave.1.has_lasted(self.memory_frames);
        if is_silent(input) && self.reverb.rests() && self.waves.iter().all(is_still) {
            return;
        }
        let (frames, mut outputs) = (input.len(), [[0.0; CHUNK]; MAX_DIRECTIONS]);
        self.reverb.process(input, &mut outputs);
        for ((voice, silence), output) in self.waves.iter_mut().zip(&mut outputs) {
            if !silence.outlasts(is_silent(output), frames, self.memory_frames) {
                voice.play(simd, array, output, frames, taps);
            }
        }
    }
}
