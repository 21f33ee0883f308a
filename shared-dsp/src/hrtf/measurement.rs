//! From measured impulse responses to a delay and gains for any direction.

use std::f64::consts::TAU;
use std::ops::Range;

use super::response::{EarPair, EarResponse, MAX_DELAY_S, bin_frequency_hz};
use crate::Complex;
use crate::spectrum::{forward, inverse, minimum_phase, smoothed_power};

/// Short responses are padded to this, so that at 48 kHz their bins are finer than the table's.
const MIN_FFT_LENGTH: usize = 1024;

/// The delay is measured in the lower part of the spectrum, where ears compare times, but above
/// the bass that a measuring speaker lacks. The edges are empirical.
const DELAY_BAND_HZ: Range<f64> = 200.0..3000.0;

/// Delays are found to an eighth of a sample: 3 µs at 44.1 kHz, less than ears resolve.
const DELAY_OVERSAMPLING: usize = 8;

/// Gains are smoothed over a semitone, which is narrower than the ear's own critical bands.
const SMOOTHING_OCTAVES: f64 = 1.0 / 12.0;

/// Above this fraction of its sample rate a measurement shows its anti-aliasing filter, so the
/// gain there is held.
const USABLE_BANDWIDTH: f64 = 0.45;

/// The impulse responses from one direction.
#[derive(Clone, Debug)]
pub struct Measurement {
    /// Counter-clockwise from the front.
    pub azimuth_degrees: f64,
    /// At the left ear and the right.
    pub responses: [Vec<f32>; 2],
    /// Delays that were taken out of them.
    pub delays_s: [f64; 2],
}

struct MeasuredDirection {
    /// From 0 to 2π.
    azimuth_radians: f64,
    ears: EarPair,
}

/// A head's responses, in the directions in which it was measured.
pub struct MeasuredHead {
    /// In order of azimuth.
    directions: Vec<MeasuredDirection>,
    /// Taken to be the delay from the measuring speaker to the centre of the head.
    mean_delay_s: f64,
}

impl MeasuredHead {
    /// There must be at least one measurement.
    pub fn new(sample_rate_hz: f64, measurements: &[Measurement]) -> Self {
        let mut directions = Vec::new();
        for Measurement { azimuth_degrees, responses, delays_s } in measurements {
            directions.push(MeasuredDirection {
                azimuth_radians: azimuth_degrees.to_radians().rem_euclid(TAU),
                ears: [0, 1].map(|ear| analyse(&responses[ear], sample_rate_hz, delays_s[ear])),
            });
        }
        directions.sort_by(|a, b| a.azimuth_radians.total_cmp(&b.azimuth_radians));
        let ears = directions.iter().flat_map(|direction| &direction.ears);
        let total_delay_s: f64 = ears.map(|ear| ear.delay_s).sum();
        let mean_delay_s = total_delay_s / (2 * directions.len()) as f64;
        Self { directions, mean_delay_s }
    }

    /// Interpolates linearly between the measured directions on either side of an azimuth.
    pub fn both_ears(&self, azimuth_radians: f64) -> EarPair {
        let count = self.directions.len();
        let next = self.directions.partition_point(|next| next.azimuth_radians <= azimuth_radians);
        let from = &self.directions[(next + count - 1) % count];
        let to = &self.directions[next % count];
        let offset_radians = (azimuth_radians - from.azimuth_radians).rem_euclid(TAU);
        let gap_radians = (to.azimuth_radians - from.azimuth_radians).rem_euclid(TAU);
        // A single direction leaves a gap of 0, and `min` turns the quotient into 1.
        let fraction = (offset_radians / gap_radians).min(1.0);
        let interpolate = |from: f64, to: f64| from + fraction * (to - from);
        [0, 1].map(|ear| {
            let from = &from.ears[ear];
            let to = &to.ears[ear];
            let delay_s = interpolate(from.delay_s, to.delay_s) - self.mean_delay_s;
            EarResponse {
                delay_s: delay_s.clamp(-MAX_DELAY_S, MAX_DELAY_S),
                gains: std::array::from_fn(|bin| interpolate(from.gains[bin], to.gains[bin])),
            }
        })
    }
}

/// Splits an impulse response into gains and a delay, to which it adds `removed_delay_s`.
fn analyse(response: &[f32], sample_rate_hz: f64, removed_delay_s: f64) -> EarResponse {
    let fft_length = (2 * response.len()).max(MIN_FFT_LENGTH).next_power_of_two();
    let spectrum = forward(response, fft_length);
    let fft_bin_hz = sample_rate_hz / fft_length as f64;
    let power_at = smoothed_power(&spectrum, SMOOTHING_OCTAVES);
    EarResponse {
        delay_s: removed_delay_s + excess_delay_s(&spectrum, fft_length, sample_rate_hz),
        gains: std::array::from_fn(|bin| {
            let frequency_hz = bin_frequency_hz(bin).min(USABLE_BANDWIDTH * sample_rate_hz);
            power_at(frequency_hz / fft_bin_hz).sqrt()
        }),
    }
}

/// How much later a response comes than the minimum-phase one with the same gains. Their quotient
/// is an all-pass, and this is the time of the peak of its impulse response.
fn excess_delay_s(spectrum: &[Complex], fft_length: usize, sample_rate_hz: f64) -> f64 {
    let fft_bin_hz = sample_rate_hz / fft_length as f64;
    let minimum = minimum_phase(spectrum.iter().map(|bin| bin.norm()));
    // Zeros beyond the spectrum's end interpolate the impulse response.
    let mut all_pass = vec![Complex::default(); DELAY_OVERSAMPLING * fft_length / 2 + 1];
    for (bin, (measured, minimum)) in spectrum.iter().zip(minimum).enumerate() {
        if DELAY_BAND_HZ.contains(&(bin as f64 * fft_bin_hz)) {
            all_pass[bin] = measured / minimum;
        }
    }
    let response = inverse(all_pass);
    let positive_times = 0..response.len() / 2;
    let peak = positive_times.max_by(|&a, &b| response[a].abs().total_cmp(&response[b].abs()));
    peak.unwrap_or(0) as f64 / (DELAY_OVERSAMPLING as f64 * sample_rate_hz)
}
