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

use fearless_simd::{f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::batch::{BATCH_FRAMES, BATCH_VECTORS, Batch, Row};
use super::moving_biquad;
use super::ramp::{CoefficientRamp, Position};
use super::state::{ChannelState, write_drives};
use super::vectors::{LANES, POLE_VECTORS, lane_sums, load, store};
use crate::filters::{INTEGRATOR_ZERO, Svf};
use crate::slope::coefficients::{Globals, POLES};

/// Where the kernel gets each frame's coefficients from.
pub struct MovingCoefficients<'a> {
    pub ramp: &'a CoefficientRamp,
    /// If false, every frame has the ramp's present coefficients.
    pub follows_ramp: bool,
    pub relative_time_constants: &'a [f64; POLES],
    /// The peaks' sections that are to be run.
    pub active_sections: Range<usize>,
}

/// What the stages hand on. Pairs hold the left and the right channel.
#[derive(Clone, Default)]
#[repr(C, align(64))]
pub struct MovingKernel {
    /// u.
    inputs: [Row; 2],
    /// v, and then a 0, with room for a whole vector.
    drives: [[[f64; LANES]; BATCH_VECTORS + 1]; 2],
    /// v − v′.
    drive_falls: [Row; 2],
    /// Σ wₙ·zₙ, in four parts.
    partial_sums: [[[f64; LANES]; BATCH_FRAMES]; 2],
    /// The bank's output.
    sums: [Row; 2],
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
        let step = if coefficients.follows_ramp { 1.0 } else { 0.0 };
        let mut right_batches = right.chunks_mut(BATCH_FRAMES);
        for (index, left) in left.chunks_mut(BATCH_FRAMES).enumerate() {
            let right = right_batches.next().unwrap_or_default();
            let position = Position { k: step * (index * BATCH_FRAMES + 1) as f64, step };
            let batch = &Batch::new(coefficients.ramp, position, left.len());
            self.read_inputs(simd, batch, [left, right]);
            if !coefficients.active_sections.is_empty() {
                self.run_peaks(simd, batch, coefficients.active_sections.clone(), channels);
            }
            self.compute_drives(simd, batch, channels);
            if coefficients.ramp.is_steep {
                self.run_steep_one_poles(
                    simd,
                    batch,
                    coefficients.relative_time_constants,
                    channels,
                );
            } else {
                // Two vectors of one-poles, with their parabolas, fill the registers.
                const { assert!(POLE_VECTORS == 2 + 2 + 1) };
                self.run_one_poles::<S, 0, 2>(simd, batch, channels);
                self.run_one_poles::<S, 2, 2>(simd, batch, channels);
                self.run_one_poles::<S, 4, 1>(simd, batch, channels);
            }
            self.sum_bank(simd, batch);

            let mut states = both_sides(channels).map(|channel| channel.correction);
            moving_biquad::process(simd, batch, &mut states, &mut self.sums, [left, right]);
            for (channel, &state) in channels.iter_mut().zip(&states) {
                channel.correction = state;
            }
        }
    }

    /// u = input_gain · input.
    #[inline(always)]
    fn read_inputs<S: Simd>(&mut self, simd: S, batch: &Batch, sides: [&[f32]; 2]) {
        for (inputs, &samples) in self.inputs.iter_mut().zip(&sides) {
            for (input, &sample) in inputs.iter_mut().zip(samples) {
                *input = f64::from(sample);
            }
        }
        let mut gains = batch.global(simd, Globals::INPUT_GAIN);
        for vector in batch.vectors() {
            let gain = gains.step();
            for inputs in &mut self.inputs {
                store(load(simd, inputs, vector) * gain, inputs, vector);
            }
        }
    }

    /// u ← peaks(u).
    #[simd]
    #[inline(never)]
    fn run_peaks<S: Simd>(
        &mut self,
        _: S,
        batch: &Batch,
        active_sections: Range<usize>,
        channels: &mut [ChannelState],
    ) {
        for frame in 0..batch.frames() {
            let k = batch.position.k + batch.position.step * frame as f64;
            for n in active_sections.clone() {
                let section = Svf::from_array(batch.ramp.peak_sections[n].after(k));
                for (channel, inputs) in channels.iter_mut().zip(&mut self.inputs) {
                    let input = &mut inputs[frame];
                    *input = section.process(&mut channel.peak_sections[n], *input);
                }
            }
        }
    }

    /// v = (u + b·u₋₁)/(1 + b), then v − v′, and the sums' first part: direct_weight·u + v′·Σ wₙ.
    #[inline(always)]
    fn compute_drives<S: Simd>(&mut self, simd: S, batch: &Batch, channels: &mut [ChannelState]) {
        let frames = batch.frames();
        for (side, channel) in channels.iter_mut().enumerate().take(2) {
            let drives = self.drives[side].as_flattened_mut();
            write_drives(simd, &mut channel.previous_input, &self.inputs[side], frames, drives);
        }
        for drives in &mut self.drives {
            drives.as_flattened_mut()[frames] = 0.0;
        }
        let mut direct_weights = batch.global(simd, Globals::DIRECT_WEIGHT);
        let mut total_weights = batch.ramp.weights.sum(simd).four_frames(simd, 0, batch.position);
        for vector in batch.vectors() {
            let direct_weight = direct_weights.step();
            let total_weight = total_weights.step();
            for side in 0..2 {
                let drives = f64x4::from_slice(simd, &self.drives[side][vector]);
                let next_drives =
                    drives.slide::<1>(f64x4::from_slice(simd, &self.drives[side][vector + 1]));
                let direct = direct_weight * load(simd, &self.inputs[side], vector);
                store(drives - next_drives, &mut self.drive_falls[side], vector);
                store(next_drives.mul_add(total_weight, direct), &mut self.sums[side], vector);
            }
        }
    }

    /// zₙ ← (1 − gₙ)·zₙ + (v − v′), and then Σ wₙ·zₙ, for so many `VECTORS` of one-poles from the
    /// `FIRST`. Those from 0 begin the partial sums, and the others add to them.
    #[simd]
    #[inline(never)]
    fn run_one_poles<S: Simd, const FIRST: usize, const VECTORS: usize>(
        &mut self,
        simd: S,
        batch: &Batch,
        channels: &mut [ChannelState],
    ) {
        let Batch { ramp, position, .. } = *batch;
        let zero = f64x4::splat(simd, 0.0);
        let mut weights = [ramp.weights.four_values(simd, FIRST, position); VECTORS];
        let mut poles = weights;
        let mut states = [[zero; 2]; VECTORS];
        for n in 0..VECTORS {
            weights[n] = ramp.weights.four_values(simd, FIRST + n, position);
            poles[n] = ramp.pole_gains.four_values(simd, FIRST + n, position).complement();
            states[n] = self.load_states(simd, channels, FIRST + n);
        }
        for frame in 0..batch.frames() {
            let mut sums = [zero; 2];
            if FIRST > 0 {
                for (sum, partial_sums) in sums.iter_mut().zip(&self.partial_sums) {
                    *sum = f64x4::from_slice(simd, &partial_sums[frame]);
                }
            }
            for n in 0..VECTORS {
                let pole = poles[n].step();
                let weight = weights[n].step();
                for side in 0..2 {
                    states[n][side] = states[n][side].mul_add(pole, self.drive_falls[side][frame]);
                    sums[side] = states[n][side].mul_add(weight, sums[side]);
                }
            }
            for (sum, partial_sums) in sums.iter().zip(&mut self.partial_sums) {
                sum.store_slice(&mut partial_sums[frame]);
            }
        }
        for (n, &states) in states.iter().enumerate() {
            store_states(states, channels, FIRST + n);
        }
    }

    /// The same for all of them, with gₙ = (1 + b)/(1 + τₙ) computed in each frame.
    #[simd]
    #[inline(never)]
    fn run_steep_one_poles<S: Simd>(
        &mut self,
        simd: S,
        batch: &Batch,
        relative_time_constants: &[f64; POLES],
        channels: &mut [ChannelState],
    ) {
        let mut time_constants = [0.0; BATCH_FRAMES];
        let mut course = batch.global(simd, Globals::TIME_CONSTANT);
        for vector in batch.vectors() {
            store(course.step(), &mut time_constants, vector);
        }
        self.partial_sums = Default::default();
        for index in 0..POLE_VECTORS {
            let relative = load(simd, relative_time_constants, index);
            let mut weights = batch.ramp.weights.four_values(simd, index, batch.position);
            let mut states = self.load_states(simd, channels, index);
            for (frame, &time_constant) in time_constants[..batch.frames()].iter().enumerate() {
                let pole = 1.0 - (1.0 + INTEGRATOR_ZERO) / relative.mul_add(time_constant, 1.0);
                let weight = weights.step();
                for (side, state) in states.iter_mut().enumerate() {
                    *state = state.mul_add(pole, self.drive_falls[side][frame]);
                    let sums = &mut self.partial_sums[side][frame];
                    state.mul_add(weight, f64x4::from_slice(simd, sums)).store_slice(sums);
                }
            }
            store_states(states, channels, index);
        }
    }

    /// Each side's zₙ before the first frame, for the vector of one-poles with this `index`.
    #[inline(always)]
    fn load_states<S: Simd>(
        &self,
        simd: S,
        channels: &[ChannelState],
        index: usize,
    ) -> [f64x4<S>; 2] {
        let [left, right] = both_sides(channels);
        [
            load(simd, &left.one_poles, index) - self.drives[0][0][0],
            load(simd, &right.one_poles, index) - self.drives[1][0][0],
        ]
    }

    /// Adds Σ wₙ·zₙ to the sums.
    #[inline(always)]
    fn sum_bank<S: Simd>(&mut self, simd: S, batch: &Batch) {
        for vector in batch.vectors() {
            for (sums, partial_sums) in self.sums.iter_mut().zip(&self.partial_sums) {
                let weighted_sums = lane_sums(simd, partial_sums[LANES * vector..].as_flattened());
                store(weighted_sums + load(simd, sums, vector), sums, vector);
            }
        }
    }
}

