//! Fitting a warped filter to a wanted response, by least squares.

use nalgebra::{DMatrix, DVector};

use super::filter::{Filter, polynomial, warping_coefficient};
use crate::Complex;
use crate::math::real_least_squares;

/// How often an IIR is refitted. An empirical choice; the best of the fits is kept.
const IIR_ITERATIONS: usize = 8;

/// Keeps coefficients small that the points leave undetermined. An empirical choice, small enough
/// not to bias the fit.
const RIDGE: f64 = 1e-9;

/// The structure of an equaliser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// An ordinary FIR, to compare the others with.
    Plain,
    /// A warped FIR.
    Fir,
    /// Laguerre's orthonormal functions (section 5.4.3). Their low-pass is (1 + λD)/√(1 − λ²), so
    /// they run as a warped FIR with one more coefficient.
    Laguerre,
    /// A warped IIR, with half of its coefficients in the denominator.
    Iir,
}

/// What is wanted at one frequency.
pub struct FitPoint {
    /// The value of D there.
    pub all_pass: Complex,
    pub wanted: Complex,
    /// What the error there is multiplied by.
    pub weight: f64,
}

/// The stable filter with `length` free coefficients that comes nearest to `points`, if any is found.
///
/// The error B/A − wanted is not linear in A, so B − wanted·A is minimised in its place. An IIR is
/// then refitted with that divided by its last denominator, after Steiglitz and McBride.
pub fn fit(
    points: &[FitPoint],
    form: Form,
    length: usize,
    pivot_hz: f64,
    sample_rate_hz: f64,
) -> Option<Filter> {
    let denominator_unknowns = if form == Form::Iir { length / 2 } else { 0 };
    let fixed_factor = match form {
        Form::Laguerre => vec![1.0, warping_coefficient(pivot_hz, sample_rate_hz)],
        Form::Plain | Form::Fir | Form::Iir => vec![1.0],
    };
    let model = Model {
        fixed_factor,
        numerator_unknowns: length - denominator_unknowns,
        denominator_unknowns,
    };

    let iterations = if denominator_unknowns > 0 { IIR_ITERATIONS } else { 1 };
    let mut last_denominator = vec![1.0];
    let mut candidates = Vec::new();
    for _ in 0..iterations {
        let unknowns = model.solve(points, &last_denominator);
        let denominator = model.denominator(&unknowns);
        last_denominator.clone_from(&denominator);
        if let Some(stable) = Filter::new(pivot_hz, model.numerator(&unknowns), denominator) {
            candidates.push(stable);
        }
    }
    candidates
        .into_iter()
        .min_by(|a, b| squared_error(a, points).total_cmp(&squared_error(b, points)))
}

fn squared_error(filter: &Filter, points: &[FitPoint]) -> f64 {
    let error_at = |point: &FitPoint| point.weight * (filter.at(point.all_pass) - point.wanted);
    points.iter().map(|point| error_at(point).norm_sqr()).sum()
}

/// B = F(D)·(u₀ + u₁·D + …) and A = 1 + v₁·D + …. The unknowns are every u, and then every v.
struct Model {
    /// F.
    fixed_factor: Vec<f64>,
    numerator_unknowns: usize,
    denominator_unknowns: usize,
}

impl Model {
    /// The unknowns that minimise Σ |weight·(B − wanted·A)/`last_denominator`|².
    fn solve(&self, points: &[FitPoint], last_denominator: &[f64]) -> Vec<f64> {
        let weights: Vec<f64> = points
            .iter()
            .map(|point| point.weight / polynomial(last_denominator, point.all_pass).norm())
            .collect();
        let columns = self.numerator_unknowns + self.denominator_unknowns;
        let basis = DMatrix::from_fn(points.len(), columns, |row, column| {
            weights[row] * self.basis_function(column, &points[row])
        });
        let goal = DVector::from_fn(points.len(), |row, _| weights[row] * points[row].wanted);
        real_least_squares(&basis, &goal, RIDGE)
    }

    /// What the unknown with this `index` multiplies in B − wanted·A.
    fn basis_function(&self, index: usize, point: &FitPoint) -> Complex {
        if index < self.numerator_unknowns {
            polynomial(&self.fixed_factor, point.all_pass) * point.all_pass.powu(index as u32)
        } else {
            let power = index - self.numerator_unknowns + 1;
            -point.wanted * point.all_pass.powu(power as u32)
        }
    }

    /// The coefficients of B: the convolution of F with the u.
    fn numerator(&self, unknowns: &[f64]) -> Vec<f64> {
        let mut numerator = vec![0.0; self.numerator_unknowns + self.fixed_factor.len() - 1];
        for (shift, factor) in self.fixed_factor.iter().enumerate() {
            for (power, unknown) in unknowns[..self.numerator_unknowns].iter().enumerate() {
                numerator[shift + power] += factor * unknown;
            }
        }
        numerator
    }

    /// The coefficients of A.
    fn denominator(&self, unknowns: &[f64]) -> Vec<f64> {
        [&[1.0], &unknowns[self.numerator_unknowns..]].concat()
    }
}
