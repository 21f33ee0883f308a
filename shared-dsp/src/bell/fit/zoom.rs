//! Frequency-zooming ARMA: a pole-zero model of one narrow band.
//!
//! The band is cut from the recording's discrete Fourier transform, which is the same as shifting
//! it to 0 Hz and decimating it, but has no filter to settle. In N frames, a mode a·pⁿ has exactly
//! the transform a·(1 − pᴺ)/(1 − p·z⁻¹). So the band is a rational function of z, with a pole for
//! each mode, and two more zeros for whatever leaks in from outside. Noise is white across so few
//! bins, so the least-squares poles, which Gauss–Newton steps find, are the likeliest ones.

use std::f64::consts::{LN_2, TAU};

use nalgebra::{DMatrix, DVector};
use realfft::RealFftPlanner;

use super::cancel::{Cancel, Cancelled};
use super::ring::Ring;
use crate::Complex;

pub const LOWEST_HZ: f64 = 25.0;

/// Anything that dies sooner than these allow is a knock, not a mode. The loss is 60 dB in 23 ms.
pub const MOST_LOSS: f64 = 300.0;
pub const LEAST_Q: f64 = 12.0;

/// A band reaches this many bandwidths, and bins, to each side of its modes.
const REACH: [f64; 2] = [10.0, 16.0];

/// The terms of the polynomial for what leaks into a band.
const LEAKS: usize = 2;

/// How firmly a model that cannot be exact is kept from using large modes that cancel.
const RESTRAINT: f64 = 20.0;

/// The share by which that may shrink a mode.
const MOST_RIDGE: f64 = 0.01;

pub fn highest_hz(sample_rate_hz: f64) -> f64 {
    (0.49 * sample_rate_hz).min(22_000.0)
}

/// A length at most 2 % below `frames`, whose halves too have only small factors.
pub fn quick_length(frames: usize) -> usize {
    let step = 1 << frames.ilog2().saturating_sub(6);
    frames / step * step
}

/// The transform of `signal`, cut or padded to `length`.
pub fn transform(
    signal: impl Iterator<Item = f64>,
    length: usize,
    planner: &mut RealFftPlanner<f64>,
) -> Vec<Complex> {
    let plan = planner.plan_fft_forward(length);
    let (mut input, mut bins) = (plan.make_input_vec(), plan.make_output_vec());
    input.iter_mut().zip(signal).for_each(|(to, from)| *to = from);
    plan.process(&mut input, &mut bins).expect("the plan made both buffers");
    bins
}

/// The transforms of a recording, of its first half, its first quarter and so on. A short-lived
/// mode is wide, but a short transform has all of it in few bins.
pub struct Spectra {
    sample_rate_hz: f64,
    /// Each length in frames with its transform, longest first.
    levels: Vec<(usize, Vec<Complex>)>,
}

impl Spectra {
    pub fn new(
        signal: &[f64],
        sample_rate_hz: f64,
        planner: &mut RealFftPlanner<f64>,
        cancel: Cancel,
    ) -> Result<Self, Cancelled> {
        let shortest = (6.0 / MOST_LOSS * sample_rate_hz) as usize;
        let halves = |&frames: &usize| Some(frames / 2).filter(|&half| half > shortest);
        let mut levels = Vec::new();
        for frames in std::iter::successors(Some(signal.len()), halves) {
            cancel.check()?;
            levels.push((frames, transform(signal.iter().copied(), frames, planner)));
        }
        Ok(Self { sample_rate_hz, levels })
    }

