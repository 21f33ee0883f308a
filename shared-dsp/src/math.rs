//! Small functions that several topics share.

use nalgebra::{DMatrix, DVector};

use crate::Complex;

/// The amplitude ratio of a level in decibels; minus infinity gives 0.
#[inline]
pub fn db_to_gain(level_db: f64) -> f64 {
    (level_db * (std::f64::consts::LN_10 / 20.0)).exp()
}

/// The level in decibels of an amplitude ratio.
#[inline]
pub fn gain_to_db(gain: f64) -> f64 {
    20.0 * gain.log10()
}

/// 6x⁵ − 15x⁴ + 10x³: rises from 0 to 1 as `x` does, and is continuous in slope and curvature
/// where it meets the constants outside.
#[inline(always)]
pub(crate) fn smooth_step(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * x * (10.0 + x * (6.0 * x - 15.0))
}

/// The larger of two positive numbers, with the corner between them rounded: (a⁸ + b⁸)^⅛.
///
/// It is 9 % too large where they are equal, and 0.05 % where one is twice the other.
pub(crate) fn smooth_max(a: f64, b: f64) -> f64 {
    let low = a.min(b);
    let high = a.max(b);
    high * (1.0 + (low / high).powi(8)).sqrt().sqrt().sqrt()
}

/// `count` values from `first` to `last` with a constant ratio.
pub(crate) fn log_spaced(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| first * (last / first).powf(i as f64 / (count - 1) as f64))
}

/// Whether every sample is zero.
#[inline(always)]
pub(crate) fn is_silent(samples: &[f32]) -> bool {
    // Sound nearly always shows in the first sample.
    if samples.first().is_some_and(|&sample| sample != 0.0) {
        return false;
    }
    // With no early exit this vectorises. The shift drops the sign, so that −0 is silent too.
    let set_bits = samples.iter().fold(0, |bits, sample| bits | sample.to_bits());
    set_bits << 1 == 0
}

/// Fades `signal` towards `other`, in place: (1 − gain)·signal + gain·other.
#[inline(always)]
pub(crate) fn crossfade(signal: &mut [f32], other: &[f32], other_gains: &[f32]) {
    for ((sample, other), gain) in signal.iter_mut().zip(other).zip(other_gains) {
        *sample = (1.0 - gain) * *sample + gain * other;
    }
}

/// The `x` that minimises |`a`·`x` − `b`|² + `ridge`·|`x`|², for each column of `b`.
///
/// It uses QR, because the normal equations would square a condition number that is already large.
/// A singular system gives zeros.
pub(crate) fn least_squares(a: DMatrix<f64>, b: DMatrix<f64>, ridge: f64) -> DMatrix<f64> {
    let (rows, unknowns) = a.shape();
    // The ridge is one more equation for each unknown: √ridge·x = 0.
    let mut a = a.resize_vertically(rows + unknowns, 0.0);
    let mut b = b.resize_vertically(rows + unknowns, 0.0);
    a.view_mut((rows, 0), (unknowns, unknowns)).fill_diagonal(ridge.sqrt());
    let qr = a.qr();
    qr.q_tr_mul(&mut b);
    let solution = qr.r().solve_upper_triangular(&b.rows(0, unknowns));
    solution.unwrap_or_else(|| DMatrix::zeros(unknowns, b.ncols()))
}

/// The real weights with which the columns of `a` come nearest to `b`.
pub(crate) fn real_least_squares(
    a: &DMatrix<Complex>,
    b: &DVector<Complex>,
    ridge: f64,
) -> Vec<f64> {
    let b = DMatrix::from_column_slice(b.len(), 1, b.as_slice());
    least_squares(stack_parts(a), stack_parts(&b), ridge).as_slice().to_vec()
}

/// The real parts of a matrix above its imaginary parts.
pub(crate) fn stack_parts(matrix: &DMatrix<Complex>) -> DMatrix<f64> {
    let rows = matrix.nrows();
    DMatrix::from_fn(2 * rows, matrix.ncols(), |row, column| {
        if row < rows { matrix[(row, column)].re } else { matrix[(row - rows, column)].im }
    })
}

/// `x` unchanged up to ±`knee`, and beyond that bent smoothly towards ±`ceiling`.
///
/// The bend is u/√(1 + u²), where u is the excess over the knee in units of `ceiling` − `knee`.
#[inline(always)]
pub(crate) fn saturate(x: f64, [knee, ceiling]: [f64; 2]) -> f64 {
    if x.abs() <= knee {
        return x;
    }
    let headroom = ceiling - knee;
    let excess = (x.abs() - knee) / headroom;
    (knee + headroom * excess / (1.0 + excess * excess).sqrt()).copysign(x)
}
