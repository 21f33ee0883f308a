//! The filter while its coefficients change on every frame.
//!
//! It computes the equations of [`super`] in stages, each over a batch of frames. A frame's stages
//! wait on each other, so the processor can overlap only different frames of one stage. Two
//! channels run together, and so share the work of interpolating the coefficients.
//!
//! Within a batch, each one-pole's state is held as its distance from the next frame's drive, v′:
//! zₙ = xₙ − v′. That takes one multiply-add to step, and one to weigh:
//!
//! ```text
//! zₙ ← (1 − gₙ)·zₙ + (v − v′)
//! Σ wₙ·xₙ = Σ wₙ·zₙ + v′·Σ wₙ
//! ```
//!
//! After the last frame v′ counts as 0, which leaves xₙ.

use std::ops::Range;

use fearless_simd::{f64x2, f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::ramp::CoefficientRamp;
use super::state::{ChannelState, write_drives};
use super::vectors::{LANES, POLE_VECTORS, add_halves, load, load_all, store_all};
use crate::filters::{Biquad, BiquadState, INTEGRATOR_ZERO, Svf};
use crate::slope::coefficients::{Globals, POLES};

/// The frames in a batch: one tick at 48 kHz. Their 15 kB of scratch fit in the first-level cache.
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

/// Some frames, and their place on the ramp.
#[derive(Clone, Copy)]
struct Batch {
    frames: usize,
    /// The steps that come before its first frame, and those that each frame takes: 1 or 0.
    start: f64,
    step: f64,
}

impl Batch {
    /// The steps that have been taken in each of its first four frames.
    #[inline(always)]
    fn first_counts<S: Simd>(self, simd: S) -> f64x4<S> {
        f64x4::from_slice(simd, &[1.0, 2.0, 3.0, 4.0]).mul_add(self.step, self.start)
    }
}

/// One value for each frame of a batch.
type Row = [f64; BATCH_FRAMES];

/// What the stages hand on. Pairs hold the left and the right channel.
#[derive(Clone, Default)]
#[repr(C, align(64))]
pub struct MovingKernel {
    /// Each frame's 1 − gₙ and wₙ.
    poles: [[f64; POLES]; BATCH_FRAMES],
    weights: [[f64; POLES]; BATCH_FRAMES],
    globals: [Row; Globals::COEFFICIENTS],
    /// u.
    inputs: [Row; 2],
    /// v, and then a 0, with room for a whole vector.
    drives: [[[f64; LANES]; BATCH_FRAMES / LANES + 1]; 2],
    /// v − v′.
    drive_falls: [Row; 2],
    /// direct_weight·u + v′·Σ wₙ.
    direct_sums: [Row; 2],
    /// Σ wₙ·zₙ, as two partial sums of the left channel, and two of the right.
    partial_sums: [[f64; LANES]; BATCH_FRAMES],
}

impl MovingKernel {
    /// Filters one or two `channels` in place. For one, `right` is empty.
    ///
    /// The first frame is one step along the ramp. The caller advances the ramp afterwards, once
    /// every channel has followed it.
    #[simd]
    #[inline(never)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        coefficients: &MovingCoefficients,
        channels: &mut [ChannelState],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let ramp = coefficients.ramp;
        let step = if coefficients.follows_ramp { 1.0 } else { 0.0 };
        let mut right_batches = right.chunks_mut(BATCH_FRAMES);
        for (batch, left) in left.chunks_mut(BATCH_FRAMES).enumerate() {
            let right = right_batches.next().unwrap_or_default();
            let batch =
                Batch { frames: left.len(), start: step * (batch * BATCH_FRAMES) as f64, step };
            self.interpolate_globals(simd, ramp, batch);
            self.read_inputs([left, right]);
            self.interpolate_weights(simd, ramp, batch);
            if !coefficients.active_sections.is_empty() {
                self.run_peaks(simd, ramp, coefficients.active_sections.clone(), batch, channels);
            }
            self.compute_drives(simd, ramp, batch, channels);
            self.compute_poles(simd, coefficients.relative_time_constants, batch.frames);

            self.run_one_poles(simd, batch.frames, channels);
            self.run_correction(simd, channels, left, right);
        }
    }

    #[inline(always)]
    fn globals_at(&self, frame: usize) -> Globals {
        Globals::from_array(std::array::from_fn(|row| self.globals[row][frame]))
    }

    /// Gives each frame its [`Globals`], four frames at a time.
    #[inline(always)]
    fn interpolate_globals<S: Simd>(&mut self, simd: S, ramp: &CoefficientRamp, batch: Batch) {
        let mut counts = batch.first_counts(simd);
        for first in (0..batch.frames.min(BATCH_FRAMES)).step_by(LANES) {
            for (index, row) in self.globals.iter_mut().enumerate() {
                ramp.globals.after_each(index, counts).store_slice(&mut row[first..first + LANES]);
            }
            counts += LANES as f64 * batch.step;
        }
    }

    /// u = input_gain · input.
    #[inline(always)]
    fn read_inputs(&mut self, sides: [&[f32]; 2]) {
        let gains = &self.globals[Globals::INPUT_GAIN];
        for (inputs, samples) in self.inputs.iter_mut().zip(sides) {
            for ((input, &sample), gain) in inputs.iter_mut().zip(samples).zip(gains) {
                *input = f64::from(sample) * gain;
            }
        }
    }

    /// Gives each frame its wₙ, by forward differences.
    #[inline(always)]
    fn interpolate_weights<S: Simd>(&mut self, simd: S, ramp: &CoefficientRamp, batch: Batch) {
        let mut weights = [f64x4::splat(simd, 0.0); POLE_VECTORS];
        let mut deltas = weights;
        let mut second_deltas = weights;
        for index in 0..POLE_VECTORS {
            let [weight, delta, second_delta] =
                ramp.weights.differences_after(simd, index, batch.start);
            weights[index] = weight;
            deltas[index] = delta * batch.step;
            second_deltas[index] = second_delta * batch.step;
        }
        for frame_weights in &mut self.weights[..batch.frames] {
            for index in 0..POLE_VECTORS {
                weights[index] += deltas[index];
                deltas[index] += second_deltas[index];
            }
            store_all(&weights, frame_weights);
        }
    }

    /// u ← peaks(u).
    #[simd]
    #[inline(never)]
    fn run_peaks<S: Simd>(
        &mut self,
        _: S,
        ramp: &CoefficientRamp,
        active_sections: Range<usize>,
        batch: Batch,
        channels: &mut [ChannelState],
    ) {
        for frame in 0..batch.frames.min(BATCH_FRAMES) {
            let count = batch.start + batch.step * (frame + 1) as f64;
            for n in active_sections.clone() {
                let section = Svf::from_array(ramp.peak_sections[n].after(count));
                for (channel, inputs) in channels.iter_mut().zip(&mut self.inputs) {
                    let input = &mut inputs[frame];
                    *input = section.process(&mut channel.peak_sections[n], *input);
                }
            }
        }
    }

    /// 1 − gₙ, where gₙ = (1 + b)/(1 + τₙ).
    ///
    /// Division is slow, so one serves all five vectors of denominators, d₀ to d₄. It gives −(1 + b) over
    /// their product, and multiplying that by four of them leaves −(1 + b) over the fifth.
    #[inline(always)]
    fn compute_poles<S: Simd>(
        &mut self,
        simd: S,
        relative_time_constants: &[f64; POLES],
        frames: usize,
    ) {
        let time_constants = &self.globals[Globals::TIME_CONSTANT][..frames];
        for (frame_poles, &time_constant) in self.poles.iter_mut().zip(time_constants) {
            let mut denominators = load_all(simd, relative_time_constants);
            for denominator in &mut denominators {
                *denominator = denominator.mul_add(time_constant, 1.0);
            }
            let [d0, d1, d2, d3, d4] = denominators;
            let d01 = d0 * d1;
            let d23 = d2 * d3;
            let d014 = d01 * d4;
            let over_all = f64x4::splat(simd, -(1.0 + INTEGRATOR_ZERO)) / (d014 * d23);
            let over_d014 = over_all * d23;
            let over_d23 = over_all * d014;
            let over_d01 = over_d014 * d4;
            let poles: [_; POLE_VECTORS] = [
                over_d01.mul_add(d1, 1.0),
                over_d01.mul_add(d0, 1.0),
                over_d23.mul_add(d3, 1.0),
                over_d23.mul_add(d2, 1.0),
                over_d014.mul_add(d01, 1.0),
            ];
            store_all(&poles, frame_poles);
        }
    }

    /// v = (u + b·u₋₁)/(1 + b), and the two rows that follow from it.
    #[inline(always)]
    fn compute_drives<S: Simd>(
        &mut self,
        simd: S,
        ramp: &CoefficientRamp,
        batch: Batch,
        channels: &mut [ChannelState],
    ) {
        let frames = batch.frames.min(BATCH_FRAMES);
        let total_weight = ramp.weights.sum(simd);
        for (side, channel) in channels.iter_mut().enumerate().take(2) {
            let drives = self.drives[side].as_flattened_mut();
            write_drives(simd, &mut channel.previous_input, &self.inputs[side], frames, drives);
        }
        for side in 0..2 {
            self.drives[side].as_flattened_mut()[frames] = 0.0;
            let mut counts = batch.first_counts(simd);
            for vector in 0..frames.div_ceil(LANES) {
                let drives = f64x4::from_slice(simd, &self.drives[side][vector]);
                let next_drives =
                    drives.slide::<1>(f64x4::from_slice(simd, &self.drives[side][vector + 1]));
                let direct = load(simd, &self.globals[Globals::DIRECT_WEIGHT], vector)
                    * load(simd, &self.inputs[side], vector);
                let lanes = LANES * vector..LANES * (vector + 1);
                (drives - next_drives).store_slice(&mut self.drive_falls[side][lanes.clone()]);
                let direct_sums = next_drives.mul_add(total_weight.after_each(0, counts), direct);
                direct_sums.store_slice(&mut self.direct_sums[side][lanes]);
                counts += LANES as f64 * batch.step;
            }
        }
    }

    /// zₙ ← (1 − gₙ)·zₙ + (v − v′), and then Σ wₙ·zₙ.
    #[simd]
    #[inline(never)]
    fn run_one_poles<S: Simd>(&mut self, simd: S, frames: usize, channels: &mut [ChannelState]) {
        let mut left_states = load_all(simd, &channels[0].one_poles);
        let mut right_states = load_all(simd, &right_channel(channels).one_poles);
        for (left, right) in left_states.iter_mut().zip(&mut right_states) {
            *left -= self.drives[0][0][0];
            *right -= self.drives[1][0][0];
        }
        for frame in 0..frames.min(BATCH_FRAMES) {
            let left_fall = f64x4::splat(simd, self.drive_falls[0][frame]);
            let right_fall = f64x4::splat(simd, self.drive_falls[1][frame]);
            for (index, (left, right)) in left_states.iter_mut().zip(&mut right_states).enumerate()
            {
                let pole = load(simd, &self.poles[frame], index);
                *left = left.mul_add(pole, left_fall);
                *right = right.mul_add(pole, right_fall);
            }
            let first_weight = load(simd, &self.weights[frame], 0);
            let mut left_sum = left_states[0] * first_weight;
            let mut right_sum = right_states[0] * first_weight;
            for index in 1..POLE_VECTORS {
                let weight = load(simd, &self.weights[frame], index);
                left_sum = left_states[index].mul_add(weight, left_sum);
                right_sum = right_states[index].mul_add(weight, right_sum);
            }
            let (left_sums, right_sums) = self.partial_sums[frame].split_at_mut(2);
            add_halves(left_sum).store_slice(left_sums);
            add_halves(right_sum).store_slice(right_sums);
        }
        for (channel, states) in channels.iter_mut().zip([left_states, right_states]) {
            store_all(&states, &mut channel.one_poles);
        }
    }

    /// output = correction(direct_weight·u + Σ wₙ·xₙ), with a channel in each lane.
    #[inline(always)]
    fn run_correction<S: Simd>(
        &self,
        simd: S,
        channels: &mut [ChannelState],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let mut state =
            join_lanes(simd, &channels[0].correction, &right_channel(channels).correction);
        let mut outputs = [[0.0; 2]; BATCH_FRAMES];
        for (frame, output) in outputs.iter_mut().enumerate().take(left.len()) {
            let Biquad { b0, b1, b2, a1, a2 } = self.globals_at(frame).correction;
            let direct_sums = [self.direct_sums[0][frame], self.direct_sums[1][frame]];
            let left_sums = f64x2::from_slice(simd, &self.partial_sums[frame][..2]);
            let right_sums = f64x2::from_slice(simd, &self.partial_sums[frame][2..]);
            let weighted_sums = left_sums.zip_low(right_sums) + left_sums.zip_high(right_sums);
            let x = weighted_sums + f64x2::from_slice(simd, &direct_sums);
            let feedforward = x.mul_add(b0, state.x1.mul_add(b1, state.x2 * b2));
            let y = state.y1.mul_add(-a1, state.y2.mul_add(-a2, feedforward));
            state.push(x, y);
            y.store_slice(output);
        }
        for (side, samples) in [left, right].into_iter().enumerate() {
            for (sample, output) in samples.iter_mut().zip(&outputs) {
                *sample = output[side] as f32;
            }
        }
        for (lane, channel) in channels.iter_mut().enumerate().take(2) {
            channel.correction = extract_lane(&state, lane);
        }
    }
}

/// The state for the right lane. A lone channel fills both lanes, and the right one is discarded.
#[inline(always)]
fn right_channel(channels: &[ChannelState]) -> &ChannelState {
    &channels[channels.len() - 1]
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
