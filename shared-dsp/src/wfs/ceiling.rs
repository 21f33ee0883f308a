//! A limiter that protects speakers. All channels get one gain, so the wavefront keeps its shape.
//!
//! It does not look ahead, which would add latency. So the first peak of an overload is flattened,
//! and after that the gain is steady.

use crate::control::{CHUNK_FRAMES, PeakHold, Smoother};
use crate::math::saturate;
use crate::{Block, db_to_gain};

/// A ceiling of this many dBFS stands for none. It moves there smoothly before the limiter stops.
const NO_CEILING_DB: f64 = 40.0;

/// Peaks up to 1 dB below the ceiling pass unchanged.
const KNEE_FRACTION: f64 = 0.89;

/// The gain recovers by 8.7 dB in this time: slowly enough not to pump between drum beats.
const RELEASE_S: f64 = 0.3;

/// The ceiling moves in decibels, over up to 80 of them, so it takes four times as long as a gain.
const CEILING_TIME_CONSTANT_S: f64 = 0.012;
const CEILING_TOLERANCE_DB: f64 = 1e-6;

/// The limiter.
pub struct Ceiling {
    level_db: Smoother,
    peak: PeakHold,
    fall_per_frame: f64,
}

impl Ceiling {
    /// One that is off.
    pub fn new(sample_rate_hz: f64) -> Self {
        let mut level_db =
            Smoother::new(sample_rate_hz, CEILING_TIME_CONSTANT_S, CEILING_TOLERANCE_DB);
        level_db.snap(NO_CEILING_DB);
        let fall_per_frame = (-1.0 / (RELEASE_S * sample_rate_hz)).exp();
        Self { level_db, peak: PeakHold::new(sample_rate_hz), fall_per_frame }
    }

    /// Forgets the past, and takes a ceiling in dBFS, or none, at once.
    pub fn reset(&mut self, level_db: Option<f64>) {
        self.level_db.snap(level_db.unwrap_or(NO_CEILING_DB));
        self.peak.clear();
    }

    /// Moves smoothly to one.
    pub fn set(&mut self, level_db: Option<f64>) {
        if self.is_off() {
            self.peak.clear();
        }
        self.level_db.set(level_db.unwrap_or(NO_CEILING_DB));
    }

    fn is_off(&self) -> bool {
        self.level_db.is_settled_at(NO_CEILING_DB)
    }

    /// Limits `block` in place.
    pub fn process(&mut self, mut block: Block) {
        while block.frames() > 0 && !self.is_off() {
            let mut chunk = block.take(CHUNK_FRAMES);
            let magnitudes = &mut [0.0_f32; CHUNK_FRAMES][..chunk.frames()];
            for samples in chunk.iter_mut() {
                for (magnitude, sample) in magnitudes.iter_mut().zip(samples) {
                    *magnitude = magnitude.max(sample.abs());
                }
            }
            let gains = self.gains_for(magnitudes);
            for samples in chunk.iter_mut() {
                for (sample, gain) in samples.iter_mut().zip(gains) {
                    *sample *= gain;
                }
            }
        }
    }

    /// gain = saturate(peak)/peak
    fn gains_for(&mut self, magnitudes: &[f32]) -> [f32; CHUNK_FRAMES] {
        let mut gains = [1.0; CHUNK_FRAMES];
        let mut ceiling = db_to_gain(self.level_db.value());
        for (gain, &magnitude) in gains.iter_mut().zip(magnitudes) {
            if self.level_db.is_smoothing() {
                ceiling = db_to_gain(self.level_db.step());
            }
            let knee = KNEE_FRACTION * ceiling;
            let peak = self.peak.step(magnitude.into(), self.fall_per_frame);
            if peak > knee {
                // Rounded down, so that no sample passes the ceiling by its last bit.
                *gain = ((saturate(peak, [knee, ceiling]) / peak) as f32).next_down();
            }
        }
        gains
    }
}
