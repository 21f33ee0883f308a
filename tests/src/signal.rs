//! Test signals and measurements.

use std::f64::consts::TAU;
use std::slice::SliceIndex;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng as _, SeedableRng};
use realfft::RealFftPlanner;

/// The sample rate of every test that is not about sample rates.
pub const RATE_HZ: f64 = 48_000.0;

/// A complex number.
pub type Complex = realfft::num_complex::Complex64;

/// An amplitude ratio in decibels.
pub fn db(gain: f64) -> f64 {
    20.0 * gain.log10()
}

/// A power ratio in decibels.
pub fn power_db(power: f64) -> f64 {
    0.5 * db(power)
}

/// The amplitude of [`sine`].
pub const SINE_AMPLITUDE: f64 = 0.5;

/// A 1, and then silence.
pub fn impulse(frames: usize) -> Vec<f32> {
    (0..frames).map(|n| f32::from(n == 0)).collect()
}

/// A sine of [`SINE_AMPLITUDE`].
pub fn sine(frames: usize, cycles_per_sample: f64) -> Vec<f32> {
    let sample = |n: usize| SINE_AMPLITUDE * (TAU * cycles_per_sample * n as f64).sin();
    (0..frames).map(|n| sample(n) as f32).collect()
}

/// The same `frames` of each channel.
pub fn excerpt<R>(channels: &[Vec<f32>], frames: R) -> Vec<Vec<f32>>
where
    R: SliceIndex<[f32], Output = [f32]> + Clone,
{
    channels.iter().map(|channel| channel[frames.clone()].to_vec()).collect()
}

/// The sum of the squares of the samples.
pub fn energy(signal: &[f32]) -> f64 {
    signal.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// White noise within ±0.5.
pub fn noise(frames: usize, seed: u64) -> Vec<f32> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..frames).map(|_| random.next_u32() as f32 / 2_f32.powi(32) - 0.5).collect()
}

/// Adds `more` to the end of each channel.
pub fn append(channels: &mut [Vec<f32>], more: Vec<Vec<f32>>) {
    for (channel, more) in channels.iter_mut().zip(more) {
        channel.extend(more);
    }
}

/// Seeded random choices.
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// The same `seed` gives the same choices.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A whole number below `count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() % count as u64) as usize
    }

    /// One of `items`.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// A normalized value. One draw in seven is 0 and one in seven is 1, since faults gather at the ends.
    pub fn normalized(&mut self) -> f64 {
        let overshooting = self.below(1400) as f64 / 1000.0 - 0.2;
        overshooting.clamp(0.0, 1.0)
    }
}

/// `count` frequencies from `first` to `last`, with a constant ratio.
pub fn log_spaced(first: f64, last: f64, count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |n| first * (last / first).powf(f64::from(n) / f64::from(count - 1)))
}

/// The Fourier transform at one frequency: `Σ x[n] · e^(−j2πfn)`, by Horner's rule.
pub fn transform(signal: &[f32], cycles_per_sample: f64) -> Complex {
    let unit_delay = Complex::cis(-TAU * cycles_per_sample);
    let length = signal.iter().rposition(|&sample| sample != 0.0).map_or(0, |last| last + 1);
    let mut sum = Complex::default();
    for &sample in signal[..length].iter().rev() {
        sum = sum * unit_delay + f64::from(sample);
    }
    sum
}

/// The signal under a window whose side lobes fall fast: the square of Hann's, with a mean power of 1.
pub fn windowed(signal: &[f32]) -> Vec<f32> {
    // The mean of sin⁸ is 35/128.
    let window = |n: usize| {
        (0.5 * TAU * n as f64 / signal.len() as f64).sin().powi(4) * (128.0_f64 / 35.0).sqrt()
    };
    signal.iter().enumerate().map(|(n, sample)| sample * window(n) as f32).collect()
}

/// The discrete Fourier transform of `signal`, padded to `length`.
pub fn spectrum(signal: &[f32], length: usize) -> Vec<Complex> {
    let plan = RealFftPlanner::<f64>::new().plan_fft_forward(length);
    let mut input = plan.make_input_vec();
    let mut bins = plan.make_output_vec();
    for (padded, &sample) in input.iter_mut().zip(signal) {
        *padded = f64::from(sample);
    }
    plan.process(&mut input, &mut bins).unwrap();
    bins
}

/// The largest magnitude of a signal, which must be finite.
pub fn peak(signal: &[f32]) -> f64 {
    assert!(signal.iter().all(|sample| sample.is_finite()), "the signal is not finite");
    signal.iter().fold(0.0, |peak, sample| peak.max(sample.abs().into()))
}

/// The taps on each side of the middle one, in the filter of [`treble_peak`].
const HALF_TAPS: usize = 64;

/// A windowed sinc with a gain of 1 at 0 Hz and its cutoff at 4 kHz, for a rate of 48 kHz.
///
/// The window is cos⁶, so the input less this low-pass is over 110 dB down below 2 kHz.
fn low_pass_taps() -> Vec<f64> {
    /// 48 kHz over 4 kHz.
    const CUTOFF_PERIOD_FRAMES: f64 = 12.0;
    /// The cosine reaches zero one tap beyond each end.
    const WINDOW_PERIOD_FRAMES: f64 = 4.0 * (HALF_TAPS + 1) as f64;
    let mut taps = Vec::new();
    for index in 0..=2 * HALF_TAPS {
        let x = TAU * (index as f64 - HALF_TAPS as f64);
        let phase = x / CUTOFF_PERIOD_FRAMES;
        let sinc = if phase == 0.0 { 1.0 } else { phase.sin() / phase };
        taps.push((x / WINDOW_PERIOD_FRAMES).cos().powi(6) * sinc);
    }
    let total: f64 = taps.iter().sum();
    taps.iter().map(|tap| tap / total).collect()
}

/// The peak of what a 48 kHz signal holds above 4 kHz, away from its ends.
pub fn treble_peak(signal: &[f32]) -> f64 {
    /// It filters tap by tap over runs this long, which vectorises.
    const RUN_FRAMES: usize = 512;
    let taps = low_pass_taps();
    let signal = Vec::from_iter(signal.iter().map(|&sample| f64::from(sample)));
    let mut peak = 0.0_f64;
    for start in (0..signal.len().saturating_sub(2 * HALF_TAPS)).step_by(RUN_FRAMES) {
        let first = start + HALF_TAPS;
        let end = (first + RUN_FRAMES).min(signal.len() - HALF_TAPS);
        let mut treble = signal[first..end].to_vec();
        for (offset, tap) in taps.iter().enumerate() {
            for (output, input) in treble.iter_mut().zip(&signal[start + offset..]) {
                *output -= tap * input;
            }
        }
        peak = treble.iter().fold(peak, |peak, sample| peak.max(sample.abs()));
    }
    peak
}

/// The largest difference between two sets of channels, relative to the peak of the first.
pub fn difference_db(expected: &[Vec<f32>], actual: &[Vec<f32>]) -> f64 {
    let expected = expected.concat();
    let actual = actual.concat();
    assert_eq!(expected.len(), actual.len(), "the signals differ in length");
    assert!(peak(&expected) > 0.0, "the expected signal is silent");
    let difference = Vec::from_iter(expected.iter().zip(&actual).map(|(a, b)| a - b));
    db(peak(&difference) / peak(&expected))
}
