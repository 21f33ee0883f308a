//! The designs of the tabulated interpolators: least squares and windowed sinc (section 5.6.2).

use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;

use super::kernel::{InterpolationKernel, KERNEL_TAPS};
use super::least_squares::least_squares_taps;

/// The bands of the full-length kernel, in radians per sample: 16.1 and 20.2 kHz at 48 kHz. They and
/// the weight between them are empirical. They give errors of −105 dB to a third of the sample
/// rate, and −62 dB to 20 kHz.
const ACCURATE_BAND_RADIANS: f64 = TAU * 16.1 / 48.0;
const FITTED_BAND_RADIANS: f64 = TAU * 20.2 / 48.0;
const TOP_BAND_WEIGHT: f64 = 0.012;

/// A shorter kernel's error is of the order of tan(band/4)^length. Its band makes that 10 to this
/// power, which keeps it near the full kernel's −105 dB.
const SHORT_KERNEL_LOG10_ERROR: f64 = -5.5;

/// The kernel of `length` taps, an even number, that is accurate over the widest band.
pub fn least_squares_kernel(length: usize) -> InterpolationKernel {
    if length == KERNEL_TAPS {
        return InterpolationKernel::tabulate(full_least_squares_taps);
    }
    let band_radians = 4.0 * 10_f64.powf(SHORT_KERNEL_LOG10_ERROR / length as f64).atan();
    InterpolationKernel::tabulate(|fractions| {
        least_squares_taps(length, band_radians, |_| 1.0, fractions)
    })
}

/// The taps of the full-length kernel, in one column for each of `fractions`.
pub fn full_least_squares_taps(fractions: &[f64]) -> DMatrix<f64> {
    let weight = |omega| if omega < ACCURATE_BAND_RADIANS { 1.0 } else { TOP_BAND_WEIGHT };
    least_squares_taps(KERNEL_TAPS, FITTED_BAND_RADIANS, weight, fractions)
}

/// The ideal sinc under a Blackman window, with unit gain at 0 Hz.
pub fn windowed_sinc_kernel(length: usize) -> InterpolationKernel {
    InterpolationKernel::tabulate(|fractions| {
        let mut taps = DMatrix::from_fn(length, fractions.len(), |tap, column| {
            let x = PI * (tap as f64 - (length / 2) as f64 + fractions[column]);
            let sinc = if x == 0.0 { 1.0 } else { x.sin() / x };
            blackman(2.0 * x / length as f64) * sinc
        });
        for mut column in taps.column_iter_mut() {
            column /= column.sum();
        }
        taps
    })
}

/// Blackman's window, which is 1 at 0 and ends at ±π.
fn blackman(radians: f64) -> f64 {
    0.42 + 0.5 * radians.cos() + 0.08 * (2.0 * radians).cos()
}