    /// The band around the rings `inside`, with the rings `outside` taken out of it.
    pub fn zoom(&self, inside: &[Ring], outside: &[Ring]) -> Zoom {
        let life_s = 6.0 / inside.iter().map(Ring::loss).fold(f64::MAX, f64::min);
        let is_enough = |level: &&(usize, _)| level.0 as f64 > life_s * self.sample_rate_hz;
        let (frames, spectrum) = self.levels.iter().rfind(is_enough).unwrap_or(&self.levels[0]);
        let bin_hz = self.sample_rate_hz / *frames as f64;
        let edges = |side: f64| {
            inside.iter().map(move |ring| {
                let reach = REACH[0] * ring.bandwidth_hz() / bin_hz + REACH[1];
                (ring.frequency_hz() / bin_hz + side * reach) as usize
            })
        };
        // Bin 0 holds the offset.
        let first = edges(-1.0).min().unwrap_or(0).max(1);
        let last = edges(1.0).max().unwrap_or(0).min(spectrum.len() - 1);
        let mut zoom = Zoom {
            sample_rate_hz: self.sample_rate_hz,
            duration_s: 1.0 / bin_hz,
            least_loss: 1e-3 * self.sample_rate_hz / self.levels[0].0 as f64,
            band_hz: [first, last].map(|bin| bin as f64 * bin_hz),
            delays: (first..=last)
                .map(|k| Complex::cis(-TAU * k as f64 / *frames as f64))
                .collect(),
            bins: Vec::new(),
        };
        let mut bins = spectrum[first..=last].to_vec();
        let images =
            inside.iter().chain(outside).map(|ring| (ring.pole.conj(), ring.amplitude.conj()));
        for (pole, amplitude) in
            outside.iter().map(|ring| (ring.pole, ring.amplitude)).chain(images)
        {
            let residue = amplitude * zoom.residue(pole);
            bins.iter_mut().zip(zoom.resonance(pole)).for_each(|(bin, x)| *bin -= residue * x);
        }
        zoom.bins = bins;
        zoom
    }
}

/// One band.
pub struct Zoom {
    sample_rate_hz: f64,
    duration_s: f64,
    /// The loss that stands for none at all.
    least_loss: f64,
    band_hz: [f64; 2],
    /// z⁻¹ at each bin.
    delays: Vec<Complex>,
    bins: Vec<Complex>,
}

/// A model of a band.
pub struct Fitted {
    pub rings: Vec<Ring>,
    /// The energy that it leaves unexplained.
    pub misfit: f64,
    /// The mean of that over the bins.
    pub noise: f64,
    /// The same from the median, which overlooks peaks that are still to be explained.
    pub background: f64,
}

/// The best numerator for given poles.
struct Trial {
    poles: Vec<Complex>,
    /// A column for each pole, and then those of the leaks.
    basis: Vec<Vec<Complex>>,
    weights: DVector<Complex>,
    errors: Vec<Complex>,
    /// The energy of the errors, and the sum of those of the modes.
    misfit: f64,
    size: f64,
}

impl Zoom {
    /// 1/(1 − p·z⁻¹) at each bin.
    fn resonance(&self, pole: Complex) -> impl Iterator<Item = Complex> {
        let p = (pole / self.sample_rate_hz).exp();
        self.delays.iter().map(move |delay| {
            let denominator = 1.0 - p * delay;
            denominator.conj() * (1.0 / denominator.norm_sqr())
        })
    }

    /// The weight of [`Self::resonance`] in a ring of amplitude 1.
    fn residue(&self, pole: Complex) -> Complex {
        0.5 * (1.0 - (pole * self.duration_s).exp())
    }

    /// From the square of a bin to energy.
    fn energy_scale(&self) -> f64 {
        2.0 / (self.duration_s * self.sample_rate_hz.powi(2))
    }

    /// The model whose poles are the best near those of `start`. It counts as exact if it leaves
    /// little more than `steady_noise` in each bin.
    pub fn fit(&self, start: &[Ring], steady_noise: f64) -> Option<Fitted> {
        let mut best = self.solve(start.iter().map(|ring| ring.pole).collect(), 1e-6)?;
        let (total, count) = (energy(&self.bins), self.bins.len() as f64);
        let mut damping = 1e-4;
        for _ in 0..if start.is_empty() { 0 } else { 40 } {
            let per_bin = best.misfit / count;
            let inexact = (per_bin - 2.0 * steady_noise / self.energy_scale()).max(0.02 * per_bin);
            let ridge = (RESTRAINT * inexact / total).clamp(1e-13, MOST_RIDGE);
            let cost = |trial: &Trial| trial.misfit + ridge * trial.size;
            best = self.solve(best.poles, ridge)?;
            let better = (0..6).find_map(|_| {
                let trial = self.solve(self.step(&best, ridge, damping)?, ridge);
                let trial = trial.filter(|trial| cost(trial) < cost(&best));
                damping *= if trial.is_some() { 0.1 } else { 10.0 };
                trial
            });
            let Some(better) = better else { break };
            let gain = cost(&best) - cost(&better);
            best = better;
            if gain < 0.05 * per_bin {
                break;
            }
        }
        let ring = |(&pole, weight): (&Complex, &Complex)| Ring {
            pole,
            amplitude: weight / self.residue(pole),
        };
        let misfit = best.misfit * self.energy_scale();
        let noise = misfit / (count - (2 * start.len() + LEAKS) as f64).max(1.0);
        let mut errors: Vec<f64> = best.errors.iter().map(Complex::norm_sqr).collect();
        let median = *errors.select_nth_unstable_by(self.bins.len() / 2, f64::total_cmp).1;
        Some(Fitted {
            rings: best.poles.iter().zip(&best.weights).map(ring).collect(),
            misfit,
            noise,
            background: noise * median / (LN_2 * best.misfit / count),
        })
    }

