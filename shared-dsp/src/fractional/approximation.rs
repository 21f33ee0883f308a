//! Choosing the weights of a finite set of poles (sections III and IV of the paper).

use std::f64::consts::{LN_10, PI};
use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};

use crate::Complex;
use crate::math::{log_spaced, real_least_squares};

/// How many frequencies a fit has for each pole. An empirical choice: with too few, the error would
/// peak between them.
const FIT_POINTS_PER_POLE: usize = 8;

/// The weight of the paper's Tikhonov term, which settles the weights that near-equal poles leave
/// undetermined. An empirical choice, small enough not to bias the fit.
const TIKHONOV_WEIGHT: f64 = 1e-12;

/// The frequencies at which the worst error is sought: 100 a decade over the paper's six decades.
const ERROR_POINTS: usize = 600;

/// The exact (1 + s)^−`order`.
pub fn ideal(order: f64, s: Complex) -> Complex {
    (1.0 + s).powf(-order)
}

/// The diffusive density μ, with which (1 + s)^−α = ∫ μ(ξ)/(s + 1 + ξ) dξ for 0 < α < 1 (eq. 6).
pub fn density(order: f64, xi: f64) -> f64 {
    (order * PI).sin() / (PI * xi.powf(order))
}

/// The paper's 13 poles, 1 + ξ: ξ = 0, and twelve from 10⁻¹ to 10⁵ (section V-B).
pub fn paper_poles() -> Vec<f64> {
    std::iter::once(0.0).chain(log_spaced(1e-1, 1e5, 12)).map(|xi| 1.0 + xi).collect()
}

/// A direct term and a weighted sum of one-pole low-passes: D + Σ wₙ/(1 + s/pₙ).
#[derive(Clone, Debug, PartialEq)]
pub struct Approximation {
    /// Each section's corner pₙ, relative to the cutoff.
    pub poles: Vec<f64>,
    /// Each section's gain wₙ at 0 Hz: the paper's μₙ/pₙ.
    pub weights: Vec<f64>,
    /// D.
    pub direct: f64,
}

impl Approximation {
    /// Method 1: interpolates the continuous state between `count` values of ξ, which lie evenly
    /// inside `decades` of log₁₀ ξ (eq. 14). For 0 < `order` < 1.
    pub fn interpolate(order: f64, count: usize, decades: RangeInclusive<f64>) -> Self {
        let step_decades = (decades.end() - decades.start()) / (count + 1) as f64;
        // Each ξ has a triangle of interpolation in log ξ. The integral of the density μ under that
        // triangle is μ(ξ)·ξ·hat_area.
        let width = (1.0 - order) * step_decades * LN_10;
        let hat_area = 2.0 * (width.cosh() - 1.0) / (width * (1.0 - order));
        let mut poles = Vec::with_capacity(count);
        let mut weights = Vec::with_capacity(count);
        for n in 1..=count {
            let xi = 10_f64.powf(decades.start() + n as f64 * step_decades);
            let pole = 1.0 + xi;
            poles.push(pole);
            weights.push(density(order, xi) * xi * hat_area / pole);
        }
        Self { poles, weights, direct: 0.0 }
    }

    /// Method 2: the weights and direct term with the least relative error over `band`, a range of
    /// frequencies relative to the cutoff, on a logarithmic scale (eq. 17).
    ///
    /// The `poles` must be distinct, and the first must be 1; orders 0 and 1 are then exact. For an
    /// order above 1, one leading pole for each whole order multiplies all other sections, and the
    /// products are expanded into partial fractions. The slope is then right by construction, where
    /// a free fit would have to find a cancellation of hundreds of decibels.
    pub fn fit(order: f64, poles: &[f64], band: RangeInclusive<f64>) -> Self {
        let whole_order = (order as usize).min(poles.len());
        let leading = 0..whole_order;
        let mut fitted =
            Self { poles: poles.to_vec(), weights: vec![0.0; poles.len()], direct: 0.0 };
        if order == 0.0 || order == 1.0 {
            fitted.add_product(leading, 1.0);
            return fitted;
        }
        let basis = relative_basis(order, &poles[..whole_order], &poles[whole_order..], band);
        let ones = DVector::repeat(basis.nrows(), Complex::from(1.0));
        let gains = real_least_squares(&basis, &ones, TIKHONOV_WEIGHT);
        fitted.add_product(leading.clone(), gains[0]);
        for (section, gain) in (whole_order..).zip(&gains[1..]) {
            fitted.add_product(leading.clone().chain([section]), *gain);
        }
        fitted
    }

