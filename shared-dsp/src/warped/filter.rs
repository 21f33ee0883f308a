//! A warped filter's coefficients and its response.

use std::f64::consts::PI;

use crate::Complex;
use crate::filters::Svf;

/// The most coefficients in a numerator or a denominator.
pub const MAX_LENGTH: usize = 128;

/// The steps of the warped scale over which the largest gain is sought: 16 for each coefficient of
/// the longest filter.
const PEAK_SEARCH_STEPS: usize = 16 * MAX_LENGTH;

/// B(D)/A(D): a warped FIR if A is 1, and otherwise a warped IIR. It is stable.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    pivot_hz: f64,
    numerator: Vec<f64>,
    denominator: Vec<f64>,
}

impl Filter {
    /// The filter with these coefficients of 1, D, D² and so on, if it is stable and not too long.
    ///
    /// The middle of the warped scale lies at `pivot_hz`. Unlike λ, that holds at any sample rate.
    pub fn new(pivot_hz: f64, numerator: Vec<f64>, denominator: Vec<f64>) -> Option<Self> {
        let is_valid = pivot_hz > 0.0
            && is_valid_polynomial(&numerator)
            && is_valid_polynomial(&denominator)
            && is_stable(&denominator);
        is_valid.then_some(Self { pivot_hz, numerator, denominator })
    }

    /// The filter that changes nothing.
    pub(super) fn flat(pivot_hz: f64) -> Self {
        Self { pivot_hz, numerator: vec![1.0], denominator: vec![1.0] }
    }

    /// The frequency at the middle of the warped scale, where D turns the phase by 90°.
    pub fn pivot_hz(&self) -> f64 {
        self.pivot_hz
    }

    /// The coefficients of B and of A.
    pub fn coefficients(&self) -> [&[f64]; 2] {
        [&self.numerator, &self.denominator]
    }

    /// The response at one frequency.
    pub fn response(&self, frequency_hz: f64, sample_rate_hz: f64) -> Complex {
        let tangent = (PI * frequency_hz / sample_rate_hz).tan();
        let pivot_tangent = Svf::prewarp(self.pivot_hz, sample_rate_hz);
        let warped_omega = 2.0 * (tangent / pivot_tangent).atan();
        self.at(Complex::cis(-warped_omega))
    }

    /// The largest gain at any frequency.
    pub fn peak_gain(&self) -> f64 {
        (0..=PEAK_SEARCH_STEPS)
            .map(|step| PI * step as f64 / PEAK_SEARCH_STEPS as f64)
            .map(|warped_omega| self.at(Complex::cis(-warped_omega)).norm())
            .fold(0.0, f64::max)
    }

    /// B/A where D has the value `all_pass`.
    pub(super) fn at(&self, all_pass: Complex) -> Complex {
        polynomial(&self.numerator, all_pass) / polynomial(&self.denominator, all_pass)
    }

    /// Multiplies the response by `gain`.
    pub(super) fn scale(&mut self, gain: f64) {
        for coefficient in &mut self.numerator {
            *coefficient *= gain;
        }
    }
}

/// The polynomial with these coefficients of 1, x, x² and so on, by Horner's rule.
pub fn polynomial(coefficients: &[f64], x: Complex) -> Complex {
    coefficients.iter().rev().fold(Complex::default(), |sum, coefficient| sum * x + coefficient)
}

/// The λ that puts the middle of the warped scale at `pivot_hz`.
pub fn warping_coefficient(pivot_hz: f64, sample_rate_hz: f64) -> f64 {
    let pivot_tangent = Svf::prewarp(pivot_hz, sample_rate_hz);
    (1.0 - pivot_tangent) / (1.0 + pivot_tangent)
}

fn is_valid_polynomial(coefficients: &[f64]) -> bool {
    (1..=MAX_LENGTH).contains(&coefficients.len())
        && coefficients.iter().all(|coefficient| coefficient.is_finite())
}

/// The step-down (Schur–Cohn) test: whether every reflection coefficient is below 1 in magnitude.
/// It holds for any λ, because warping maps the unit disc to itself.
fn is_stable(denominator: &[f64]) -> bool {
    let mut coefficients = denominator.to_vec();
    while let [first, .., last] = coefficients[..] {
        let reflection = last / first;
        if reflection.is_nan() || reflection.abs() >= 1.0 {
            return false;
        }
        let degree = coefficients.len() - 1;
        coefficients =
            (0..degree).map(|n| coefficients[n] - reflection * coefficients[degree - n]).collect();
    }
    coefficients[0].is_normal()
}
