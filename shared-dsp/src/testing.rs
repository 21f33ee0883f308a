//! Signals and measurements for the unit tests.

use std::f64::consts::TAU;

use proptest::test_runner::{Config, RngSeed};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

pub use crate::spectrum::transform;
use crate::{Block, gain_to_db};

/// A repeatable run of `cases` property tests.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// Uniform white noise within ±1.
pub fn noise(frames: usize, seed: u64) -> Vec<f32> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let full_scale = -(i32::MIN as f32);
    (0..frames).map(|_| random.next_u32() as i32 as f32 / full_scale).collect()
}

/// A 1, and then zeros.
pub fn impulse(frames: usize) -> Vec<f32> {
    (0..frames).map(|n| f32::from(n == 0)).collect()
}

/// A sine of amplitude 1 that starts at 0, rising.
pub fn sine(frames: usize, cycles_per_sample: f64) -> Vec<f32> {
    (0..frames).map(|n| (TAU * cycles_per_sample * n as f64).sin() as f32).collect()
}

/// The largest magnitude. It panics at NaN or infinity, which a maximum could hide.
pub fn peak(signal: &[f32]) -> f64 {
    assert!(signal.iter().all(|sample| sample.is_finite()));
    signal.iter().fold(0.0, |peak, sample| peak.max(f64::from(sample.abs())))
}

pub fn rms(signal: &[f32]) -> f64 {
    let energy: f64 = signal.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    (energy / signal.len() as f64).sqrt()
}

/// The largest difference between two signals, relative to the peak of the first.
pub fn difference_db(a: &[f32], b: &[f32]) -> f64 {
    assert_eq!(a.len(), b.len());
    let difference: Vec<f32> = a.iter().zip(b).map(|(a, b)| a - b).collect();
    gain_to_db(peak(&difference) / peak(a))
}

/// Hands `channels` to `process` as one block.
pub fn with_block(channels: &mut [Vec<f32>], process: impl FnOnce(Block)) {
    let mut slices: Vec<&mut [f32]> = channels.iter_mut().map(Vec::as_mut_slice).collect();
    process(Block::new(&mut slices));
}
