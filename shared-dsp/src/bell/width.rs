//! From the two sides of a bell's modes to the output channels.

use std::f32::consts::FRAC_1_SQRT_2;

/// One channel's sample, from the side that is `near` it and the other:
///
/// out = √(1 − d²)·(near + far) + d·(near − far), with d = width/√2.
///
/// A mode's two gains are √(1 − d²) ± d, whose squares add up to 2 at any width.
#[inline(always)]
pub fn mix_sides(near: f32, far: f32, width: f32) -> f32 {
    let difference_gain = FRAC_1_SQRT_2 * width;
    let sum_gain = (1.0 - difference_gain * difference_gain).sqrt();
    sum_gain * (near + far) + difference_gain * (near - far)
}
