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
    /// Both are polynomials in z⁻¹, lowest power first.
    numerator: Vec<f64>,
    denominator: Vec<f64>,
}

impl ShanksFilter {
    /// The filter for (jω)^`power`.
    pub fn new(power: f64, sample_rate_hz: f64) -> Self {
        let series = ideal_impulse_response(power, sample_rate_hz);
        let denominator = fit_denominator(&series);
        let numerator = fit_numerator(&series, &denominator);
        Self { numerator, denominator }
    }

    /// The gain g of eq. 7.
    pub fn gain(&self) -> f64 {
        self.numerator[0]
    }

    /// The zeros and the poles, which are real, each from the largest down.
    pub fn roots(&self) -> [Vec<f64>; 2] {
        [real_roots(&self.numerator), real_roots(&self.denominator)]
    }

    /// The response at `omega` radians per sample.
    pub fn response(&self, omega: f64) -> Complex {
        let z_inverse = Complex::cis(-omega);
        let evaluate = |polynomial: &[f64]| {
            polynomial.iter().rev().fold(Complex::default(), |sum, term| sum * z_inverse + term)
        };
        evaluate(&self.numerator) / evaluate(&self.denominator)
    }
}

/// Eq. 6: the series in z⁻¹ of Al-Alaoui's s = (8·fs/7)·(1 − z⁻¹)/(1 + z⁻¹/7), raised to `power`.
fn ideal_impulse_response(power: f64, sample_rate_hz: f64) -> Vec<f64> {
    let gain = (8.0 * sample_rate_hz / 7.0).powf(power);
    let term = |k: usize| {
        (0..=k)
            .map(|j| binomial_term(power, -1.0, j) * binomial_term(-power, 1.0 / 7.0, k - j))
            .sum::<f64>()
    };
    (0..LENGTH).map(|k| gain * term(k)).collect()
}

/// Term `k` of the series of (1 + x)^`power`.
fn binomial_term(power: f64, x: f64, k: usize) -> f64 {
    (0..k).map(|j| x * (power - j as f64) / (j + 1) as f64).product()
}

/// Eq. 8: the poles are those that best predict the series' tail from its earlier terms.
fn fit_denominator(series: &[f64]) -> Vec<f64> {
    let equations = LENGTH - ORDER - 1;
    let earlier = DMatrix::from_fn(equations, ORDER, |row, column| series[ORDER + row - column]);
    let tail = DMatrix::from_fn(equations, 1, |row, _| -series[ORDER + 1 + row]);
    [&[1.0], least_squares(earlier, tail, 0.0).as_slice()].concat()
}

/// Eq. 9: the zeros shape the poles' own impulse response into the whole series.
fn fit_numerator(series: &[f64], denominator: &[f64]) -> Vec<f64> {
    let mut all_pole_response = vec![1.0];
    for k in 1..LENGTH {
        let feedback: f64 =
            (1..=ORDER.min(k)).map(|lag| denominator[lag] * all_pole_response[k - lag]).sum();
        all_pole_response.push(-feedback);
    }
    let convolution = DMatrix::from_fn(LENGTH, ORDER + 1, |row, column| {
        if row >= column { all_pole_response[row - column] } else { 0.0 }
    });
    let wanted = DMatrix::from_column_slice(LENGTH, 1, series);
    least_squares(convolution, wanted, 0.0).as_slice().to_vec()
}

/// The eigenvalues of a polynomial's companion matrix, from the largest down.
fn real_roots(polynomial: &[f64]) -> Vec<f64> {
    let companion = DMatrix::from_fn(ORDER, ORDER, |row, column| match row {
        0 => -polynomial[column + 1] / polynomial[0],
        _ if row == column + 1 => 1.0,
        _ => 0.0,
    });
    let mut roots: Vec<f64> = companion.complex_eigenvalues().iter().map(|root| root.re).collect();
    roots.sort_by(|a, b| b.total_cmp(a));
    roots
}
