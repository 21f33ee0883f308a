//! What the filter remembers of one channel.

use fearless_simd::{f64x4, prelude::*};

use super::vectors::LANES;
use crate::filters::{BiquadState, INTEGRATOR_ZERO, SvfState};
use crate::slope::coefficients::{PEAK_SECTIONS, POLES};

/// 1/(1 + b): the weight of the present input in the drive.
const PRESENT_INPUT_WEIGHT: f64 = 1.0 / (1.0 + INTEGRATOR_ZERO);
/// b/(1 + b): that of the previous input.
const PREVIOUS_INPUT_WEIGHT: f64 = INTEGRATOR_ZERO / (1.0 + INTEGRATOR_ZERO);

/// v = (u + b·u₋₁)/(1 + b), which drives every one-pole, for `frames` rounded up to whole vectors.
#[inline(always)]
pub fn write_drives<S: Simd>(
    simd: S,
    previous_input: &mut f64,
    inputs: &[f64],
    frames: usize,
    drives: &mut [f64],
) {
    let mut earlier = f64x4::splat(simd, *previous_input);
    let vectors = drives.chunks_exact_mut(LANES).zip(inputs.chunks_exact(LANES));
    for (drives, inputs) in vectors.take(frames.div_ceil(LANES)) {
        let present = f64x4::from_slice(simd, inputs);
        let previous = earlier.slide::<{ LANES - 1 }>(present);
        present.mul_add(PRESENT_INPUT_WEIGHT, previous * PREVIOUS_INPUT_WEIGHT).store_slice(drives);
        earlier = present;
    }
    *previous_input = inputs[frames - 1];
}

#[derive(Clone, Copy)]
#[repr(C, align(32))]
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
