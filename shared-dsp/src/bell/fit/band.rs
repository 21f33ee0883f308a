//! A pole-zero (ARMA) model of one narrow band.
//!
//! In N frames, a mode a·pⁿ has exactly the transform a·(1 − pᴺ)/(1 − p·z⁻¹). So the band is a
//! rational function of z, with a pole for each mode, and two more zeros for whatever leaks in from
//! outside:
//!
//! X(k) ≈ Σ wₘ/(1 − pₘ·zₖ⁻¹) + c₀ + c₁·k.
//!
//! Noise is white across so few bins, so the least-squares poles are the likeliest ones.
//! Levenberg–Marquardt steps find them. The cost is Σ |error|² + ridge·Σ |each mode's term|², whose
//! second part keeps a model that cannot be exact from using large modes that cancel.

use std::f64::consts::{LN_2, TAU};
use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};

use super::limits::MAX_LOSS;
use super::noise::median;
use super::sinusoid::DampedSinusoid;
use crate::Complex;

/// The terms of the polynomial for what leaks into a band. More would absorb wide modes.
const LEAKAGE_TERMS: usize = 2;

/// The ridge is this many times the model's error in one bin, over the power of the band. More
/// keeps cancelling modes smaller, but biases a true pair that starts out of phase.
const RIDGE_PER_MODEL_ERROR: f64 = 20.0;

/// The least ridge keeps the equations solvable, and the most shrinks a mode by 1 %.
const MIN_RIDGE: f64 = 1e-13;
const MAX_RIDGE: f64 = 0.01;

/// The ridge of the first solution, before the model's error is known.
const INITIAL_RIDGE: f64 = 1e-6;

/// The model's error is what a bin has beyond this many times the steady noise, and at least this
/// fraction of the bin. A smaller margin would restrain the fits of noisy but exact recordings.
const NOISE_MARGIN: f64 = 2.0;
const MIN_MODEL_ERROR_FRACTION: f64 = 0.02;

/// Marquardt's damping: where it starts, and the usual factors after a good step and a bad one.
const INITIAL_DAMPING: f64 = 1e-4;
const DAMPING_DECREASE: f64 = 0.1;
const DAMPING_INCREASE: f64 = 10.0;

/// The most steps, and the most dampings that are tried for each. They bound the time of a fit.
const MAX_ITERATIONS: usize = 40;
const MAX_ATTEMPTS: usize = 6;

/// The steps end when one gains less than this fraction of one bin's error, far less than noise
/// could explain.
const CONVERGED_FRACTION: f64 = 0.05;

/// A pole may pass the loss of a mode, so that a knock ends up beyond the limit and is refused.
const MAX_TRIAL_LOSS: f64 = 2.0 * MAX_LOSS;

/// Some neighbouring bins of a transform.
pub struct Band {
    sample_rate_hz: f64,
    duration_s: f64,
    /// The loss that stands for none at all.
    min_loss: f64,
    lowest_hz: f64,
    highest_hz: f64,
    /// z⁻¹ at each bin.
    unit_delays: Vec<Complex>,
    bins: Vec<Complex>,
}

/// A model of a band.
pub struct BandFit {
    pub sinusoids: Vec<DampedSinusoid>,
    /// The energy that it leaves unexplained.
    pub residual_energy: f64,
    /// That energy for each bin that the model leaves free.
    pub mean_noise: f64,
    /// The same from the median, which overlooks peaks that are still to be explained.
    pub median_noise: f64,
}

/// The best weights for given poles.
struct Solution {
    /// In the plane of s.
    poles: Vec<Complex>,
    /// A column for each pole, and then those of the leakage.
    basis: Vec<Vec<Complex>>,
    weights: DVector<Complex>,
    errors: Vec<Complex>,
    /// Σ |error|².
    error_power: f64,
    /// Σ |each mode's term|².
    mode_power: f64,
}

impl Solution {
    fn cost(&self, ridge: f64) -> f64 {
        self.error_power + ridge * self.mode_power
    }
}

impl Band {
    /// The `bin_range` of `spectrum`, which is the transform of `frames`.
    pub fn new(
        spectrum: &[Complex],
        bin_range: RangeInclusive<usize>,
        frames: usize,
        sample_rate_hz: f64,
        min_loss: f64,
    ) -> Self {
        let bin_hz = sample_rate_hz / frames as f64;
        let unit_delay = |bin: usize| Complex::cis(-TAU * bin as f64 / frames as f64);
        Self {
            sample_rate_hz,
            duration_s: 1.0 / bin_hz,
            min_loss,
            lowest_hz: *bin_range.start() as f64 * bin_hz,
            highest_hz: *bin_range.end() as f64 * bin_hz,
            unit_delays: bin_range.clone().map(unit_delay).collect(),
            bins: spectrum[bin_range].to_vec(),
        }
    }

