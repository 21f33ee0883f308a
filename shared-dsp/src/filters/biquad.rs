//! A second-order section in direct form I.

use crate::Complex;

/// y = b₀·x + b₁·x₁ + b₂·x₂ − a₁·y₁ − a₂·y₂, where x₁ is the input one frame ago, and so on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Biquad {
    pub b0: f64,
    pub b1: f64,
    pub b2: f64,
    pub a1: f64,
    pub a2: f64,
}

/// The last two inputs and outputs of a [`Biquad`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BiquadState {
    pub x1: f64,
    pub x2: f64,
    pub y1: f64,
    pub y2: f64,
}

impl BiquadState {
    pub const AT_REST: Self = Self { x1: 0.0, x2: 0.0, y1: 0.0, y2: 0.0 };
}

impl Biquad {
    #[inline]
    pub fn process(&self, state: &mut BiquadState, x: f64) -> f64 {
        let feedforward = self.b0 * x + self.b1 * state.x1 + self.b2 * state.x2;
        let y = feedforward - self.a1 * state.y1 - self.a2 * state.y2;
        *state = BiquadState { x1: x, x2: state.x1, y1: y, y2: state.y1 };
        y
    }

    /// The response at `omega` radians per sample.
    pub fn response(&self, omega: f64) -> Complex {
        let delay = Complex::cis(-omega);
        let numerator = self.b0 + delay * (self.b1 + delay * self.b2);
        let denominator = 1.0 + delay * (self.a1 + delay * self.a2);
        numerator / denominator
    }
}
