//! The design of fractional delay filters by weighted least squares (section 5.6.2).

use nalgebra::DMatrix;

use crate::Complex;
use crate::math::{least_squares, stack_parts};

/// The frequencies at which the error is taken, for each tap. The error has about one ripple for
/// every two taps, so this leaves none unseen.
const FREQUENCIES_PER_TAP: usize = 6;

/// Keeps the taps bounded where a narrow band leaves them undetermined. Its root, 10⁻⁸, is far
/// below the error of any design.
const RIDGE: f64 = 1e-16;

/// The taps of a filter of an even `length`, oldest sample first, in one column for each of
/// `fractions`: delays from 0 to 1, counted from the newer of the two middle samples.
///
/// They minimise Σ |weight(ω)·(H(ω) − e^(−jω·fraction))|² over ω from 0 to `band_radians` per
/// sample. What is fitted is the difference from linear interpolation, so whole delays are exact.
pub fn least_squares_taps(
    length: usize,
    band_radians: f64,
    weight: impl Fn(f64) -> f64,
    fractions: &[f64],
) -> DMatrix<f64> {
    let frequencies = FREQUENCIES_PER_TAP * length;
    let middle = length / 2;
    let weighted_delay = |row: usize, delay_samples: f64| {
        let omega = band_radians * row as f64 / (frequencies - 1) as f64;
        weight(omega) * Complex::cis(-omega * delay_samples)
    };
    let basis = DMatrix::from_fn(frequencies, length, |row, tap| {
        weighted_delay(row, middle as f64 - tap as f64)
    });
    let linear_errors = DMatrix::from_fn(frequencies, fractions.len(), |row, column| {
        let fraction = fractions[column];
        weighted_delay(row, fraction)
            - (1.0 - fraction) * basis[(row, middle)]
            - fraction * basis[(row, middle - 1)]
    });

    let mut taps = least_squares(stack_parts(&basis), stack_parts(&linear_errors), RIDGE);
    for (mut column, fraction) in taps.column_iter_mut().zip(fractions) {
        column[middle] += 1.0 - fraction;
        column[middle - 1] += fraction;
    }
    taps
}
