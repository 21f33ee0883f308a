//! The correction biquad of two channels, while its coefficients follow parabolas.
//!
//! ```text
//! y = b₀·x + b₁·x₁ + b₂·x₂ − a₁·y₁ − a₂·y₂
//! ```
//!
//! The terms in x are summed four frames at a time. Only those in y wait for the frame before.

use fearless_simd::{f64x2, f64x4, prelude::*};

use super::batch::{Batch, Row};
use super::vectors::{LANES, load, store};
use crate::filters::BiquadState;
use crate::slope::coefficients::Globals;

/// Filters the `inputs` of each side, which it overwrites, into its `outputs`.
#[inline(always)]
pub fn process<S: Simd>(
    simd: S,
    batch: &Batch,
    states: &mut [BiquadState; 2],
    inputs: &mut [Row; 2],
    mut outputs: [&mut [f32]; 2],
) {
    feed_forward(simd, batch, states, inputs);
    feed_back(simd, batch, states, inputs);
    for (samples, row) in outputs.iter_mut().zip(inputs) {
        for (sample, &y) in samples.iter_mut().zip(&*row) {
            *sample = y as f32;
        }
    }
}

/// x ← b₀·x + b₁·x₁ + b₂·x₂
#[inline(always)]
fn feed_forward<S: Simd>(
    simd: S,
    batch: &Batch,
    states: &mut [BiquadState; 2],
    inputs: &mut [Row; 2],
) {
    let mut earlier = [f64x4::splat(simd, 0.0); 2];
    for ((earlier, state), inputs) in earlier.iter_mut().zip(states).zip(&*inputs) {
        *earlier = f64x4::from_slice(simd, &[0.0, 0.0, state.x2, state.x1]);
        [state.x2, state.x1] = last_two(state.x1, &inputs[..batch.frames()]);
    }
    let mut b0 = batch.global(simd, Globals::B0);
    let mut b1 = batch.global(simd, Globals::B1);
    let mut b2 = batch.global(simd, Globals::B2);
    for vector in batch.vectors() {
        let [b0, b1, b2] = [b0.step(), b1.step(), b2.step()];
        for (inputs, earlier) in inputs.iter_mut().zip(&mut earlier) {
            let x = load(simd, inputs, vector);
            let x1 = earlier.slide::<3>(x);
            let x2 = earlier.slide::<2>(x);
            store(x.mul_add(b0, x1.mul_add(b1, x2 * b2)), inputs, vector);
            *earlier = x;
        }
    }
}

/// x ← y = x − a₁·y₁ − a₂·y₂, with a side in each lane.
#[inline(always)]
fn feed_back<S: Simd>(simd: S, batch: &Batch, states: &mut [BiquadState; 2], rows: &mut [Row; 2]) {
    let mut a1 = batch.global(simd, Globals::A1);
    let mut a2 = batch.global(simd, Globals::A2);
    let mut y1 = f64x2::from_slice(simd, &[states[0].y1, states[1].y1]);
    let mut y2 = f64x2::from_slice(simd, &[states[0].y2, states[1].y2]);
    let [left, right] = rows;
    for vector in batch.vectors() {
        let [minus_a1, minus_a2] = [-a1.step(), -a2.step()];
        let mut outputs = [[0.0; LANES]; 2];
        for lane in 0..LANES {
            let frame = LANES * vector + lane;
            let x = f64x2::from_slice(simd, &[left[frame], right[frame]]);
            let y = y1.mul_add(minus_a1[lane], y2.mul_add(minus_a2[lane], x));
            outputs[0][lane] = y[0];
            outputs[1][lane] = y[1];
            y2 = y1;
            y1 = y;
        }
        store(f64x4::from_slice(simd, &outputs[0]), left, vector);
        store(f64x4::from_slice(simd, &outputs[1]), right, vector);
    }
    // The last vector may run past the batch's end.
    for (state, row) in states.iter_mut().zip(rows) {
        [state.y2, state.y1] = last_two(state.y1, &row[..batch.frames()]);
    }
}

/// The last two of `values`, oldest first. What came before them is `earlier`.
#[inline(always)]
fn last_two(earlier: f64, values: &[f64]) -> [f64; 2] {
    match *values {
        [.., older, newer] => [older, newer],
        [only] => [earlier, only],
        [] => unreachable!("a batch has frames"),
    }
}
