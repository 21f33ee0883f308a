//! A second-order section that may change while it runs.

use std::f64::consts::{PI, SQRT_2};

use crate::Complex;

/// A state-variable filter with trapezoidal integrators.
///
/// Its states are those of the analog circuit, so it is well conditioned at any frequency, and with
/// no input their energy never grows, however the coefficients move.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Svf(pub [f64; 6]);

#[derive(Clone, Copy, Debug)]
pub(crate) struct SvfState([f64; 2]);

impl SvfState {
    pub const AT_REST: Self = Self([0.0; 2]);
}

impl Svf {
    /// (`mix[0]` + `mix[1]`·x + `mix[2]`·x²) / (1 + `damping`·x + x²), where x = s/`g` and
    /// s = (1 − z⁻¹)/(1 + z⁻¹).
    #[inline]
    pub fn new(g: f64, damping: f64, [low, band, high]: [f64; 3]) -> Self {
        let a = 1.0 / (1.0 + g * (g + damping));
        Self([a, g * a, g * g * a, high, band - damping * high, low - high])
    }

    /// The `g` of a frequency, which stays below Nyquist.
    #[inline]
    pub fn prewarp(frequency_hz: f64, sample_rate_hz: f64) -> f64 {
        (PI * (frequency_hz / sample_rate_hz).min(0.49)).tan()
    }

    /// A Butterworth low-pass.
    pub fn low_pass(g: f64) -> Self {
        Self::new(g, SQRT_2, [1.0, 0.0, 0.0])
    }

    /// A Butterworth high-pass.
    pub fn high_pass(g: f64) -> Self {
        Self::new(g, SQRT_2, [0.0, 0.0, 1.0])
    }

    #[inline(always)]
    pub fn process(&self, SvfState([s1, s2]): &mut SvfState, input: f64) -> f64 {
        let [a1, a2, a3, direct, band_gain, low_gain] = self.0;
        let drive = input - *s2;
        let band = a1 * *s1 + a2 * drive;
        let low = (*s2 + a2 * *s1) + a3 * drive;
        (*s1, *s2) = (2.0 * band - *s1, 2.0 * low - *s2);
        direct * input + band_gain * band + low_gain * low
    }

    /// The response at `omega` radians per sample.
    pub fn response(&self, omega: f64) -> Complex {
        let [a1, a2, _, direct, band_gain, low_gain] = self.0;
        let g = a2 / a1;
        let damping = (1.0 / a1 - 1.0) / g - g;
        let x = Complex::new(0.0, (omega / 2.0).tan() / g);
        direct + (band_gain * x + low_gain) / (1.0 + x * (damping + x))
    }
}
