//! A steep edge for a band.

use std::f64::consts::PI;

use super::svf::{Svf, SvfState};

/// Second-order sections. With this ripple, six are over 24 dB down at 15 % beyond the edge: at
/// 23 kHz for an edge at 20 kHz.
const SECTIONS: usize = 6;

/// The pass band's ripple. More would make the edge steeper, and colour the noise that it limits.
const RIPPLE_DB: f64 = 0.01;

/// A twelfth-order Chebyshev filter of type I, which is flat right up to its edge.
#[derive(Clone, Debug)]
pub(crate) struct BandEdge {
    sections: [Svf; SECTIONS],
}

pub(crate) type BandEdgeState = [SvfState; SECTIONS];

impl BandEdge {
    pub const AT_REST: BandEdgeState = [SvfState::AT_REST; SECTIONS];

    pub fn low_pass(edge_hz: f64, sample_rate_hz: f64) -> Self {
        let g = Svf::prewarp(edge_hz, sample_rate_hz);
        let section = |pair: PolePair| Svf::new(g * pair.radius, pair.damping, [1.0, 0.0, 0.0]);
        Self { sections: prototype_poles().map(section) }
    }

    pub fn high_pass(edge_hz: f64, sample_rate_hz: f64) -> Self {
        let g = Svf::prewarp(edge_hz, sample_rate_hz);
        let section = |pair: PolePair| Svf::new(g / pair.radius, pair.damping, [0.0, 0.0, 1.0]);
        Self { sections: prototype_poles().map(section) }
    }

    #[inline(always)]
    pub fn process(&self, states: &mut BandEdgeState, input: f64) -> f64 {
        let mut sample = input;
        for (section, state) in self.sections.iter().zip(states) {
            sample = section.process(state, sample);
        }
        sample
    }

    /// The power gain at `omega` radians per sample.
    pub fn power(&self, omega: f64) -> f64 {
        self.sections.iter().map(|section| section.response(omega).norm_sqr()).product()
    }
}

/// Two conjugate analog poles.
struct PolePair {
    /// Their distance from the origin.
    radius: f64,
    /// 1/Q.
    damping: f64,
}

/// The poles of the analog low-pass of order N with its edge at 1. They lie on an ellipse, at
/// −sinh μ·sin θ ± j·cosh μ·cos θ, where θ = π·(2k + 1)/2N and μ = asinh(1/ε)/N.
fn prototype_poles() -> [PolePair; SECTIONS] {
    let order = 2.0 * SECTIONS as f64;
    let epsilon = (10_f64.powf(RIPPLE_DB / 10.0) - 1.0).sqrt();
    let mu = epsilon.recip().asinh() / order;
    std::array::from_fn(|k| {
        let theta = PI * (2 * k + 1) as f64 / (2.0 * order);
        let re = mu.sinh() * theta.sin();
        let im = mu.cosh() * theta.cos();
        let radius = re.hypot(im);
        PolePair { radius, damping: 2.0 * re / radius }
    })
}
