//! Fourier transforms, for design and measurement. They allocate.

use std::f64::consts::TAU;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use realfft::RealFftPlanner;

use crate::Complex;

/// The least magnitude of a minimum-phase filter, −180 dB. It keeps the logarithm of a zero finite.
const MAGNITUDE_FLOOR: f64 = 1e-9;

/// The one planner, which caches the plan of every length that has been used.
fn planner() -> MutexGuard<'static, RealFftPlanner<f64>> {
    static PLANNER: LazyLock<Mutex<RealFftPlanner<f64>>> = LazyLock::new(Mutex::default);
    PLANNER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The Fourier transform of a signal at one frequency: Σ x\[n\]·z⁻ⁿ, by Horner's rule.
pub fn transform<T: Copy + Into<f64>>(signal: &[T], cycles_per_sample: f64) -> Complex {
    let delay = Complex::cis(-TAU * cycles_per_sample);
    signal.iter().rev().fold(Complex::default(), |sum, &sample| sum * delay + sample.into())
}

/// The bins from 0 Hz to Nyquist of `signal`, padded or cut to an even `length`.
pub fn forward<T: Copy + Into<f64>>(signal: &[T], length: usize) -> Vec<Complex> {
    let mut padded = vec![0.0; length];
    for (slot, &sample) in padded.iter_mut().zip(signal) {
        *slot = sample.into();
    }
    forward_whole(padded)
}

/// It is not generic, or every crate that calls it would compile all the planner's algorithms again.
#[inline(never)]
fn forward_whole(mut signal: Vec<f64>) -> Vec<Complex> {
    let plan = planner().plan_fft_forward(signal.len());
    let mut bins = plan.make_output_vec();
    plan.process(&mut signal, &mut bins).expect("the plan is for this length");
    bins
}

/// The real signal that has these bins from 0 Hz to Nyquist.
pub(crate) fn inverse(mut bins: Vec<Complex>) -> Vec<f64> {
    let nyquist_bin = bins.len() - 1;
    let length = 2 * nyquist_bin;
    bins[0].im = 0.0;
    bins[nyquist_bin].im = 0.0;
    let plan = planner().plan_fft_inverse(length);
    let mut signal = plan.make_output_vec();
    plan.process(&mut bins, &mut signal).expect("the first and last bins are real");
    for sample in &mut signal {
        *sample /= length as f64;
    }
    signal
}

/// The bins of the minimum-phase filter with these magnitudes.
///
/// A minimum-phase filter has a causal cepstrum. So the real cepstrum, which is even, has its
/// negative half folded onto its positive half.
pub(crate) fn minimum_phase(magnitudes: impl Iterator<Item = f64>) -> Vec<Complex> {
    let log_magnitudes = magnitudes.map(|gain| Complex::from(gain.max(MAGNITUDE_FLOOR).ln()));
    let mut cepstrum = inverse(log_magnitudes.collect());
    let half_length = cepstrum.len() / 2;
    for term in &mut cepstrum[1..half_length] {
        *term *= 2.0;
    }
    let log_bins = forward(&cepstrum[..=half_length], 2 * half_length);
    log_bins.into_iter().map(Complex::exp).collect()
}

/// A function that gives the mean power of `bins` over a band so many `octaves` wide, and at least
/// one bin. Its argument is the band's centre, counted in bins, which need not be whole.
pub fn smoothed_power(bins: &[Complex], octaves: f64) -> impl Fn(f64) -> f64 + use<> {
    let mut total = 0.0;
    let mut cumulative = vec![total];
    for bin in bins {
        total += bin.norm_sqr();
        cumulative.push(total);
    }
    let last_bin = (bins.len() - 1) as f64;
    let half_width_ratio = (0.5 * octaves).exp2();
    move |centre| {
        let centre = centre.min(last_bin);
        let low = (centre / half_width_ratio).min(centre - 0.5).max(0.0);
        let high = (centre * half_width_ratio).max(centre + 0.5).min(last_bin);
        let power = power_below(&cumulative, high) - power_below(&cumulative, low);
        (power / (high - low)).max(0.0)
    }
}

/// The power below a `position`, from the sums of the first 0, 1, 2, … bins. The power of bin n is
/// spread evenly from n − ½ to n + ½.
fn power_below(cumulative: &[f64], position: f64) -> f64 {
    let bins_below = position + 0.5;
    let index = bins_below as usize;
    cumulative[index] + bins_below.fract() * (cumulative[index + 1] - cumulative[index])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minimum_phase_mirrors_a_zero_into_the_unit_circle() {
        let bins = forward(&[0.5, 1.0], 128);
        let mirrored = inverse(minimum_phase(bins.iter().map(|bin| bin.norm())));
        assert!((mirrored[0] - 1.0).abs() + (mirrored[1] - 0.5).abs() + mirrored[2].abs() < 1e-9);
    }
}