    /// Takes out the half of `sinusoid` that lies at its own frequency.
    pub fn subtract(&mut self, sinusoid: &DampedSinusoid) {
        let weight = sinusoid.amplitude * self.unit_weight(sinusoid.pole);
        let resonance = resonance(&self.unit_delays, sinusoid.pole / self.sample_rate_hz);
        for (bin, response) in self.bins.iter_mut().zip(resonance) {
            *bin -= weight * response;
        }
    }

    /// The w of a real sinusoid of amplitude 1: (1 − pᴺ)/2.
    fn unit_weight(&self, pole: Complex) -> Complex {
        0.5 * (1.0 - (pole * self.duration_s).exp())
    }

    /// From the square of a bin to energy, by Parseval's theorem.
    fn energy_scale(&self) -> f64 {
        2.0 / (self.duration_s * self.sample_rate_hz.powi(2))
    }

    /// The model whose poles are the best near those of `start`. It counts as exact if it leaves
    /// little more than the energy `steady_noise` in each bin.
    pub fn fit(&self, start: &[DampedSinusoid], steady_noise: f64) -> Option<BandFit> {
        let poles = start.iter().map(|sinusoid| sinusoid.pole).collect();
        let mut solution = self.solve_weights(poles, INITIAL_RIDGE)?;
        if !start.is_empty() {
            solution = self.optimize_poles(solution, steady_noise)?;
        }
        Some(self.summarize(&solution))
    }

    fn optimize_poles(&self, mut best: Solution, steady_noise: f64) -> Option<Solution> {
        let band_power = power(&self.bins);
        let noise_per_bin = NOISE_MARGIN * steady_noise / self.energy_scale();
        let mut damping = INITIAL_DAMPING;
        for _ in 0..MAX_ITERATIONS {
            let error_per_bin = best.error_power / self.bins.len() as f64;
            let model_error =
                (error_per_bin - noise_per_bin).max(MIN_MODEL_ERROR_FRACTION * error_per_bin);
            let ridge =
                (RIDGE_PER_MODEL_ERROR * model_error / band_power).clamp(MIN_RIDGE, MAX_RIDGE);
            best = self.solve_weights(best.poles, ridge)?;

            let Some(better) = self.improve(&best, ridge, &mut damping) else { break };
            let improvement = best.cost(ridge) - better.cost(ridge);
            best = better;
            if improvement < CONVERGED_FRACTION * error_per_bin {
                break;
            }
        }
        Some(best)
    }

    /// A solution that costs less than `from`, found with more and more `damping`.
    fn improve(&self, from: &Solution, ridge: f64, damping: &mut f64) -> Option<Solution> {
        for _ in 0..MAX_ATTEMPTS {
            let poles = self.step_poles(from, ridge, *damping)?;
            if let Some(trial) = self.solve_weights(poles, ridge)
                && trial.cost(ridge) < from.cost(ridge)
            {
                *damping *= DAMPING_DECREASE;
                return Some(trial);
            }
            *damping *= DAMPING_INCREASE;
        }
        None
    }

    fn summarize(&self, solution: &Solution) -> BandFit {
        let mut sinusoids = Vec::new();
        for (&pole, weight) in solution.poles.iter().zip(&solution.weights) {
            sinusoids.push(DampedSinusoid { pole, amplitude: weight / self.unit_weight(pole) });
        }

        let bin_count = self.bins.len() as f64;
        let residual_energy = solution.error_power * self.energy_scale();
        // Each mode has two complex unknowns, its pole and its weight.
        let unknown_count = 2 * sinusoids.len() + LEAKAGE_TERMS;
        let mean_noise = residual_energy / (bin_count - unknown_count as f64).max(1.0);

        let mut error_powers: Vec<f64> = solution.errors.iter().map(Complex::norm_sqr).collect();
        // If the errors were all noise, their median power would be ln 2 times their mean.
        let expected_median = LN_2 * solution.error_power / bin_count;
        let median_noise = mean_noise * median(&mut error_powers) / expected_median;
        BandFit { sinusoids, residual_energy, mean_noise, median_noise }
    }

