//! Test signals and measurements.

use std::f64::consts::TAU;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use realfft::RealFftPlanner;

/// A complex number.
pub type Complex = realfft::num_complex::Complex64;

/// An amplitude ratio in decibels.
pub fn db(gain: f64) -> f64 {
    20.0 * gain.log10()
}

/// A 1, and then silence.
pub fn impulse(frames: usize) -> Vec<f32> {
    (0..frames).map(|n| f32::from(n == 0)).collect()
}

/// A sine of amplitude 0.5.
pub fn sine(frames: usize, cycles_per_sample: f64) -> Vec<f32> {
    (0..frames).map(|n| 0.5 * (TAU * cycles_per_sample * n as f64).sin() as f32).collect()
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
pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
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

    /// A number from 0 to 1, which is often at one end.
    pub fn position(&mut self) -> f64 {
        (self.below(1400) as f64 / 1000.0 - 0.2).clamp(0.0, 1.0)
    }
}

/// `count` frequencies from `first` to `last`, with a constant ratio.
pub fn log_spaced(first: f64, last: f64, count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |n| first * (last / first).powf(f64::from(n) / f64::from(count - 1)))
}

/// The Fourier transform at one frequency.
pub fn transform(signal: &[f32], cycles_per_sample: f64) -> Complex {
    let turn = Complex::cis(-TAU * cycles_per_sample);
    let length = signal.iter().rposition(|&sample| sample != 0.0).map_or(0, |last| last + 1);
    signal[..length]
        .iter()
        .rev()
        .fold(Complex::default(), |sum, &sample| sum * turn + f64::from(sample))
}

/// The signal under a window whose side lobes fall fast: the square of Hann's, with a mean power of 1.
pub fn windowed(signal: &[f32]) -> Vec<f32> {
    let window = |n: usize| {
        (0.5 * TAU * n as f64 / signal.len() as f64).sin().powi(4) * (128.0_f64 / 35.0).sqrt()
    };
    signal.iter().enumerate().map(|(n, sample)| sample * window(n) as f32).collect()
}

/// The discrete Fourier transform of `signal`, padded to `length`.
pub fn spectrum(signal: &[f32], length: usize) -> Vec<Complex> {
    let plan = RealFftPlanner::<f64>::new().plan_fft_forward(length);
    let (mut input, mut bins) = (plan.make_input_vec(), plan.make_output_vec());
    input.iter_mut().zip(signal).for_each(|(to, from)| *to = f64::from(*from));
    plan.process(&mut input, &mut bins).unwrap();
    bins
}

/// The largest magnitude of a signal, which must be finite.
pub fn peak(signal: &[f32]) -> f64 {
    assert!(signal.iter().all(|sample| sample.is_finite()), "the signal is not finite");
    signal.iter().fold(0.0, |peak, sample| peak.max(sample.abs().into()))
}

/// The peak of what a 48 kHz signal holds above 4 kHz, away from its ends.
pub fn treble_peak(signal: &[f32]) -> f64 {
    // A sinc high-pass under a window that is over 110 dB down below 2 kHz.
    let low: Vec<f64> = (-64..=64)
        .map(|n| TAU * f64::from(n))
        .map(|x| {
            (x / 260.0).cos().powi(6) * if x == 0.0 { 1.0 } else { (x / 12.0).sin() / (x / 12.0) }
        })
        .collect();
    let total: f64 = low.iter().sum();
    let (signal, mut top) = (Vec::from_iter(signal.iter().map(|&x| f64::from(x))), 0.0_f64);
    // Tap by tap over short runs, which vectorises.
    for start in (0..signal.len().saturating_sub(128)).step_by(512) {
        let mut high = signal[start + 64..(start + 576).min(signal.len() - 64)].to_vec();
        for (n, tap) in low.iter().map(|tap| tap / total).enumerate() {
            high.iter_mut().zip(&signal[start + n..]).for_each(|(sum, x)| *sum -= tap * x);
        }
        top = high.iter().fold(top, |top, sample| top.max(sample.abs()));
    }
    top
}

/// The largest difference between two sets of channels, relative to the peak of the first.
pub fn difference_db(a: &[Vec<f32>], b: &[Vec<f32>]) -> f64 {
    let (a, b) = (a.concat(), b.concat());
    assert!(a.len() == b.len() && peak(&a) > 0.0, "the signals are silent, or differ in length");
    db(peak(&a.iter().zip(&b).map(|(a, b)| a - b).collect::<Vec<_>>()) / peak(&a))
}
