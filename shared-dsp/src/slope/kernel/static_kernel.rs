//! The filter while its coefficients are constant, in stages over a chunk of one channel.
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
use fearless_simd_macros::simd;

use super::fold::Fold;
use super::state::{ChannelState, write_drives};
use super::unrolled_biquad::{CHUNK_START, UNROLLED_FRAMES, UnrolledBiquad};
use super::vectors::{LANES, POLE_VECTORS, lane_sums, load_all, store_all};
use crate::control::CHUNK_FRAMES;
use crate::filters::Svf;
use crate::simd::Aligned;
use crate::slope::coefficients::{Coefficients, PEAK_SECTIONS, POLES};

/// What the stages hand on, for each frame of a chunk.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct StaticScratch {
    inputs: [f64; CHUNK_FRAMES],
    drives: [f64; CHUNK_FRAMES],
    partial_sums: [[f64; LANES]; CHUNK_FRAMES],
    /// The bank's.
    outputs: [f64; CHUNK_START + CHUNK_FRAMES],
}

impl StaticScratch {
    pub const ZERO: Self = Self {
        inputs: [0.0; CHUNK_FRAMES],
        drives: [0.0; CHUNK_FRAMES],
        partial_sums: [[0.0; LANES]; CHUNK_FRAMES],
        outputs: [0.0; CHUNK_START + CHUNK_FRAMES],
    };
}

#[derive(Clone, Default)]
#[repr(C, align(64))]
pub struct StaticKernel {
    /// gₙ.
    pole_gains: [f64; POLES],
    /// 1/gₙ.
    inverse_pole_gains: [f64; POLES],
    /// 1 − gₙ.
    poles: [f64; POLES],
    /// wₙ·gₙ.
    scaled_weights: [f64; POLES],
    correction: UnrolledBiquad,
    fold: Option<Fold>,
    direct_weight: f64,
    input_gain: f64,
    peak_sections: [Svf; PEAK_SECTIONS],
}

impl StaticKernel {
    /// The frames that its correction computes at once.
    pub const FRAMES: usize = UNROLLED_FRAMES;

    pub fn new(coefficients: &Coefficients) -> Self {
        let Coefficients { weights, pole_gains, globals, peak_sections } = *coefficients;
        let inverse_pole_gains = pole_gains.map(f64::recip);
        let poles = pole_gains.map(|gain| 1.0 - gain);
        let mut scaled_weights = std::array::from_fn(|n| weights[n] * pole_gains[n]);
        let fold = Fold::new(&poles);
        if let Some(fold) = &fold {
            fold.move_weights(&mut scaled_weights);
        }
        Self {
            input_gain: globals.input_gain,
            peak_sections,
            pole_gains,
            inverse_pole_gains,
            poles,
            scaled_weights,
            fold,
            direct_weight: globals.direct_weight,
            correction: UnrolledBiquad::new(&globals.correction),
        }
    }

    /// Filters `samples` in place. Their number is a multiple of [`Self::FRAMES`].
    #[simd]
    #[inline(never)]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        active_sections: Range<usize>,
        channel: &mut ChannelState,
        samples: &mut [f32],
        scratch: &mut StaticScratch,
    ) {
        let mut states = Aligned(channel.one_poles);
        scale(&mut states, &self.inverse_pole_gains);
        let StaticScratch { inputs, drives, partial_sums, outputs } = scratch;

        for samples in samples.chunks_mut(CHUNK_FRAMES) {
            let frames = samples.len();
            self.read_inputs(samples, active_sections.clone(), channel, &mut inputs[..frames]);
            write_drives(simd, &mut channel.previous_input, &inputs[..], frames, &mut drives[..]);
            let drives = &drives[..frames];
            match self.fold {
                Some(_) => self.run_one_poles::<S, { POLE_VECTORS - 1 }>(
                    simd,
                    &mut states,
                    drives,
                    partial_sums,
                ),
                None => {
                    self.run_one_poles::<S, POLE_VECTORS>(simd, &mut states, drives, partial_sums)
                }
            }
            self.sum_bank(simd, &partial_sums[..frames], &inputs[..], &mut outputs[CHUNK_START..]);
            self.correction.process(simd, &mut channel.correction, outputs, samples);
        }

        if let Some(fold) = &self.fold {
            fold.restore_states(&mut states);
        }
        scale(&mut states, &self.pole_gains);
        channel.one_poles = states.0;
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

    /// Steps so many `VECTORS` of one-poles, and leaves each frame's Σ wₙ·xₙ in the four lanes of its
    /// partial sums.
    #[simd]
    #[inline(never)]
    fn run_one_poles<S: Simd, const VECTORS: usize>(
        &self,
        simd: S,
        all_states: &mut [f64; POLES],
        drives: &[f64],
        partial_sums: &mut [[f64; LANES]],
    ) {
        let mut states = load_all(simd, all_states);
        let poles = load_all(simd, &self.poles);
        let weights = load_all(simd, &self.scaled_weights);
        for (frame_sums, &drive) in partial_sums.iter_mut().zip(drives) {
            for index in 0..VECTORS {
                states[index] = states[index].mul_add(poles[index], drive);
            }
            // Two short chains of additions overlap better than one long one.
            let mut sums = [states[0] * weights[0], states[1] * weights[1]];
            for index in 2..VECTORS {
                sums[index % 2] = states[index].mul_add(weights[index], sums[index % 2]);
            }
            (sums[0] + sums[1]).store_slice(frame_sums);
        }
        store_all(&states, all_states);
    }

    /// The bank's output: direct_weight·u + Σ wₙ·xₙ.
    #[inline(always)]
    fn sum_bank<S: Simd>(
        &self,
        simd: S,
        partial_sums: &[[f64; LANES]],
        inputs: &[f64],
        outputs: &mut [f64],
    ) {
        let groups =
            partial_sums.as_flattened().chunks_exact(LANES * LANES).zip(inputs.chunks_exact(LANES));
        for (outputs, (sums, inputs)) in outputs.chunks_exact_mut(LANES).zip(groups) {
            let weighted_sums = lane_sums(simd, sums);
            let inputs = f64x4::from_slice(simd, inputs);
            inputs.mul_add(self.direct_weight, weighted_sums).store_slice(outputs);
        }
    }
}

/// Multiplies each one-pole's state by its factor.
#[inline(always)]
fn scale(states: &mut [f64; POLES], factors: &[f64; POLES]) {
    for (state, factor) in states.iter_mut().zip(factors) {
        *state *= factor;
    }
}
