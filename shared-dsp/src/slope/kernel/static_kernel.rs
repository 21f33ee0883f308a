//! The filter while its coefficients are constant, four frames at a time.
//!
//! It computes the equations of [`super`], but holds each one-pole's state as sₙ = xₙ/gₙ. That takes
//! one multiply-add to step, and one to weigh:
//!
//! ```text
//! sₙ ← (1 − gₙ)·sₙ + v
//! Σ wₙ·xₙ = Σ (wₙ·gₙ)·sₙ
//! ```

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};

use super::state::{ChannelState, PRESENT_INPUT_WEIGHT, drive};
use super::vectors::{LANES, POLE_VECTORS, lane_sums, load, load_all, store_all};
use crate::control::CHUNK_FRAMES;
use crate::filters::{Biquad, BiquadState, Svf};
use crate::slope::coefficients::{Coefficients, PEAK_SECTIONS, POLES};

/// Where a chunk starts in the buffer of inputs. The input before the chunk stands just in front of
/// it, and a whole vector's room keeps the chunk aligned.
const CHUNK_START: usize = LANES;

#[derive(Clone, Default)]
pub struct StaticKernel {
    input_gain: f64,
    peak_sections: [Svf; PEAK_SECTIONS],
    /// gₙ.
    pole_gains: [f64; POLES],
    /// 1/gₙ.
    inverse_pole_gains: [f64; POLES],
    /// 1 − gₙ.
    poles: [f64; POLES],
    /// wₙ·gₙ.
    scaled_weights: [f64; POLES],
    direct_weight: f64,
    correction: UnrolledBiquad,
}

impl StaticKernel {
    /// The frames that it computes at once: one in each lane of a vector.
    pub const FRAMES: usize = LANES;

    pub fn new(coefficients: &Coefficients, relative_time_constants: &[f64; POLES]) -> Self {
        let Coefficients { weights, globals, peak_sections } = coefficients;
        let inverse_pole_gains = relative_time_constants
            .map(|relative| (1.0 + relative * globals.time_constant_frames) * PRESENT_INPUT_WEIGHT);
        let pole_gains = inverse_pole_gains.map(f64::recip);
        Self {
            input_gain: globals.input_gain,
            peak_sections: *peak_sections,
            pole_gains,
            inverse_pole_gains,
            poles: pole_gains.map(|gain| 1.0 - gain),
            scaled_weights: std::array::from_fn(|n| weights[n] * pole_gains[n]),
            direct_weight: globals.direct_weight,
            correction: UnrolledBiquad::new(&globals.correction),
        }
    }

