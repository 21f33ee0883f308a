//! A biquad that gives eight outputs at once.
//!
//! They are linear in its last two outputs, its last two inputs and its next eight. So they are a
//! weighted sum of its responses to each of those twelve.

use fearless_simd::{f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::vectors::{LANES, load};
use crate::control::CHUNK_FRAMES;
use crate::filters::{Biquad, BiquadState};

/// Two vectors. With one, each step would wait for the step before.
pub const UNROLLED_FRAMES: usize = 2 * LANES;

/// Where a chunk starts in a buffer of inputs. The inputs before the chunk stand just in front of
/// it, and a whole vector's room keeps the chunk aligned.
pub const CHUNK_START: usize = LANES;

/// The inputs that a step depends on: x₂, x₁ and its own.
const STEP_INPUTS: usize = 2 + UNROLLED_FRAMES;

type Response = [f64; UNROLLED_FRAMES];

#[derive(Clone, Default)]
#[repr(C, align(64))]
pub struct UnrolledBiquad {
    /// To each input, oldest first.
    to_inputs: [Response; STEP_INPUTS],
    to_y1: Response,
    to_y2: Response,
}

impl UnrolledBiquad {
    pub fn new(biquad: &Biquad) -> Self {
        let response = |mut state: BiquadState, inputs: [f64; UNROLLED_FRAMES]| {
            inputs.map(|input| biquad.process(&mut state, input))
        };
        let silence = [0.0; UNROLLED_FRAMES];
        let at_rest = BiquadState::AT_REST;
        Self {
            to_inputs: std::array::from_fn(|input| {
                let mut impulse = [0.0; STEP_INPUTS];
                impulse[input] = 1.0;
                let [x2, x1, inputs @ ..] = impulse;
                response(BiquadState { x1, x2, ..at_rest }, inputs)
            }),
            to_y1: response(BiquadState { y1: 1.0, ..at_rest }, silence),
            to_y2: response(BiquadState { y2: 1.0, ..at_rest }, silence),
        }
    }

    /// Filters `inputs` from [`CHUNK_START`] on, for as many whole steps as `outputs` has.
    #[simd]
    #[inline(never)]
    pub fn process<S: Simd>(
        &self,
        simd: S,
        state: &mut BiquadState,
        inputs: &mut [f64; CHUNK_START + CHUNK_FRAMES],
        outputs: &mut [f32],
    ) {
        let inputs = &mut inputs[CHUNK_START - 2..];
        inputs[0] = state.x2;
        inputs[1] = state.x1;
        let mut y1 = f64x4::splat(simd, state.y1);
        let mut y2 = f64x4::splat(simd, state.y2);
        let steps = inputs.windows(STEP_INPUTS).step_by(UNROLLED_FRAMES);
        for (outputs, x) in outputs.chunks_exact_mut(UNROLLED_FRAMES).zip(steps) {
            // The earlier four outputs come before the last four inputs.
            let earlier = self.half(simd, 0, &x[..STEP_INPUTS - LANES], [y1, y2]);
            let later = self.half(simd, 1, x, [y1, y2]);
            simd.narrow_f64x4(earlier, later).store_slice(outputs);
            y1 = f64x4::splat(simd, later.as_slice()[3]);
            y2 = f64x4::splat(simd, later.as_slice()[2]);
        }
        state.x2 = inputs[outputs.len()];
        state.x1 = inputs[outputs.len() + 1];
        state.y1 = y1.as_slice()[0];
        state.y2 = y2.as_slice()[0];
    }

    /// The first or the second vector of a step's outputs.
    #[inline(always)]
    fn half<S: Simd>(&self, simd: S, half: usize, x: &[f64], [y1, y2]: [f64x4<S>; 2]) -> f64x4<S> {
        let response = |input: usize| load(simd, &self.to_inputs[input], half);
        let mut sums = [response(0) * x[0], response(1) * x[1]];
        for input in 2..x.len() {
            sums[input % 2] = response(input).mul_add(x[input], sums[input % 2]);
        }
        // y₁ and y₂ come last, because everything else can be summed without waiting for them.
        let with_y1 = load(simd, &self.to_y1, half).mul_add(y1, sums[0]);
        with_y1 + load(simd, &self.to_y2, half).mul_add(y2, sums[1])
    }
}
