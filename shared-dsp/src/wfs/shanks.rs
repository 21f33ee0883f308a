//! The paper's own prefilter (section 2): (jω)^±½ by Al-Alaoui, Grünwald-Letnikov and Shanks.

use nalgebra::DMatrix;

use crate::Complex;
use crate::math::least_squares;

/// The paper's m and n.
const ORDER: usize = 5;
/// The paper's N: how much of the series is fitted. Its K = 150 further terms never enter.
const LENGTH: usize = 25;

/// The fifth-order filter of Tables 1 and 2. Field does not use it: it is 3 dB off at 20 Hz, and
/// never levels off.
#[derive(Clone, Debug)]
pub struct ShanksFilter {
    numerator: Vec<f64>,
    denominator: Vec<f64>,
}

impl ShanksFilter {
    /// The filter for (jω)^`power`.
    pub fn new(power: f64, sample_rate_hz: f64) -> Self {
        // Eq. 6: the series of (1 − z⁻¹)^α times that of (1 + z⁻¹/7)^−α.
        let binomial = |power: f64, x: f64, k: usize| {
            (0..k).map(|j| x * (power - j as f64) / (j + 1) as f64).product::<f64>()
        };
        let term = |k: usize| {
            (0..=k)
                .map(|j| binomial(power, -1.0, j) * binomial(-power, 1.0 / 7.0, k - j))
                .sum::<f64>()
        };
        let series: Vec<f64> =
            (0..LENGTH).map(|k| (8.0 * sample_rate_hz / 7.0).powf(power) * term(k)).collect();
        // Eq. 8: the poles predict the series' tail.
        let past =
            DMatrix::from_fn(LENGTH - ORDER - 1, ORDER, |row, column| series[ORDER + row - column]);
        let tail = DMatrix::from_fn(LENGTH - ORDER - 1, 1, |row, _| -series[ORDER + 1 + row]);
        let denominator = [&[1.0], least_squares(past, tail, 0.0).as_slice()].concat();
        // Eq. 9: the zeros shape the poles' own impulse response into the whole series.
        let mut ringing = vec![1.0];
        for k in 1..LENGTH {
            ringing.push(-(1..=ORDER.min(k)).map(|l| denominator[l] * ringing[k - l]).sum::<f64>());
        }
        let shifted = DMatrix::from_fn(LENGTH, ORDER + 1, |row, column| {
            row.checked_sub(column).map_or(0.0, |k| ringing[k])
        });
        Self {
            numerator: least_squares(shifted, DMatrix::from_vec(LENGTH, 1, series), 0.0)
                .as_slice()
                .to_vec(),
            denominator,
        }
    }

    /// The gain g of eq. 7.
    pub fn gain(&self) -> f64 {
        self.numerator[0]
    }

    /// The zeros and the poles, which are real, each from the largest down.
    pub fn roots(&self) -> [Vec<f64>; 2] {
        [&self.numerator, &self.denominator].map(|polynomial| {
            let companion = DMatrix::from_fn(ORDER, ORDER, |row, column| {
                if row == 0 {
                    -polynomial[column + 1] / polynomial[0]
                } else {
                    f64::from(row == column + 1)
                }
            });
            let mut roots: Vec<f64> =
                companion.complex_eigenvalues().iter().map(|root| root.re).collect();
            roots.sort_by(|a, b| b.total_cmp(a));
            roots
        })
    }

    /// The response at `omega` radians per sample.
    pub fn response(&self, omega: f64) -> Complex {
        let value = |polynomial: &[f64]| {
            polynomial
                .iter()
                .rev()
                .fold(Complex::default(), |sum, c| sum * Complex::cis(-omega) + c)
        };
        value(&self.numerator) / value(&self.denominator)
    }
}
