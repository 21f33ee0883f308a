//! Farrow's structure (section 5.6.7).

use nalgebra::DMatrix;

use super::least_squares_taps;
use super::polynomial::lagrange_tap;
use crate::math::least_squares;

/// Fixed FIR filters whose outputs are the coefficients of a polynomial in the fraction.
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
        Self::through(order, |fractions| {
            DMatrix::from_fn(order + 1, fractions.len(), |tap, column| {
                lagrange_tap(order, order - tap, (order / 2) as f64 + fractions[column])
            })
        })
    }

    /// An even number of taps, each a polynomial of `degree`, that err least up to `band` radians
    /// per sample. Low frequencies count for more, as they do in music.
    pub fn least_squares(length: usize, degree: usize, band: f64) -> Self {
        Self::through(degree, |fractions| {
            least_squares_taps(length, band, |omega| 1.0 / (0.1 + omega), fractions)
        })
    }

    /// The polynomials through designs at Chebyshev's points, which include both whole delays, so
    /// that nothing jumps when a delay passes one.
    fn through(degree: usize, design: impl FnOnce(&[f64]) -> DMatrix<f64>) -> Self {
        let fractions: Vec<f64> = (0..=degree)
            .map(|n| 0.5 - 0.5 * (std::f64::consts::PI * n as f64 / degree as f64).cos())
            .collect();
        let vandermonde = DMatrix::from_fn(degree + 1, degree + 1, |row, power| {
            fractions[row].powi(power as i32)
        });
        let filters = least_squares(vandermonde, design(&fractions).transpose(), 0.0);
        Self {
            filters: filters
                .row_iter()
                .map(|row| row.iter().map(|&tap| tap as f32).collect())
                .collect(),
        }
    }

    /// The filter for each power of the fraction, lowest first, with taps oldest sample first.
    pub fn filters(&self) -> &[Vec<f32>] {
        &self.filters
    }

    /// The signal `fraction` of a sample before the newer of the two middle samples of `window`.
    #[inline]
    pub fn interpolate(&self, window: &[f32], fraction: f32) -> f32 {
        let outputs = self
            .filters
            .iter()
            .map(|taps| taps.iter().zip(window).map(|(tap, sample)| tap * sample).sum::<f32>());
        outputs.rev().fold(0.0, |sum, output| sum * fraction + output)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cubic_has_the_textbooks_filters() {
        let sixths = [
            [0.0, 6.0, 0.0, 0.0],
            [-2.0, -3.0, 6.0, -1.0],
            [3.0, -6.0, 3.0, 0.0],
            [-1.0, 3.0, -3.0, 1.0],
        ];
        for (filter, expected) in Farrow::lagrange(3).filters().iter().zip(sixths) {
            assert!(
                filter
                    .iter()
                    .rev()
                    .zip(expected)
                    .all(|(tap, sixth)| (6.0 * tap - sixth).abs() < 1e-5)
            );
        }
    }
}
