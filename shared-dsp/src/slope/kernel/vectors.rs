//! Arrays of numbers as SIMD vectors.

use fearless_simd::{f64x2, f64x4, prelude::*};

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

/// The sum of the lanes of `a`, and that of the lanes of `b`.
#[inline(always)]
pub fn lane_sums<S: Simd>(a: f64x4<S>, b: f64x4<S>) -> f64x2<S> {
    let (a_low, a_high) = a.split();
    let (b_low, b_high) = b.split();
    let a_pair = a_low + a_high;
    let b_pair = b_low + b_high;
    a_pair.zip_low(b_pair) + a_pair.zip_high(b_pair)
}
