//! The filter while its coefficients change on every frame.
//!
//! It computes the equations of [`super`] in stages, each over a batch of frames. A frame's stages
//! wait on each other, so the processor can overlap only different frames of one stage. Two
//! channels run together, and so share the work of interpolating the coefficients.

use std::ops::Range;

use fearless_simd::{f64x2, f64x4, prelude::*};

use super::ramp::{CoefficientRamp, RampOffset};
use super::state::{ChannelState, drive};
use super::vectors::{LANES, POLE_VECTORS, lane_sums, load, load_all, store_all};
use crate::filters::{Biquad, BiquadState, INTEGRATOR_ZERO, Svf};
use crate::slope::coefficients::{Globals, POLES};

/// The frames in a batch: one tick at 48 kHz. Their 9 kB of scratch fit in the first-level cache.
const BATCH_FRAMES: usize = 32;

/// Where the kernel gets each frame's coefficients from.
pub struct MovingCoefficients<'a> {
    pub ramp: &'a CoefficientRamp,
    /// If false, every frame has the ramp's present coefficients.
    pub follows_ramp: bool,
    pub relative_time_constants: &'a [f64; POLES],
    /// The peaks' sections that are to be run.
    pub active_sections: Range<usize>,
}

/// What the stages hand on for one frame. Pairs hold the left and the right channel.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct FrameScratch {
    /// gₙ.
    pole_gains: [f64; POLES],
    /// [`Globals`], as the vectors that they are interpolated in.
    globals: [f64; Globals::COEFFICIENTS],
    /// u.
    inputs: [f64; 2],
    /// v.
    drives: [f64; 2],
    /// Σ wₙ·xₙ.
    weighted_sums: [f64; 2],
    ramp_offset: RampOffset,
}

impl FrameScratch {
    #[inline(always)]
    fn globals(&self) -> Globals {
        Globals::from_array(self.globals)
    }
}

#[derive(Clone, Default)]
pub struct MovingKernel {
    scratch: [FrameScratch; BATCH_FRAMES],
}

impl MovingKernel {
    /// Filters one or two `channels` in place. For one, `right` is empty.
    ///
    /// The first frame is one step along the ramp. The caller advances the ramp afterwards, once
    /// every channel has followed it.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        coefficients: &MovingCoefficients,
        channels: &mut [ChannelState],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let ramp = coefficients.ramp;
        let ramp_step = if coefficients.follows_ramp { 1.0 } else { 0.0 };
        let mut ramp_offset = RampOffset::default();
        let mut right_batches = right.chunks_mut(BATCH_FRAMES);
        for left in left.chunks_mut(BATCH_FRAMES) {
            let right = right_batches.next().unwrap_or_default();
            let frames = &mut self.scratch[..left.len()];
            interpolate_globals(simd, ramp, &mut ramp_offset, ramp_step, frames);
            compute_pole_gains(simd, coefficients.relative_time_constants, frames);
            read_inputs(frames, left, right);
            if !coefficients.active_sections.is_empty() {
                run_peaks(ramp, coefficients.active_sections.clone(), frames, channels);
            }
            compute_drives(frames, channels);
            run_one_poles(simd, ramp, frames, channels);
            run_correction(simd, frames, channels, left, right);
        }
    }
}

/// The state for the right lane. A lone channel fills both lanes, and the right one is discarded.
#[inline(always)]
fn right_channel(channels: &[ChannelState]) -> &ChannelState {
    &channels[channels.len() - 1]
}

/// Gives each frame its place on the ramp, and its [`Globals`].
#[inline(always)]
fn interpolate_globals<S: Simd>(
    simd: S,
    ramp: &CoefficientRamp,
    ramp_offset: &mut RampOffset,
    ramp_step: f64,
    frames: &mut [FrameScratch],
) {
    for frame in frames {
        ramp_offset.step(ramp_step);
        frame.ramp_offset = *ramp_offset;
        for (index, lanes) in frame.globals.chunks_exact_mut(LANES).enumerate() {
            ramp.globals.vector_at(simd, index, *ramp_offset).store_slice(lanes);
        }
    }
}

/// gₙ = (1 + b)/(1 + τₙ).
///
/// Division is slow, so one serves all five vectors of denominators, d₀ to d₄. It gives (1 + b) over
/// their product, and multiplying that by four of them leaves (1 + b) over the fifth.
#[inline(always)]
fn compute_pole_gains<S: Simd>(
    simd: S,
    relative_time_constants: &[f64; POLES],
    frames: &mut [FrameScratch],
) {
    for frame in frames {
        let time_constant = frame.globals().time_constant_frames;
        let mut denominators = load_all(simd, relative_time_constants);
        for denominator in &mut denominators {
            *denominator = denominator.mul_add(time_constant, 1.0);
        }
        let [d0, d1, d2, d3, d4] = denominators;
        let d01 = d0 * d1;
        let d23 = d2 * d3;
        let d014 = d01 * d4;
        let over_all = f64x4::splat(simd, 1.0 + INTEGRATOR_ZERO) / (d014 * d23);
        let over_d014 = over_all * d23;
        let over_d23 = over_all * d014;
        let over_d01 = over_d014 * d4;
        let gains: [_; POLE_VECTORS] =
            [over_d01 * d1, over_d01 * d0, over_d23 * d3, over_d23 * d2, over_d014 * d01];
        store_all(&gains, &mut frame.pole_gains);
    }
}