    fn solve(&self, poles: Vec<Complex>, ridge: f64) -> Option<Trial> {
        let count = self.bins.len();
        let leak = |power| {
            (0..count).map(|k| (2.0 * k as f64 / count as f64 - 1.0).powi(power).into()).collect()
        };
        let modes = poles.iter().map(|&pole| self.resonance(pole).collect());
        let basis: Vec<Vec<Complex>> = modes.chain((0..LEAKS as i32).map(leak)).collect();
        let columns: Vec<&[Complex]> = basis.iter().map(Vec::as_slice).collect();
        let mut gram = gram(&columns);
        (0..poles.len()).for_each(|n| gram[(n, n)] *= 1.0 + ridge);
        let weights = gram.cholesky()?.solve(&products(&columns, &self.bins));
        let mut errors = self.bins.clone();
        for (column, weight) in basis.iter().zip(&weights) {
            errors.iter_mut().zip(column).for_each(|(error, x)| *error -= weight * x);
        }
        let size = (0..poles.len()).map(|n| weights[n].norm_sqr() * energy(&basis[n])).sum();
        let misfit = energy(&errors);
        misfit.is_finite().then_some(Trial { poles, basis, weights, errors, misfit, size })
    }

    /// The poles after one Levenberg–Marquardt step on poles and numerator together.
    fn step(&self, from: &Trial, ridge: f64, damping: f64) -> Option<Vec<Complex>> {
        let modes = from.poles.len();
        // The derivative of r = 1/(1 − p·z⁻¹) by the logarithm of p is r² − r.
        let slope =
            |n: usize| from.basis[n].iter().map(|r| from.weights[n] * (r * r - r)).collect();
        let slopes: Vec<Vec<Complex>> = (0..modes).map(slope).collect();
        let columns: Vec<&[Complex]> =
            slopes.iter().chain(&from.basis).map(Vec::as_slice).collect();
        let (mut gram, mut gradient) = (gram(&columns), products(&columns, &from.errors));
        for n in 0..modes {
            let restraint = ridge * gram[(modes + n, modes + n)];
            gradient[modes + n] -= restraint * from.weights[n];
            gradient[n] -= ridge * from.weights[n] * product(&slopes[n], &from.basis[n]);
            gram[(modes + n, modes + n)] += restraint;
            gram[(n, n)] *= 1.0 + ridge + damping;
        }
        let steps = gram.cholesky()?.solve(&gradient);
        let moved = from.poles.iter().zip(&steps).map(|(pole, step)| {
            let pole = pole + step * self.sample_rate_hz;
            Complex::new(
                pole.re.clamp(-2.0 * MOST_LOSS, -self.least_loss),
                pole.im.clamp(TAU * self.band_hz[0], TAU * self.band_hz[1]),
            )
        });
        Some(moved.collect())
    }
}

fn energy(values: &[Complex]) -> f64 {
    values.iter().map(Complex::norm_sqr).sum()
}

fn product(a: &[Complex], b: &[Complex]) -> Complex {
    // Separate sums do not wait for each other.
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        let terms = [a.re * b.re, a.im * b.im, a.re * b.im, a.im * b.re];
        (0..4).for_each(|n| sums[n] += terms[n]);
    }
    Complex::new(sums[0] + sums[1], sums[2] - sums[3])
}

fn products(columns: &[&[Complex]], values: &[Complex]) -> DVector<Complex> {
    DVector::from_fn(columns.len(), |n, _| product(columns[n], values))
}

/// The lower triangle of the columns' products, which is all that Cholesky's method reads.
fn gram(columns: &[&[Complex]]) -> DMatrix<Complex> {
    DMatrix::from_fn(columns.len(), columns.len(), |row, column| {
        if column <= row { product(columns[row], columns[column]) } else { 0.0.into() }
    })
}
