//! The knock of the hammer itself: a burst of band-passed noise.

use std::f64::consts::PI;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::blow::Blow;
use super::steady::{SILENCE_AMPLITUDE, Sides};
use crate::filters::{Svf, SvfState};

/// The RMS level at which the reference blow's burst starts at full strength: 12 dB above its tone.
const FULL_RMS: f64 = 0.1;

/// It falls by 60 dB in 55 ms, so it is heard as part of the attack, and not as a hiss.
const TIME_CONSTANT_S: f64 = 0.008;

/// The band's 1/Q. At 2 it is over two octaves wide, and has no pitch.
const DAMPING: f64 = 2.0;

/// The limits of the band's centre: from a thud to a tick.
const MIN_CENTRE_HZ: f64 = 200.0;
const MAX_CENTRE_HZ: f64 = 8000.0;

/// The variance of noise that is uniform within ±1.
const UNIFORM_VARIANCE: f64 = 1.0 / 3.0;

#[derive(Clone)]
pub struct StrikeNoise {
    sample_rate_hz: f64,
    random: SplitMix64,
    filter: Svf,
    states: [SvfState; 2],
    amplitude: f64,
    decay_per_frame: f64,
    remaining_frames: usize,
}

impl StrikeNoise {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            random: SplitMix64::seed_from_u64(0),
            filter: Svf::default(),
            states: [SvfState::AT_REST; 2],
            amplitude: 0.0,
            decay_per_frame: (-1.0 / (TIME_CONSTANT_S * sample_rate_hz)).exp(),
            remaining_frames: 0,
        }
    }

    pub fn remaining_frames(&self) -> usize {
        self.remaining_frames
    }

    pub fn stop(&mut self) {
        self.remaining_frames = 0;
    }

    /// Starts the burst of a `blow` with an `amount` from 0 to 1. Its band is at the hammer's
    /// bandwidth, and moves down as the contact grows longer.
    pub fn start(&mut self, amount: f64, blow: &Blow, bandwidth_hz: f64) {
        // The square gives the quiet half of the range more of the control's travel.
        let rms = FULL_RMS * amount * amount * blow.speed();
        if rms <= SILENCE_AMPLITUDE {
            return;
        }
        let centre_hz =
            (bandwidth_hz / blow.relative_contact()).clamp(MIN_CENTRE_HZ, MAX_CENTRE_HZ);
        let g = Svf::prewarp(centre_hz, self.sample_rate_hz);
        self.filter = Svf::new(g, DAMPING, [0.0, DAMPING, 0.0]);
        self.states = [SvfState::AT_REST; 2];
        self.random = SplitMix64::seed_from_u64(blow.seed);

        // The band passes as much noise as a brick wall that is π/2·centre/Q wide. Two sides add.
        let passed_fraction = PI * centre_hz * DAMPING / self.sample_rate_hz;
        self.amplitude = rms / (2.0 * UNIFORM_VARIANCE * passed_fraction).sqrt();
        let duration_s = TIME_CONSTANT_S * (rms / SILENCE_AMPLITUDE).ln();
        self.remaining_frames = (duration_s * self.sample_rate_hz) as usize;
    }

    /// Adds the next `frames`, with other noise on each side.
    pub fn add_to(&mut self, sides: &mut Sides, frames: usize) {
        let frames = frames.min(self.remaining_frames);
        for frame in 0..frames {
            for (side, state) in sides.iter_mut().zip(&mut self.states) {
                let white = self.random.next_u64() as i64 as f64 / i64::MAX as f64;
                side[frame] += self.filter.process(state, self.amplitude * white) as f32;
            }
            self.amplitude *= self.decay_per_frame;
        }
        self.remaining_frames -= frames;
    }
}
