//! Arrays of numbers as SIMD vectors.

use fearless_simd::{f64x4, prelude::*};

use crate::slope::coefficients::POLES;

pub const LANES: usize = 4;

/// The vectors that hold one number for each one-pole.
pub const POLE_VECTORS: usize = POLES / LANES;

/// The vector with this `index` among `values`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f64], index: usize) -> f64x4<S> {
    f64x4::from_slice(simd, &values[LANES * index..LANES * index + LANES])
}

#[inline(always)]
pub fn store<S: Simd>(vector: f64x4<S>, values: &mut [f64], index: usize) {
    vector.store_slice(&mut values[LANES * index..LANES * index + LANES]);
}

#[inline(always)]
pub fn load_all<S: Simd>(simd: S, values: &[f64; POLES]) -> [f64x4<S>; POLE_VECTORS] {
    let mut vectors = [f64x4::splat(simd, 0.0); POLE_VECTORS];
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = load(simd, values, index);
    }
    vectors
}

#[inline(always)]
pub fn store_all<S: Simd>(vectors: &[f64x4<S>; POLE_VECTORS], values: &mut [f64; POLES]) {
    for (vector, lanes) in vectors.iter().zip(values.chunks_exact_mut(LANES)) {
        vector.store_slice(lanes);
    }
}

/// The sum of the lanes of each of the first four vectors among `values`.
#[inline(always)]
pub fn lane_sums<S: Simd>(simd: S, values: &[f64]) -> f64x4<S> {
    let [a, b] = [load(simd, values, 0), load(simd, values, 1)];
    let [c, d] = [load(simd, values, 2), load(simd, values, 3)];
    let is_even = f64x4::from_slice(simd, &[0.0, 1.0, 0.0, 1.0]).simd_eq(0.0);
    let is_low = f64x4::from_slice(simd, &[0.0, 0.0, 1.0, 1.0]).simd_eq(0.0);
    // The lanes are a₀ + a₁, b₁ + b₀, a₂ + a₃, b₃ + b₂; and likewise of c and d.
    let ab = is_even.select(a, b) + a.slide_within_blocks::<1>(b);
    let cd = is_even.select(c, d) + c.slide_within_blocks::<1>(d);
    is_low.select(ab, cd) + ab.slide::<2>(cd)
}