#[inline(always)]
fn store_states<S: Simd>(
    [left, right]: [f64x4<S>; 2],
    channels: &mut [ChannelState],
    index: usize,
) {
    store(left, &mut channels[0].one_poles, index);
    if let Some(channel) = channels.get_mut(1) {
        store(right, &mut channel.one_poles, index);
    }
}

/// A lone channel stands for both, and what it gives on the right is discarded.
#[inline(always)]
fn both_sides(channels: &[ChannelState]) -> [&ChannelState; 2] {
    [&channels[0], &channels[channels.len() - 1]]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::filters::Biquad;
    use crate::simd::dispatch;
    use crate::slope::Shape;
    use crate::slope::coefficients::{Coefficients, DesignContext, relative_time_constants};
    use crate::slope::prototype::Prototype;
    use crate::slope::settings::Topology;
    use crate::testing::{difference_db, seeded};

    /// The equations of the module above, for the frame `k` steps along `ramp`.
    fn scalar_frame(
        coefficients: &MovingCoefficients,
        k: f64,
        state: &mut ChannelState,
        input: f32,
    ) -> f32 {
        let MovingCoefficients { ramp, relative_time_constants, .. } = coefficients;
        let [direct_weight, time_constant, input_gain, b0, b1, b2, a1, a2] = ramp.globals.after(k);
        let gain = |relative| (1.0 + INTEGRATOR_ZERO) / (1.0 + relative * time_constant);
        let gains = relative_time_constants.map(gain);
        let weights = ramp.weights.after(k);
        let u = input_gain * f64::from(input);
        let v = (u + INTEGRATOR_ZERO * state.previous_input) / (1.0 + INTEGRATOR_ZERO);
        state.previous_input = u;
        let mut sum = direct_weight * u;
        for n in 0..POLES {
            state.one_poles[n] += gains[n] * (v - state.one_poles[n]);
            sum += weights[n] * state.one_poles[n];
        }
        Biquad { b0, b1, b2, a1, a2 }.process(&mut state.correction, sum) as f32
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn it_computes_the_equations_in_any_cut_of_a_tick(
            is_high_pass: bool,
            order in 0.0..3.9,
            cutoff_hz in 300.0..15_000.0,
            log10_octaves in -3.0..0.0,
            cuts in prop::collection::vec(1..50_usize, 2..6),
        ) {
            let shape = if is_high_pass { Shape::HighPass } else { Shape::LowPass };
            let context = DesignContext { sample_rate_hz: 48_000.0, active_peaks: 0..0, noise: None };
            let octaves = 10_f64.powf(log10_octaves);
            let design = |t: f64| {
                let topology = Topology { shape, noise_band: None };
                let prototype = Prototype::new(topology, order + 0.1 * t, cutoff_hz * (octaves * t).exp2(), 0.0);
                Coefficients::new(&prototype, &context)
            };
            let mut ramp = CoefficientRamp::default();
            ramp.jump_to(&design(0.0), 0..0);
            ramp.fit(&design(0.5), &design(1.0), cuts.iter().sum(), 0..0);

            let mut kernel = MovingKernel::default();
            let mut states = [ChannelState::AT_REST; 2];
            let mut scalar_states = states;
            let mut actual = Vec::new();
            let mut expected = Vec::new();
            for frames in cuts {
                let coefficients = MovingCoefficients {
                    ramp: &ramp,
                    follows_ramp: true,
                    relative_time_constants: relative_time_constants(is_high_pass),
                    active_sections: 0..0,
                };
                let chirp = |rate: f32| Vec::from_iter((1..=frames).map(|n| (rate * (n * n) as f32).sin()));
                let mut sides = [chirp(0.02), chirp(0.05)];
                for (samples, state) in sides.iter().zip(&mut scalar_states) {
                    let frames = (1..).map(f64::from).zip(samples);
                    expected.extend(frames.map(|(k, &input)| scalar_frame(&coefficients, k, state, input)));
                }
                let [left, right] = &mut sides;
                dispatch!(crate::simd::level(), simd => kernel.run(simd, &coefficients, &mut states, left, right));
                actual.extend(sides.concat());
                ramp.advance(frames, 0..0);
            }
            prop_assert!(difference_db(&expected, &actual) < -120.0);
        }
    }
}
