//! The engine's frequency response, from the coefficients that it runs.

use std::f64::consts::TAU;

use super::coefficients::{Coefficients, DesignContext, POLES, relative_time_constants};
use super::prototype::{PEAKS, Prototype};
use super::settings::{Settings, Topology};
use crate::Complex;
use crate::filters::INTEGRATOR_ZERO;

/// What [`super::Slope`] does to its input at one setting, mix included.
#[derive(Clone, Debug)]
pub struct Response {
    coefficients: Coefficients,
    relative_time_constants: [f64; POLES],
    sample_rate_hz: f64,
    mix: f64,
}

impl Response {
    /// The response at `settings`, whose source is taken to be the input.
    pub fn new(settings: &Settings, sample_rate_hz: f64) -> Self {
        let Settings { shape, order, cutoff_hz, resonance, mix, .. } = *settings;
        let topology = Topology { shape, noise_band: None };
        let prototype = Prototype::new(topology, order, cutoff_hz, resonance);
        let context = DesignContext { sample_rate_hz, active_peaks: 0..PEAKS, noise: None };
        Self {
            coefficients: Coefficients::new(&prototype, &context),
            relative_time_constants: relative_time_constants(shape.rises()),
            sample_rate_hz,
            mix,
        }
    }

    /// The complex gain at a frequency below Nyquist.
    pub fn at(&self, frequency_hz: f64) -> Complex {
        let Coefficients { weights, globals, peak_sections } = &self.coefficients;
        let omega = TAU * frequency_hz / self.sample_rate_hz;
        let delay = Complex::cis(-omega);
        // The digital counterpart of s/ωc.
        let s = globals.time_constant_frames * (1.0 - delay) / (1.0 + INTEGRATOR_ZERO * delay);

        let mut one_poles = Complex::default();
        for (weight, time_constant) in weights.iter().zip(self.relative_time_constants) {
            one_poles += weight / (1.0 + s * time_constant);
        }
        let bank = one_poles + globals.direct_weight;
        let correction = globals.correction.response(omega);
        let peaks: Complex = peak_sections.iter().map(|section| section.response(omega)).product();
        self.mix * bank * correction * peaks + (1.0 - self.mix)
    }
}
