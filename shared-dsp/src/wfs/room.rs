//! Reverberation, played as plane waves from all around (the paper's section 4).

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::Simd;

use super::array::Array;
use super::bus::SpeakerBus;
use super::drive::Timing;
use super::setup::Setup;
use super::target::SourceTarget;
use super::voice::{Tables, Voice};
use crate::control::{CHUNK_FRAMES, SilenceCounter};
use crate::geometry::direction;
use crate::math::is_silent;
use crate::reverb::{FdnSettings, MAX_DIRECTIONS, Reverb};

/// Plays one output of the reverberator.
struct PlaneWave {
    voice: Voice,
    silence: SilenceCounter,
}

pub struct Room {
    reverb: Reverb,
    waves: Vec<PlaneWave>,
    /// How long a wave's filters and delays last.
    wave_tail_frames: usize,
}

impl Room {
    /// A room that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, setup: &Setup, timing: Timing, tables: &Arc<Tables>) -> Self {
        let reverb = Reverb::new(sample_rate_hz, setup.room.as_ref());
        let waves: Vec<PlaneWave> = (0..reverb.directions())
            .map(|_| PlaneWave {
                voice: Voice::new(sample_rate_hz, &setup.array, timing, tables),
                silence: SilenceCounter::FOREVER,
            })
            .collect();
        let wave_tail_frames = waves.first().map_or(0, |wave| wave.voice.tail_frames());
        Self { reverb, waves, wave_tail_frames }
    }

    pub fn reset(&mut self, settings: FdnSettings) {
        self.reverb.reset(settings);
        for (output, wave) in self.waves.iter_mut().enumerate() {
            let azimuth_radians = TAU * self.reverb.azimuth_turns(output);
            wave.voice.clear();
            wave.voice.start(SourceTarget::plane_wave(direction(azimuth_radians)), None);
            wave.silence = SilenceCounter::FOREVER;
        }
    }

    pub fn set(&mut self, settings: FdnSettings) {
        self.reverb.set(settings);
    }

    /// How long it lasts once its input stops: not at all, unless it `is_fed` or still sounds.
    pub fn tail_frames(&self, is_fed: bool) -> usize {
        if is_fed || self.reverb.has_tail() {
            self.reverb.tail_frames() + self.wave_tail_frames
        } else {
            0
        }
    }

    /// Adds the reverberation of up to a chunk of `input` to each bus.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        input: &[f32],
        buses: &mut [SpeakerBus],
    ) {
        let has_ended = |wave: &PlaneWave| wave.silence.has_lasted(self.wave_tail_frames);
        if is_silent(input) && self.reverb.is_idle() && self.waves.iter().all(has_ended) {
            return;
        }
        let frames = input.len();
        let mut outputs = [[0.0; CHUNK_FRAMES]; MAX_DIRECTIONS];
        self.reverb.process(input, &mut outputs);
        for (wave, output) in self.waves.iter_mut().zip(&mut outputs) {
            let is_idle =
                wave.silence.update_and_is_idle(is_silent(output), frames, self.wave_tail_frames);
            if !is_idle {
                wave.voice.play(simd, array, output, frames, buses);
            }
        }
    }
}
