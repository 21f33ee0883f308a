//! A steep edge for a band.

use std::f64::consts::PI;

use super::{Svf, SvfState};

const SECTIONS: usize = 6;
const RIPPLE_DB: f64 = 0.01;

/// A twelfth-order Chebyshev filter: flat to 0.01 dB right up to its edge, and over 24 dB down 15 %
/// beyond it.
#[derive(Clone, Debug)]
pub(crate) struct BandEdge([Svf; SECTIONS]);

impl BandEdge {
    pub const AT_REST: [SvfState; SECTIONS] = [SvfState::AT_REST; SECTIONS];

    pub fn low_pass(edge_hz: f64, sample_rate_hz: f64) -> Self {
        let g = Svf::prewarp(edge_hz, sample_rate_hz);
        Self(prototype().map(|(radius, damping)| Svf::new(g * radius, damping, [1.0, 0.0, 0.0])))
    }

    pub fn high_pass(edge_hz: f64, sample_rate_hz: f64) -> Self {
        let g = Svf::prewarp(edge_hz, sample_rate_hz);
        Self(prototype().map(|(radius, damping)| Svf::new(g / radius, damping, [0.0, 0.0, 1.0])))
    }

    #[inline(always)]
    pub fn process(&self, states: &mut [SvfState; SECTIONS], input: f64) -> f64 {
        self.0.iter().zip(states).fold(input, |x, (section, state)| section.process(state, x))
    }

    /// The power gain at `omega` radians per sample.
    pub fn power(&self, omega: f64) -> f64 {
        self.0.iter().map(|section| section.response(omega).norm_sqr()).product()
    }
}

/// The radius and damping of each pole pair of the low-pass with its edge at 1.
fn prototype() -> [(f64, f64); SECTIONS] {
    let order = 2.0 * SECTIONS as f64;
    let spread = (10_f64.powf(RIPPLE_DB / 10.0) - 1.0).sqrt().recip().asinh() / order;
    std::array::from_fn(|k| {
        let angle = PI * (2 * k + 1) as f64 / (2.0 * order);
        let (re, im) = (spread.sinh() * angle.sin(), spread.cosh() * angle.cos());
        (re.hypot(im), 2.0 * re / re.hypot(im))
    })
}
