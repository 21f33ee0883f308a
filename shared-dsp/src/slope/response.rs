//! The engine's frequency response, from the coefficients that it runs.

use std::f64::consts::TAU;

use super::coefficients::{Coefficients, DesignContext};
use super::prototype::{PEAKS, Prototype};
use super::settings::{Settings, Topology};
use crate::Complex;
use crate::filters::INTEGRATOR_ZERO;

/// What [`super::Slope`] does to its input at one setting, mix included.
#[derive(Clone, Debug)]
pub struct Response {
    coefficients: Coefficients,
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
        Self { coefficients: Coefficients::new(&prototype, &context), sample_rate_hz, mix }
    }

    /// The complex gain at a frequency below Nyquist.
    pub fn at(&self, frequency_hz: f64) -> Complex {
        let Coefficients { weights, pole_gains, globals, peak_sections } = &self.coefficients;
        let omega = TAU * frequency_hz / self.sample_rate_hz;
        let delay = Complex::cis(-omega);
        let drive = (1.0 + INTEGRATOR_ZERO * delay) / (1.0 + INTEGRATOR_ZERO);

        let mut one_poles = Complex::default();
        for (weight, gain) in weights.iter().zip(pole_gains) {
            one_poles += weight * gain * drive / (1.0 - delay + gain * delay);
        }
        let bank = one_poles + globals.direct_weight;
        let correction = globals.correction.response(omega);
        let peaks: Complex = peak_sections.iter().map(|section| section.response(omega)).product();
        self.mix * bank * correction * peaks + (1.0 - self.mix)
    }
}
