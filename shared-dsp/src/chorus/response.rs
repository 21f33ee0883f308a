//! What follows from the settings without running the engine: its frequency response and its tail.

use std::f64::consts::TAU;

use super::brigade;
use super::keep_bass::band_responses;
use super::loudness::shelf_response;
use super::mix_law::mix_gain;
use super::settings::Settings;
use super::treatment::Treatment;
use super::voice_delay::{DelayRanges, VoiceConfig};
use crate::Complex;
use crate::delay::Phase;
use crate::filters::Svf;

/// The tail ends at −120 dB, which an exponential decay reaches in 13.8 time constants.
const TAIL_FLOOR: f64 = 1e-6;

/// The periods of its corner for which a cut rings. A second-order Butterworth filter's time
/// constant is √2/2π of a period, and 13.8 of them are 3.11, rounded up.
const CUT_TAIL_PERIODS: f64 = 3.2;

/// The loudness shelf's tail over the longest delay. Its time constant is under half of that delay.
const SHELF_TAIL_DELAYS: f64 = 7.0;

/// A trip round the loop takes at least a frame, whatever the delay. This is two at 22.05 kHz.
const SHORTEST_TRIP_S: f64 = 1e-4;

impl Settings {
    /// [`Treatment::response`] for a clean chorus with a linear mix.
    pub fn response(
        &self,
        side: usize,
        phases: [Phase; 2],
        frequency_hz: f64,
        sample_rate_hz: f64,
    ) -> Complex {
        Treatment::default().response(self, side, phases, frequency_hz, sample_rate_hz)
    }
}

impl Treatment {
    /// The gain of one side, before `width`, if the delays stood still at `phases`.
    ///
    /// ```text
    /// H   = mix gain·((1 − mix)·dry + mix·wet), above the crossover of the kept bass
    /// wet = cuts·(blend·dry + feedforward·mean·shelf)/(1 − loop gain·tap)
    /// ```
    ///
    /// `mean` is the mean of the voices' delays, each as e^(−jω·delay) or as a bucket brigade's
    /// response. `tap` is that mean, or with `fixed_feedback` the centre delay.
    /// `dry` is 1, or with `through_zero` the centre delay.
    pub fn response(
        &self,
        settings: &Settings,
        side: usize,
        phases: [Phase; 2],
        frequency_hz: f64,
        sample_rate_hz: f64,
    ) -> Complex {
        let config = VoiceConfig::new(settings);
        let ranges_s = DelayRanges::in_seconds(settings);
        let radians_per_s = TAU * frequency_hz;
        let delay_response = |delay_s: f64| Complex::cis(-radians_per_s * delay_s);
        let cut_response = |corner_hz: Option<f64>, design: fn(f64) -> Svf| match corner_hz {
            Some(corner_hz) => {
                let filter = design(Svf::prewarp(corner_hz, sample_rate_hz));
                filter.response(radians_per_s / sample_rate_hz)
            }
            None => Complex::from(1.0),
        };

        let voice_response = |delay_s: f64| match self.brigade_stages {
            Some(stages) => brigade::response(stages, delay_s, radians_per_s, sample_rate_hz),
            None => delay_response(delay_s),
        };
        let sum: Complex = (0..config.voices)
            .map(|voice| voice_response(settings.voice_delay_s(side, voice, phases)))
            .sum();
        let mean = sum / config.voices as f64;
        let centre = delay_response(ranges_s.centre);
        let tap = if settings.fixed_feedback { centre } else { mean };
        let dry = if settings.through_zero { centre } else { Complex::from(1.0) };

        let feedback_loop = 1.0 / (1.0 - settings.loop_gain() * tap);
        let shelf = shelf_response(&config, &ranges_s, radians_per_s);
        let taps = settings.blend * dry + settings.feedforward * mean * shelf;
        let low_cut = cut_response(settings.low_cut_hz, Svf::high_pass);
        let high_cut = cut_response(settings.high_cut_hz, Svf::low_pass);
        let wet = low_cut * high_cut * feedback_loop * taps;
        let chorus = mix_gain(settings, self) * ((1.0 - settings.mix) * dry + settings.mix * wet);

        let Some(crossover_hz) = self.crossover_hz(settings) else { return chorus };
        let [low, high] =
            band_responses(crossover_hz, radians_per_s / sample_rate_hz, sample_rate_hz);
        let bass = if settings.delays_bass() { centre } else { dry };
        low * bass + high * chorus
    }

    /// How long the output takes to fall to [`TAIL_FLOOR`]: the sum of each stage's tail.
    pub(super) fn tail_s(&self, settings: &Settings, sample_rate_hz: f64) -> f64 {
        let [_, mut longest_delay_s] = settings.delay_range_s();
        let mut hiss_s = 0.0;
        if let Some(stages) = self.brigade_stages {
            longest_delay_s += brigade::added_delay_s(stages, sample_rate_hz);
            hiss_s = if self.hiss > 0.0 { brigade::HISS_TAIL_S } else { 0.0 };
        }
        // The loop builds up to 1/(1 − g), and then falls by g on each trip.
        let gain = settings.loop_gain().abs();
        let trips = if gain > 0.0 { (TAIL_FLOOR * (1.0 - gain)).ln() / gain.ln() } else { 0.0 };
        let comb_s = longest_delay_s.max(SHORTEST_TRIP_S) * (1.0 + trips);
        let shelf_s = if settings.voices > 1 { SHELF_TAIL_DELAYS * longest_delay_s } else { 0.0 };
        let cuts_s = cut_tail_s(settings.low_cut_hz) + cut_tail_s(settings.high_cut_hz);
        let crossover_s = 2.0 * cut_tail_s(self.crossover_hz(settings));
        hiss_s + comb_s + shelf_s + cuts_s + crossover_s
    }
}

fn cut_tail_s(corner_hz: Option<f64>) -> f64 {
    corner_hz.map_or(0.0, |corner_hz| CUT_TAIL_PERIODS / corner_hz)
}
