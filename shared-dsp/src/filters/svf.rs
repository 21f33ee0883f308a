//! A second-order section that may change while it runs.

use std::f64::consts::{PI, SQRT_2};

use crate::Complex;

/// The highest corner, as a fraction of the sample rate. The prewarped gain is infinite at 0.5, so
/// this stays a little below, where it is 32.
const MAX_CYCLES_PER_SAMPLE: f64 = 0.49;

/// A state-variable filter with trapezoidal integrators.
///
/// Its states are those of the analog circuit, so it is well conditioned at any frequency, and with
/// no input their energy never grows, however the coefficients move.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Svf {
    /// 1/(1 + g·(g + damping)), which solves the integrators' delay-free loop.
    a1: f64,
    /// g·a₁.
    a2: f64,
    /// g²·a₁.
    a3: f64,
    /// The gains of the input, the band-pass and the low-pass in the output.
    direct_gain: f64,
    band_gain: f64,
    low_gain: f64,
}

/// The states of the two integrators, whose outputs are the band-pass and the low-pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SvfState {
    band: f64,
    low: f64,
}

impl SvfState {
    pub const AT_REST: Self = Self { band: 0.0, low: 0.0 };
}

impl Svf {
    /// The length of [`Self::to_array`].
    pub const COEFFICIENTS: usize = 6;

    /// (`low` + `band`·x + `high`·x²) / (1 + `damping`·x + x²), where x = s/`g` and
    /// s = (1 − z⁻¹)/(1 + z⁻¹). The damping is 1/Q.
    #[inline]
    pub fn new(g: f64, damping: f64, [low, band, high]: [f64; 3]) -> Self {
        let a1 = 1.0 / (1.0 + g * (g + damping));
        Self {
            a1,
            a2: g * a1,
            a3: g * g * a1,
            direct_gain: high,
            band_gain: band - damping * high,
            low_gain: low - high,
        }
    }

    /// The `g` that puts a corner at a frequency, tan(π·f/fs). The corner stays below Nyquist.
    #[inline]
    pub fn prewarp(frequency_hz: f64, sample_rate_hz: f64) -> f64 {
        (PI * (frequency_hz / sample_rate_hz).min(MAX_CYCLES_PER_SAMPLE)).tan()
    }

    /// A Butterworth low-pass.
    pub fn low_pass(g: f64) -> Self {
        Self::new(g, SQRT_2, [1.0, 0.0, 0.0])
    }

    /// A Butterworth high-pass.
    pub fn high_pass(g: f64) -> Self {
        Self::new(g, SQRT_2, [0.0, 0.0, 1.0])
    }

    /// The coefficients as plain numbers, to interpolate between two filters.
    #[inline(always)]
    pub fn to_array(self) -> [f64; Self::COEFFICIENTS] {
        [self.a1, self.a2, self.a3, self.direct_gain, self.band_gain, self.low_gain]
    }

    /// The inverse of [`Self::to_array`].
    #[inline(always)]
    pub fn from_array(coefficients: [f64; Self::COEFFICIENTS]) -> Self {
        let [a1, a2, a3, direct_gain, band_gain, low_gain] = coefficients;
        Self { a1, a2, a3, direct_gain, band_gain, low_gain }
    }

    /// Filters one sample, by solving these equations for `band` and `low`:
    ///
    /// ```text
    /// band = state.band + g·(input − damping·band − low)
    /// low  = state.low  + g·band
    /// ```
    #[inline(always)]
    pub fn process(&self, state: &mut SvfState, input: f64) -> f64 {
        let drive = input - state.low;
        let band = self.a1 * state.band + self.a2 * drive;
        let low = (state.low + self.a2 * state.band) + self.a3 * drive;
        state.band = 2.0 * band - state.band;
        state.low = 2.0 * low - state.low;
        self.direct_gain * input + self.band_gain * band + self.low_gain * low
    }

    /// The response at `omega` radians per sample.
    pub fn response(&self, omega: f64) -> Complex {
        let g = self.a2 / self.a1;
        let damping = (1.0 / self.a1 - 1.0) / g - g;
        let x = Complex::new(0.0, (omega / 2.0).tan() / g);
        self.direct_gain + (self.band_gain * x + self.low_gain) / (1.0 + x * (damping + x))
    }
}
