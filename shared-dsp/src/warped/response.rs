//! A measured speaker's level over frequency.

use std::ops::RangeInclusive;

use super::filter::Filter;
use crate::gain_to_db;
use crate::math::log_spaced;
use crate::spectrum::{forward, smoothed_power};

/// A semitone. An empirical choice: it keeps a speaker's resonances, and evens out the fine notches
/// that move with the microphone.
const SMOOTHING_OCTAVES: f64 = 1.0 / 12.0;

const LOWEST_AUDIBLE_HZ: f64 = 20.0;
const HIGHEST_AUDIBLE_HZ: f64 = 20_000.0;
/// At low sample rates the audible band ends at this fraction of the rate, as 20 kHz does at 44.1 kHz.
const HIGHEST_CYCLES_PER_SAMPLE: f64 = 0.45;

/// The frequencies at which the audible band is sampled: four to a semitone, over ten octaves.
const AUDIBLE_POINTS: usize = 480;
/// Those over which an error is averaged: still over three to a semitone.
const ERROR_POINTS: usize = 400;

/// Only levels this near the highest count towards the reference level. An empirical choice, which
/// leaves out the octaves that a subwoofer or a small speaker does not play.
const REFERENCE_RANGE_DB: f64 = 20.0;

/// A speaker's band ends where it has fallen to half of its usual amplitude.
const BAND_EDGE_DB: f64 = -6.0;

/// A response that is nowhere above this is silent. No measurement is as low.
const SILENCE_DB: f64 = -200.0;
/// −300 dB, which is under [`SILENCE_DB`]. It keeps the level of no power at all finite.
const POWER_FLOOR: f64 = 1e-30;

/// The level of a speaker over frequency, smoothed to a twelfth of an octave.
pub struct Response {
    sample_rate_hz: f64,
    power_at_hz: Box<dyn Fn(f64) -> f64>,
    /// The speaker's usual level: the median of those within [`REFERENCE_RANGE_DB`] of the highest.
    reference_db: f64,
}

impl Response {
    /// The response with this impulse response, unless that is silent.
    pub fn new(impulse_response: &[f32], sample_rate_hz: f64) -> Option<Self> {
        // At least a second, so that the bins are at most 1 Hz apart.
        let length = impulse_response.len().max(sample_rate_hz as usize).next_power_of_two();
        let power_at_bin = smoothed_power(&forward(impulse_response, length), SMOOTHING_OCTAVES);
        let power_at_hz = Box::new(move |hz| power_at_bin(hz * length as f64 / sample_rate_hz));
        let absolute = Self { sample_rate_hz, power_at_hz, reference_db: 0.0 };
        let reference_db = absolute.usual_level_db()?;
        Some(Self { reference_db, ..absolute })
    }

    /// The median of the levels near the highest; `None` for silence.
    fn usual_level_db(&self) -> Option<f64> {
        let mut levels_db: Vec<f64> = self.audible_hz().map(|hz| self.level_db(hz)).collect();
        levels_db.sort_by(f64::total_cmp);
        let highest_db = *levels_db.last()?;
        if highest_db <= SILENCE_DB {
            return None;
        }
        levels_db.retain(|level_db| *level_db > highest_db - REFERENCE_RANGE_DB);
        levels_db.get(levels_db.len() / 2).copied()
    }

    fn audible_hz(&self) -> impl Iterator<Item = f64> + use<> {
        let highest_hz = HIGHEST_AUDIBLE_HZ.min(HIGHEST_CYCLES_PER_SAMPLE * self.sample_rate_hz);
        log_spaced(LOWEST_AUDIBLE_HZ, highest_hz, AUDIBLE_POINTS)
    }

    pub(super) fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz
    }

    /// The level at a frequency, relative to the speaker's usual one.
    pub fn level_db(&self, frequency_hz: f64) -> f64 {
        let power = (self.power_at_hz)(frequency_hz).max(POWER_FLOOR);
        0.5 * gain_to_db(power) - self.reference_db
    }

    /// The band that the speaker plays. Beyond it, a boost would only strain the speaker.
    pub fn band_hz(&self) -> RangeInclusive<f64> {
        let played_hz: Vec<f64> =
            self.audible_hz().filter(|&hz| self.level_db(hz) > BAND_EDGE_DB).collect();
        played_hz[0]..=played_hz[played_hz.len() - 1]
    }

    /// The RMS distance from flat over a band, on a logarithmic scale, with `filter` if one is given.
    pub fn error_db(&self, filter: Option<&Filter>, band_hz: RangeInclusive<f64>) -> f64 {
        let mut sum_of_squares = 0.0;
        for hz in log_spaced(*band_hz.start(), *band_hz.end(), ERROR_POINTS) {
            let gain = filter.map_or(1.0, |filter| filter.response(hz, self.sample_rate_hz).norm());
            sum_of_squares += (self.level_db(hz) + gain_to_db(gain)).powi(2);
        }
        (sum_of_squares / ERROR_POINTS as f64).sqrt()
    }
}
