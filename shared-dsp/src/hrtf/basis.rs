//! One ear's filters for all directions, as mixtures of a few.

use std::f64::consts::{FRAC_PI_2, TAU};

use fearless_simd::{f32x8, prelude::*};
use nalgebra::DMatrix;

use super::{BINS, DIRECTIONS, Hrtf, STEP_HZ};
use crate::control::CHUNK;
use crate::simd::load;
use crate::spectrum::{inverse, minimum_phase};

pub const FILTERS: usize = 16;

/// A minimum-phase response has no more to say after this.
const LENGTH_S: f64 = 0.002;

/// How much of each filter.
pub type Weights = [f32; FILTERS];

/// The principal components of an ear's responses. Any number of speakers is mixed into these
/// filters, so the cost of filtering does not grow with the array.
pub struct Basis {
    /// Each filter's taps, oldest sample first.
    taps: Vec<Vec<f32>>,
    /// For each direction, the delay in samples and the weights.
    ways: Vec<(f64, Weights)>,
    /// Each filter's recent input, and room for a chunk more.
    inputs: Vec<Vec<f32>>,
}

impl Basis {
    pub fn new(head: &Hrtf, ear: usize, sample_rate_hz: f64) -> Self {
        let length = ((LENGTH_S * sample_rate_hz) as usize).max(FILTERS);
        let half = (2 * length).next_power_of_two();
        let mut responses = DMatrix::zeros(length, DIRECTIONS);
        for (mut column, ears) in responses.column_iter_mut().zip(&head.ways) {
            let gains = &ears[ear].gains;
            let response = inverse(minimum_phase((0..=half).map(|bin| {
                let place = 0.5 * sample_rate_hz * bin as f64 / half as f64 / STEP_HZ;
                let [from, to] = [0, 1].map(|step| gains[(place as usize + step).min(BINS - 1)]);
                from + place.fract() * (to - from)
            })));
            for (n, tap) in column.iter_mut().enumerate() {
                let fade = (3.0 * (1.0 - n as f64 / length as f64)).min(1.0);
                *tap = response[n] * (FRAC_PI_2 * fade).sin().powi(2);
            }
        }
        // Scaled to one size, so that the quiet far side is as exact as the near one.
        let mut shapes = responses.clone();
        shapes.column_iter_mut().for_each(|mut column| column /= column.norm());
        let eigen = shapes.tr_mul(&shapes).symmetric_eigen();
        let mut order: Vec<usize> = (0..DIRECTIONS).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        let filters = (shapes * eigen.eigenvectors.select_columns(&order[..FILTERS])).qr().q();
        let weights = filters.tr_mul(&responses);
        Self {
            taps: filters
                .column_iter()
                .map(|filter| filter.iter().rev().map(|&tap| tap as f32).collect())
                .collect(),
            ways: (head.ways.iter().zip(weights.column_iter()))
                .map(|(ears, weights)| {
                    (ears[ear].delay_s * sample_rate_hz, std::array::from_fn(|n| weights[n] as f32))
                })
                .collect(),
            inputs: vec![vec![0.0; length - 1 + CHUNK]; FILTERS],
        }
    }

    pub fn length_frames(&self) -> usize {
        self.taps[0].len()
    }

    /// The delay in samples and the weights for an azimuth in radians.
    #[inline]
    pub fn way(&self, azimuth: f64) -> (f64, Weights) {
        let place = azimuth.rem_euclid(TAU) / TAU * DIRECTIONS as f64;
        let [from, to] = [0, 1].map(|step| &self.ways[(place as usize + step) % DIRECTIONS]);
        let part = place.fract();
        let weights = std::array::from_fn(|n| from.1[n] + part as f32 * (to.1[n] - from.1[n]));
        (from.0 + part * (to.0 - from.0), weights)
    }

    pub fn clear(&mut self) {
        self.inputs.iter_mut().for_each(|input| input.fill(0.0));
    }

    /// Filters a chunk of each of `mixes`, and adds their sum to `output`.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, mixes: &[[f32; CHUNK]; FILTERS], output: &mut [f32]) {
        let (frames, past) = (output.len(), self.length_frames() - 1);
        let mut sums = [f32x8::splat(simd, 0.0); CHUNK / 8];
        for ((input, taps), mix) in self.inputs.iter_mut().zip(&self.taps).zip(mixes) {
            input[past..].copy_from_slice(mix);
            for (half, sums) in sums.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                if 32 * half < frames {
                    let mut local = *sums;
                    for (window, &tap) in input[32 * half..].windows(32).zip(taps) {
                        for (group, sum) in local.iter_mut().enumerate() {
                            *sum = load(simd, window, 8 * group).mul_add(tap, *sum);
                        }
                    }
                    *sums = local;
                }
            }
            input.copy_within(frames..frames + past, 0);
        }
        for (samples, sum) in output.chunks_mut(8).zip(sums) {
            samples.iter_mut().zip(sum.as_slice()).for_each(|(sample, sum)| *sample += sum);
        }
    }
}
