//! Choosing the weights of a finite set of poles (sections III and IV of the paper).

use std::f64::consts::{LN_10, PI};
use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};

use crate::Complex;
use crate::math::{log_spaced, real_least_squares};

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
        let step = (decades.end() - decades.start()) / (count + 1) as f64;
        let width = (1.0 - order) * step * LN_10;
        let hat_area = 2.0 * (width.cosh() - 1.0) / (width * (1.0 - order));
        let (poles, weights) = (1..=count)
            .map(|n| 10_f64.powf(decades.start() + n as f64 * step))
            .map(|xi| (1.0 + xi, density(order, xi) * xi * hat_area / (1.0 + xi)))
            .unzip();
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
        let whole = (order as usize).min(poles.len());
        let mut fitted =
            Self { poles: poles.to_vec(), weights: vec![0.0; poles.len()], direct: 0.0 };
        if order == 0.0 || order == 1.0 {
            fitted.add_product(0..whole, 1.0);
            return fitted;
        }
        let frequencies = log_spaced(*band.start(), *band.end(), 8 * poles.len());
        let mut relative = DMatrix::zeros(8 * poles.len(), poles.len() - whole + 1);
        for (mut row, s) in relative.row_iter_mut().zip(frequencies.map(|f| Complex::new(0.0, f))) {
            row[0] = poles[..whole].iter().fold(ideal(-order, s), |h, pole| h / (1.0 + s / pole));
            for (column, pole) in poles[whole..].iter().enumerate() {
                row[column + 1] = row[0] / (1.0 + s / pole);
            }
        }
        // Near-equal poles leave the weights undetermined; the paper's Tikhonov term settles them.
        let ones = DVector::repeat(relative.nrows(), Complex::from(1.0));
        let gains = real_least_squares(&relative, &ones, 1e-12);
        fitted.add_product(0..whole, gains[0]);
        for (section, gain) in (whole..).zip(&gains[1..]) {
            fitted.add_product((0..whole).chain([section]), *gain);
        }
        fitted
    }

    /// Adds `gain` times the product of some sections.
    fn add_product(&mut self, sections: impl Iterator<Item = usize> + Clone, gain: f64) {
        if sections.clone().next().is_none() {
            self.direct += gain;
        }
        for n in sections.clone() {
            let others = sections.clone().filter(|&k| k != n);
            let product: f64 = others.map(|k| 1.0 - self.poles[n] / self.poles[k]).product();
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
        log_spaced(*band.start(), *band.end(), 600)
            .map(|frequency| Complex::new(0.0, frequency))
            .map(|s| (1.0 - self.response(s) / ideal(order, s)).norm())
            .fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_density_integrates_to_the_filter() {
        let (s, step) = (Complex::new(0.0, 3.0), 0.05);
        for order in [0.25, 0.5, 0.8] {
            let integral: Complex = (-2000..2000)
                .map(|n| (f64::from(n) * step).exp())
                .map(|xi| density(order, xi) * xi * step / (s + 1.0 + xi))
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
