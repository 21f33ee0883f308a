//! The engine's frequency response, from the coefficients that it runs.

use std::f64::consts::TAU;

use super::Settings;
use super::design::{
    Coefficients, DIRECT, PEAKS, POLES, Prototype, REMAINDER, TIME_CONSTANT,
    relative_time_constants,
};
use crate::Complex;
use crate::filters::{Svf, ZERO};

/// What [`super::Slope`] does to its input at one setting, mix included.
#[derive(Clone, Debug)]
pub struct Response {
    coefficients: Coefficients,
    time_constants: [f64; POLES],
    sample_rate_hz: f64,
    mix: f64,
}

impl Response {
    /// The response at `settings`, whose source is taken to be the input.
    pub fn new(settings: &Settings, sample_rate_hz: f64) -> Self {
        let Settings { shape, order, cutoff_hz, resonance, mix, .. } = *settings;
        let prototype = Prototype::new(shape, None, order, cutoff_hz, resonance);
        Self {
            coefficients: Coefficients::new(
                &prototype,
                sample_rate_hz,
                0..PEAKS,
                [1.0, prototype.gain],
            ),
            time_constants: relative_time_constants(shape.rises()),
            sample_rate_hz,
            mix,
        }
    }

    /// The complex gain at a frequency below Nyquist.
    pub fn at(&self, frequency_hz: f64) -> Complex {
        let omega = TAU * frequency_hz / self.sample_rate_hz;
        let (z, bank) = (Complex::cis(-omega), &self.coefficients.bank);
        let s = bank[TIME_CONSTANT] * (1.0 - z) / (1.0 + ZERO * z);
        let sections: Complex = bank
            .iter()
            .zip(self.time_constants)
            .map(|(weight, time)| weight / (1.0 + s * time))
            .sum();
        let c = &bank[REMAINDER..];
        let remainder = (c[0] + z * (c[1] + z * c[2])) / (1.0 + z * (c[3] + z * c[4]));
        let peaks: Complex =
            self.coefficients.peaks.iter().map(|&peak| Svf(peak).response(omega)).product();
        self.mix * (sections + bank[DIRECT]) * remainder * peaks + (1.0 - self.mix)
    }
}