/// u = input_gain · input.
#[inline(always)]
fn read_inputs(frames: &mut [FrameScratch], left: &[f32], right: &[f32]) {
    for (n, (frame, &left_sample)) in frames.iter_mut().zip(left).enumerate() {
        let right_sample = right.get(n).copied().unwrap_or(0.0);
        let gain = frame.globals().input_gain;
        frame.inputs = [f64::from(left_sample) * gain, f64::from(right_sample) * gain];
    }
}

/// u ← peaks(u).
#[inline(always)]
fn run_peaks(
    ramp: &CoefficientRamp,
    active_sections: Range<usize>,
    frames: &mut [FrameScratch],
    channels: &mut [ChannelState],
) {
    for frame in frames {
        let ramp_offset = frame.ramp_offset;
        for n in active_sections.clone() {
            let section = Svf::from_array(ramp.peak_sections[n].at(ramp_offset));
            for (channel, input) in channels.iter_mut().zip(&mut frame.inputs) {
                *input = section.process(&mut channel.peak_sections[n], *input);
            }
        }
    }
}

/// v = (u + b·u₋₁)/(1 + b).
#[inline(always)]
fn compute_drives(frames: &mut [FrameScratch], channels: &mut [ChannelState]) {
    let mut previous = [channels[0].previous_input, right_channel(channels).previous_input];
    for frame in frames {
        frame.drives = [0, 1].map(|side| drive(frame.inputs[side], previous[side]));
        previous = frame.inputs;
    }
    for (channel, input) in channels.iter_mut().zip(previous) {
        channel.previous_input = input;
    }
}

/// xₙ ← xₙ + gₙ·(v − xₙ), and then Σ wₙ·xₙ.
#[inline(always)]
fn run_one_poles<S: Simd>(
    simd: S,
    ramp: &CoefficientRamp,
    frames: &mut [FrameScratch],
    channels: &mut [ChannelState],
) {
    let mut left_states = load_all(simd, &channels[0].one_poles);
    let mut right_states = load_all(simd, &right_channel(channels).one_poles);
    for frame in frames {
        let left_drive = f64x4::splat(simd, frame.drives[0]);
        let right_drive = f64x4::splat(simd, frame.drives[1]);
        let mut left_sum = f64x4::splat(simd, 0.0);
        let mut right_sum = f64x4::splat(simd, 0.0);
        for (index, (left, right)) in left_states.iter_mut().zip(&mut right_states).enumerate() {
            let gain = load(simd, &frame.pole_gains, index);
            let weight = ramp.weights.vector_at(simd, index, frame.ramp_offset);
            *left = (left_drive - *left).mul_add(gain, *left);
            left_sum = left.mul_add(weight, left_sum);
            *right = (right_drive - *right).mul_add(gain, *right);
            right_sum = right.mul_add(weight, right_sum);
        }
        lane_sums(left_sum, right_sum).store_slice(&mut frame.weighted_sums);
    }
    for (channel, states) in channels.iter_mut().zip([left_states, right_states]) {
        store_all(&states, &mut channel.one_poles);
    }
}

/// output = correction(direct_weight·u + Σ wₙ·xₙ), with a channel in each lane.
#[inline(always)]
fn run_correction<S: Simd>(
    simd: S,
    frames: &[FrameScratch],
    channels: &mut [ChannelState],
    left: &mut [f32],
    right: &mut [f32],
) {
    let mut state = join_lanes(simd, &channels[0].correction, &right_channel(channels).correction);
    for (n, (frame, left_sample)) in frames.iter().zip(left).enumerate() {
        let globals = frame.globals();
        let Biquad { b0, b1, b2, a1, a2 } = globals.correction;
        let inputs = f64x2::from_slice(simd, &frame.inputs);
        let weighted_sums = f64x2::from_slice(simd, &frame.weighted_sums);
        let x = inputs.mul_add(globals.direct_weight, weighted_sums);
        let feedforward = x.mul_add(b0, state.x1.mul_add(b1, state.x2 * b2));
        let y = state.y1.mul_add(-a1, state.y2.mul_add(-a2, feedforward));
        state.push(x, y);
        *left_sample = y.as_slice()[0] as f32;
        if let Some(right_sample) = right.get_mut(n) {
            *right_sample = y.as_slice()[1] as f32;
        }
    }
    for (lane, channel) in channels.iter_mut().enumerate().take(2) {
        channel.correction = extract_lane(&state, lane);
    }
}

#[inline(always)]
fn join_lanes<S: Simd>(simd: S, left: &BiquadState, right: &BiquadState) -> BiquadState<f64x2<S>> {
    BiquadState {
        x1: f64x2::from_slice(simd, &[left.x1, right.x1]),
        x2: f64x2::from_slice(simd, &[left.x2, right.x2]),
        y1: f64x2::from_slice(simd, &[left.y1, right.y1]),
        y2: f64x2::from_slice(simd, &[left.y2, right.y2]),
    }
}

#[inline(always)]
fn extract_lane<S: Simd>(state: &BiquadState<f64x2<S>>, lane: usize) -> BiquadState {
    BiquadState {
        x1: state.x1.as_slice()[lane],
        x2: state.x2.as_slice()[lane],
        y1: state.y1.as_slice()[lane],
        y2: state.y2.as_slice()[lane],
    }
}
