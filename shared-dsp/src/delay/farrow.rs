//! Farrow's structure (section 5.6.7).

use std::f64::consts::PI;

use nalgebra::DMatrix;

use super::least_squares::least_squares_taps;
use super::polynomial::lagrange_tap;
use crate::math::least_squares;

/// The least-squares error is weighted by 1/(this + ω): flat up to 760 Hz at 48 kHz, and falling
/// above, roughly as music does. An empirical choice.
const WEIGHT_CORNER_RADIANS: f64 = 0.1;

/// Fixed FIR filters whose outputs are the coefficients of a polynomial in the fraction.
///
/// ```text
/// y = Σₚ fractionᵖ·(Σₖ filters[p][k]·window[k])
/// ```
///
/// The fraction never enters a filter, so any number of readers can share the filters' outputs.
#[derive(Clone, Debug)]
pub struct Farrow {
    /// One filter for each power, lowest first; taps oldest sample first.
    filters: Vec<Vec<f32>>,
}

impl Farrow {
    /// Lagrange interpolation of an odd `order`.
    pub fn lagrange(order: usize) -> Self {
        Self::fit_polynomials(order, |fractions| {
            DMatrix::from_fn(order + 1, fractions.len(), |tap, column| {
                lagrange_tap(order, order - tap, (order / 2) as f64 + fractions[column])
            })
        })
    }

    /// An even number of taps, each a polynomial of `degree`, that err least up to `band_radians`
    /// per sample. Low frequencies count for more, as they do in music.
    pub fn least_squares(length: usize, degree: usize, band_radians: f64) -> Self {
        let weight = |omega| 1.0 / (WEIGHT_CORNER_RADIANS + omega);
        Self::fit_polynomials(degree, |fractions| {
            least_squares_taps(length, band_radians, weight, fractions)
        })
    }

    /// Passes a polynomial through each tap's values at Chebyshev's points. Those include both whole
    /// delays, so that nothing jumps when a delay passes one.
    ///
    /// `design` returns a column of taps for each fraction that it is given.
    fn fit_polynomials(degree: usize, design: impl FnOnce(&[f64]) -> DMatrix<f64>) -> Self {
        let fractions: Vec<f64> =
            (0..=degree).map(|n| 0.5 - 0.5 * (PI * n as f64 / degree as f64).cos()).collect();
        let vandermonde = DMatrix::from_fn(degree + 1, degree + 1, |row, power| {
            fractions[row].powi(power as i32)
        });
        let coefficients = least_squares(vandermonde, design(&fractions).transpose(), 0.0);
        let mut filters = Vec::new();
        for row in coefficients.row_iter() {
            filters.push(row.iter().map(|&tap| tap as f32).collect());
        }
        Self { filters }
    }

    /// The filter for each power of the fraction, lowest first, with taps oldest sample first.
    pub fn filters(&self) -> &[Vec<f32>] {
        &self.filters
    }

    /// The signal `fraction` of a sample before the newer of the two middle samples of `window`.
    #[inline]
    pub fn interpolate(&self, window: &[f32], fraction: f32) -> f32 {
        // Horner's rule, from the highest power down.
        let mut sum = 0.0;
        for taps in self.filters.iter().rev() {
            let output: f32 = taps.iter().zip(window).map(|(tap, sample)| tap * sample).sum();
            sum = sum * fraction + output;
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cubic_has_the_textbooks_filters() {
        // In sixths, newest sample first.
        let textbook = [
            [0.0, 6.0, 0.0, 0.0],
            [-2.0, -3.0, 6.0, -1.0],
            [3.0, -6.0, 3.0, 0.0],
            [-1.0, 3.0, -3.0, 1.0],
        ];
        for (filter, expected) in Farrow::lagrange(3).filters().iter().zip(textbook) {
            for (tap, sixths) in filter.iter().rev().zip(expected) {
                assert!((6.0 * tap - sixths).abs() < 1e-5);
            }
        }
    }
}