    /// Linear least squares for the weights of `poles` and of the leakage.
    fn solve_weights(&self, poles: Vec<Complex>, ridge: f64) -> Option<Solution> {
        let mut basis: Vec<Vec<Complex>> = Vec::with_capacity(poles.len() + LEAKAGE_TERMS);
        for pole in &poles {
            basis.push(resonance(&self.unit_delays, pole / self.sample_rate_hz).collect());
        }
        for order in 0..LEAKAGE_TERMS as i32 {
            basis.push(leakage(self.bins.len(), order));
        }
        let columns: Vec<&[Complex]> = basis.iter().map(Vec::as_slice).collect();
        let mut gram = gram_matrix(&columns);
        for mode in 0..poles.len() {
            gram[(mode, mode)] *= 1.0 + ridge;
        }
        let weights = gram.cholesky()?.solve(&inner_products(&columns, &self.bins));

        let mut errors = self.bins.clone();
        for (column, weight) in basis.iter().zip(&weights) {
            for (error, value) in errors.iter_mut().zip(column) {
                *error -= weight * value;
            }
        }
        let error_power = power(&errors);
        if !error_power.is_finite() {
            return None;
        }
        let mode_power =
            (0..poles.len()).map(|mode| weights[mode].norm_sqr() * power(&basis[mode])).sum();
        Some(Solution { poles, basis, weights, errors, error_power, mode_power })
    }

    /// The poles after one Levenberg–Marquardt step on poles and weights together. The unknowns are
    /// the changes in the poles' logarithms, then in the modes' weights, then in the leakage.
    fn step_poles(&self, from: &Solution, ridge: f64, damping: f64) -> Option<Vec<Complex>> {
        let mode_count = from.poles.len();
        // The derivative of r = 1/(1 − p·z⁻¹) by the logarithm of p is r² − r.
        let derivative = |mode: usize| {
            from.basis[mode].iter().map(|r| from.weights[mode] * (r * r - r)).collect()
        };
        let derivatives: Vec<Vec<Complex>> = (0..mode_count).map(derivative).collect();
        let columns: Vec<&[Complex]> =
            derivatives.iter().chain(&from.basis).map(Vec::as_slice).collect();
        let mut gram = gram_matrix(&columns);
        let mut gradient = inner_products(&columns, &from.errors);

        // The terms of the ridge, and the damping.
        for mode in 0..mode_count {
            let weight = from.weights[mode];
            let weight_row = mode_count + mode;
            let penalty = ridge * gram[(weight_row, weight_row)];
            gradient[weight_row] -= penalty * weight;
            gradient[mode] -= ridge * weight * inner_product(&derivatives[mode], &from.basis[mode]);
            gram[(weight_row, weight_row)] += penalty;
            gram[(mode, mode)] *= 1.0 + ridge + damping;
        }

        let steps = gram.cholesky()?.solve(&gradient);
        let moved =
            from.poles.iter().zip(&steps).map(|(pole, step)| pole + step * self.sample_rate_hz);
        Some(moved.map(|pole| self.clamp_pole(pole)).collect())
    }

    /// Keeps a pole decaying, and within the band.
    fn clamp_pole(&self, pole: Complex) -> Complex {
        Complex::new(
            pole.re.clamp(-MAX_TRIAL_LOSS, -self.min_loss),
            pole.im.clamp(TAU * self.lowest_hz, TAU * self.highest_hz),
        )
    }
}

/// 1/(1 − p·z⁻¹) at each of `unit_delays`, where p = exp(`log_pole`).
fn resonance(unit_delays: &[Complex], log_pole: Complex) -> impl Iterator<Item = Complex> {
    let p = log_pole.exp();
    unit_delays.iter().map(move |unit_delay| {
        let denominator = 1.0 - p * unit_delay;
        denominator.conj() * (1.0 / denominator.norm_sqr())
    })
}

/// x^`order` at each bin, with x running from −1 to 1 across the band.
fn leakage(bin_count: usize, order: i32) -> Vec<Complex> {
    let x = |bin: usize| 2.0 * bin as f64 / bin_count as f64 - 1.0;
    (0..bin_count).map(|bin| x(bin).powi(order).into()).collect()
}

/// Σ |value|².
fn power(values: &[Complex]) -> f64 {
    values.iter().map(Complex::norm_sqr).sum()
}

/// Σ ā·b.
fn inner_product(a: &[Complex], b: &[Complex]) -> Complex {
    // Separate sums do not wait for each other.
    let mut re_re = 0.0;
    let mut im_im = 0.0;
    let mut re_im = 0.0;
    let mut im_re = 0.0;
    for (a, b) in a.iter().zip(b) {
        re_re += a.re * b.re;
        im_im += a.im * b.im;
        re_im += a.re * b.im;
        im_re += a.im * b.re;
    }
    Complex::new(re_re + im_im, re_im - im_re)
}

fn inner_products(columns: &[&[Complex]], values: &[Complex]) -> DVector<Complex> {
    DVector::from_fn(columns.len(), |row, _| inner_product(columns[row], values))
}

/// The lower triangle of the columns' inner products, which is all that Cholesky's method reads.
fn gram_matrix(columns: &[&[Complex]]) -> DMatrix<Complex> {
    DMatrix::from_fn(columns.len(), columns.len(), |row, column| {
        if column <= row { inner_product(columns[row], columns[column]) } else { 0.0.into() }
    })
}