    /// Adds `gain` times the product of some sections, in partial fractions: section n gets the
    /// weight gain/∏(1 − pₙ/pₖ), over the other sections k. The product of none is a direct term.
    fn add_product(&mut self, sections: impl Iterator<Item = usize>, gain: f64) {
        let sections: Vec<usize> = sections.collect();
        if sections.is_empty() {
            self.direct += gain;
        }
        for &n in &sections {
            let others = sections.iter().filter(|&&k| k != n);
            let product: f64 = others.map(|&k| 1.0 - self.poles[n] / self.poles[k]).product();
            self.weights[n] += gain / product;
        }
    }

    /// The transfer function at `s`, in units of the cutoff.
    pub fn response(&self, s: Complex) -> Complex {
        let sections = self.poles.iter().zip(&self.weights);
        self.direct + sections.map(|(pole, weight)| weight / (1.0 + s / pole)).sum::<Complex>()
    }

    /// The largest of |1 − Ĥ/H| over `band` (figure 9).
    pub fn worst_error(&self, order: f64, band: RangeInclusive<f64>) -> f64 {
        log_spaced(*band.start(), *band.end(), ERROR_POINTS)
            .map(|frequency| Complex::new(0.0, frequency))
            .map(|s| (1.0 - self.response(s) / ideal(order, s)).norm())
            .fold(0.0, f64::max)
    }
}

/// The responses that a fit combines, each divided by the ideal one, so that their sum should be 1.
///
/// A row is a frequency. Column 0 is the product of the leading sections, and each later column is
/// that product times one other section.
fn relative_basis(
    order: f64,
    leading_poles: &[f64],
    other_poles: &[f64],
    band: RangeInclusive<f64>,
) -> DMatrix<Complex> {
    let rows = FIT_POINTS_PER_POLE * (leading_poles.len() + other_poles.len());
    let mut basis = DMatrix::zeros(rows, 1 + other_poles.len());
    for (row, frequency) in log_spaced(*band.start(), *band.end(), rows).enumerate() {
        let s = Complex::new(0.0, frequency);
        let mut leading_product = ideal(-order, s);
        for pole in leading_poles {
            leading_product /= 1.0 + s / pole;
        }
        basis[(row, 0)] = leading_product;
        for (index, pole) in other_poles.iter().enumerate() {
            basis[(row, 1 + index)] = leading_product / (1.0 + s / pole);
        }
    }
    basis
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_density_integrates_to_the_filter() {
        let s = Complex::new(0.0, 3.0);
        let log_step = 0.05;
        for order in [0.25, 0.5, 0.8] {
            let integral: Complex = (-2000..2000)
                .map(|n| (f64::from(n) * log_step).exp())
                .map(|xi| density(order, xi) * xi * log_step / (s + 1.0 + xi))
                .sum();
            assert!((integral - ideal(order, s)).norm() < 1e-7);
        }
    }

    #[test]
    fn thirteen_poles_keep_the_papers_bound() {
        for order in (0..=20).map(|n| f64::from(n) / 20.0) {
            let fitted = Approximation::fit(order, &paper_poles(), 1e-4..=1e4);
            assert!(fitted.worst_error(order, 1e-3..=1e3) < 1.5e-3, "order {order}");
        }
    }

    #[test]
    fn interpolation_converges_at_half_order_but_needs_more_poles_than_fitting() {
        let error = |count| {
            Approximation::interpolate(0.5, count, -10.0..=10.0).worst_error(0.5, 1e-3..=1e3)
        };
        assert!(error(20) > error(40) && error(40) > error(400));
        assert!(error(400) < 0.01 && error(26) > 1.5e-3);
    }
}