    /// Filters `samples` in place. Their number is a multiple of [`Self::FRAMES`].
    #[inline(always)]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        active_sections: Range<usize>,
        channel: &mut ChannelState,
        samples: &mut [f32],
    ) {
        let mut states = load_all(simd, &channel.one_poles);
        scale(simd, &mut states, &self.inverse_pole_gains);
        let mut correction_state = channel.correction;
        let mut inputs = [0.0; CHUNK_START + CHUNK_FRAMES];
        let mut drives = [0.0; CHUNK_FRAMES];

        for samples in samples.chunks_mut(CHUNK_FRAMES) {
            let chunk_end = CHUNK_START + samples.len();
            inputs[CHUNK_START - 1] = channel.previous_input;
            let chunk_inputs = &mut inputs[CHUNK_START..chunk_end];
            self.read_inputs(samples, active_sections.clone(), channel, chunk_inputs);
            channel.previous_input = inputs[chunk_end - 1];
            for n in 0..samples.len() {
                drives[n] = drive(inputs[CHUNK_START + n], inputs[CHUNK_START + n - 1]);
            }

            let (output_groups, _) = samples.as_chunks_mut::<LANES>();
            let (drive_groups, _) = drives.as_chunks::<LANES>();
            let (input_groups, _) = inputs[CHUNK_START..].as_chunks::<LANES>();
            let groups = output_groups.iter_mut().zip(drive_groups).zip(input_groups);
            for ((outputs, drives), inputs) in groups {
                let weighted_sums = self.run_one_poles(simd, &mut states, drives);
                let x = f64x4::from_slice(simd, inputs).mul_add(self.direct_weight, weighted_sums);
                let y = self.correction.process(simd, &mut correction_state, x);
                let y = y.as_slice();
                *outputs = [y[0] as f32, y[1] as f32, y[2] as f32, y[3] as f32];
            }
        }

        scale(simd, &mut states, &self.pole_gains);
        store_all(&states, &mut channel.one_poles);
        channel.correction = correction_state;
    }

    /// u = peaks(input_gain · input).
    #[inline(always)]
    fn read_inputs(
        &self,
        samples: &[f32],
        active_sections: Range<usize>,
        channel: &mut ChannelState,
        inputs: &mut [f64],
    ) {
        for (input, &sample) in inputs.iter_mut().zip(samples) {
            *input = f64::from(sample) * self.input_gain;
        }
        if active_sections.is_empty() {
            return;
        }
        for input in inputs {
            let mut sample = *input;
            for n in active_sections.clone() {
                sample = self.peak_sections[n].process(&mut channel.peak_sections[n], sample);
            }
            *input = sample;
        }
    }

    /// Steps every one-pole through four frames, and returns each frame's Σ wₙ·xₙ.
    #[inline(always)]
    fn run_one_poles<S: Simd>(
        &self,
        simd: S,
        states: &mut [f64x4<S>; POLE_VECTORS],
        drives: &[f64; Self::FRAMES],
    ) -> f64x4<S> {
        let mut sums = [f64x4::splat(simd, 0.0); Self::FRAMES];
        for (index, state) in states.iter_mut().enumerate() {
            let pole = load(simd, &self.poles, index);
            let weight = load(simd, &self.scaled_weights, index);
            for (sum, &drive) in sums.iter_mut().zip(drives) {
                *state = state.mul_add(pole, drive);
                *sum = state.mul_add(weight, *sum);
            }
        }
        lane_sums(sums[0], sums[1]).combine(lane_sums(sums[2], sums[3]))
    }
}

/// Multiplies each one-pole's state by its factor.
#[inline(always)]
fn scale<S: Simd>(simd: S, states: &mut [f64x4<S>; POLE_VECTORS], factors: &[f64; POLES]) {
    for (index, state) in states.iter_mut().enumerate() {
        *state *= load(simd, factors, index);
    }
}

/// A biquad that gives four outputs at once. They are linear in the four inputs and the four values
/// of its state, so they are a weighted sum of its responses to each of those eight.
#[derive(Clone, Default)]
struct UnrolledBiquad {
    input_responses: [[f64; LANES]; LANES],
    state_responses: BiquadState<[f64; LANES]>,
}

impl UnrolledBiquad {
    fn new(biquad: &Biquad) -> Self {
        let response = |mut state: BiquadState, inputs: [f64; LANES]| {
            inputs.map(|input| biquad.process(&mut state, input))
        };
        let silence = [0.0; LANES];
        let at_rest = BiquadState::AT_REST;
        Self {
            input_responses: std::array::from_fn(|frame| {
                let mut impulse = silence;
                impulse[frame] = 1.0;
                response(at_rest, impulse)
            }),
            state_responses: BiquadState {
                x1: response(BiquadState { x1: 1.0, ..at_rest }, silence),
                x2: response(BiquadState { x2: 1.0, ..at_rest }, silence),
                y1: response(BiquadState { y1: 1.0, ..at_rest }, silence),
                y2: response(BiquadState { y2: 1.0, ..at_rest }, silence),
            },
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&self, simd: S, state: &mut BiquadState, inputs: f64x4<S>) -> f64x4<S> {
        let x = inputs.as_slice();
        let mut outputs = f64x4::splat(simd, 0.0);
        for (response, &input) in self.input_responses.iter().zip(x) {
            outputs = f64x4::from_slice(simd, response).mul_add(input, outputs);
        }
        // y₁ and y₂ come last, because everything else can be summed without waiting for them.
        let responses = &self.state_responses;
        outputs = f64x4::from_slice(simd, &responses.x1).mul_add(state.x1, outputs);
        outputs = f64x4::from_slice(simd, &responses.x2).mul_add(state.x2, outputs);
        outputs = f64x4::from_slice(simd, &responses.y1).mul_add(state.y1, outputs);
        outputs = f64x4::from_slice(simd, &responses.y2).mul_add(state.y2, outputs);
        let y = outputs.as_slice();
        *state = BiquadState { x1: x[3], x2: x[2], y1: y[3], y2: y[2] };
        outputs
    }
}
