//! What the filter remembers of one channel.

use crate::filters::{BiquadState, INTEGRATOR_ZERO, SvfState};
use crate::slope::coefficients::{PEAK_SECTIONS, POLES};

/// 1/(1 + b): the weight of the present input in the drive.
pub const PRESENT_INPUT_WEIGHT: f64 = 1.0 / (1.0 + INTEGRATOR_ZERO);
/// b/(1 + b): that of the previous input.
const PREVIOUS_INPUT_WEIGHT: f64 = INTEGRATOR_ZERO / (1.0 + INTEGRATOR_ZERO);

/// v = (u + b·u₋₁)/(1 + b), which drives every one-pole.
#[inline(always)]
pub fn drive(input: f64, previous_input: f64) -> f64 {
    PRESENT_INPUT_WEIGHT * input + PREVIOUS_INPUT_WEIGHT * previous_input
}

#[derive(Clone, Copy)]
pub struct ChannelState {
    /// xₙ.
    pub one_poles: [f64; POLES],
    /// u₋₁: the bank's input on the last frame.
    pub previous_input: f64,
    pub correction: BiquadState,
    pub peak_sections: [SvfState; PEAK_SECTIONS],
}

impl ChannelState {
    pub const AT_REST: Self = Self {
        one_poles: [0.0; POLES],
        previous_input: 0.0,
        correction: BiquadState::AT_REST,
        peak_sections: [SvfState::AT_REST; PEAK_SECTIONS],
    };
}
