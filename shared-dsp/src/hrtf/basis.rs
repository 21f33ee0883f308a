//! One ear's filters for all directions, as weighted sums of a few.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::{f32x8, prelude::*};
use nalgebra::DMatrix;

use super::response::{BIN_HZ, BINS, EarResponse};
use super::table::{DIRECTIONS, Hrtf};
use crate::control::CHUNK_FRAMES;
use crate::simd::load;
use crate::spectrum::{inverse, minimum_phase};

/// How many principal components are kept. Empirical: more follow the notches more closely, and
/// each costs a filter for each ear and a weight for each speaker.
pub const FILTERS: usize = 16;

/// The length of the filters. A head's minimum-phase response has all but died away by then.
const LENGTH_S: f64 = 0.002;

/// The last of so many equal parts of a response is faded out, so that cutting it adds no ripple.
const FADE_DIVISOR: f64 = 3.0;

/// The kernel sums four vectors of eight frames at once, which stay in registers.
const TILE_VECTORS: usize = 4;
const TILE_FRAMES: usize = 8 * TILE_VECTORS;

/// A path to one ear: a delay, and how much of each basis filter follows it.
#[derive(Clone, Copy)]
pub struct DelayAndWeights {
    pub delay_frames: f64,
    pub weights: [f32; FILTERS],
}

/// The principal components of an ear's responses. Any number of speakers is mixed into these
/// filters, so the cost of filtering does not grow with the array.
#[derive(Clone)]
pub struct Basis {
    /// Each filter's taps, with that for the oldest sample first.
    taps: Arc<[Vec<f32>]>,
    /// One for each of the [`DIRECTIONS`].
    directions: Arc<[DelayAndWeights]>,
    /// Each filter's past input, and then the present chunk.
    histories: Vec<Vec<f32>>,
}

impl Basis {
    /// Those of the left and the right ear. A project's engines nearly always have one head and one
    /// sample rate, so the latest pair is kept, and shares its tables with each new engine.
    pub fn of_both_ears(hrtf: &Hrtf, sample_rate_hz: f64) -> [Self; 2] {
        struct Designed {
            hrtf: Hrtf,
            sample_rate_hz: f64,
            ears: [Basis; 2],
        }
        static LATEST: Mutex<Option<Designed>> = Mutex::new(None);
        let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|old| {
            old.sample_rate_hz != sample_rate_hz || old.hrtf.responses != hrtf.responses
        });
        let designed = latest.get_or_insert_with(|| Designed {
            hrtf: hrtf.clone(),
            sample_rate_hz,
            ears: [0, 1].map(|ear| Self::new(hrtf, ear, sample_rate_hz)),
        });
        designed.ears.clone()
    }

    /// The basis of the left `ear` (0) or the right (1).
    pub fn new(hrtf: &Hrtf, ear: usize, sample_rate_hz: f64) -> Self {
        let length = ((LENGTH_S * sample_rate_hz) as usize).max(FILTERS);
        let mut responses = DMatrix::zeros(length, DIRECTIONS);
        for (mut column, ears) in responses.column_iter_mut().zip(&*hrtf.responses) {
            column.copy_from_slice(&impulse_response(&ears[ear], length, sample_rate_hz));
        }
        let filters = principal_components(&responses);
        let weights = filters.tr_mul(&responses);

        let mut taps = Vec::new();
        for filter in filters.column_iter() {
            taps.push(filter.iter().rev().map(|&tap| tap as f32).collect());
        }
        let mut directions = Vec::new();
        for (ears, weights) in hrtf.responses.iter().zip(weights.column_iter()) {
            directions.push(DelayAndWeights {
                delay_frames: ears[ear].delay_s * sample_rate_hz,
                weights: std::array::from_fn(|filter| weights[filter] as f32),
            });
        }
        Self {
            taps: taps.into(),
            directions: directions.into(),
            histories: vec![vec![0.0; length - 1 + CHUNK_FRAMES]; FILTERS],
        }
    }

    pub fn length_frames(&self) -> usize {
        self.taps[0].len()
    }

    /// How much sooner than the head's centre a wave can reach the ear.
    pub fn longest_lead_frames(&self) -> f64 {
        self.directions.iter().map(|path| -path.delay_frames).fold(0.0, f64::max)
    }

    /// The weights, averaged over all directions.
    pub fn mean_weights(&self) -> [f32; FILTERS] {
        let sum = |filter: usize| self.directions.iter().map(|path| path.weights[filter]).sum();
        std::array::from_fn(sum).map(|sum: f32| sum / DIRECTIONS as f32)
    }

    /// Interpolates linearly between the two nearest directions.
    #[inline]
    pub fn delay_and_weights(&self, azimuth_radians: f64) -> DelayAndWeights {
        let position = azimuth_radians.rem_euclid(TAU) / TAU * DIRECTIONS as f64;
        let from = &self.directions[position as usize % DIRECTIONS];
        let to = &self.directions[(position as usize + 1) % DIRECTIONS];
        let fraction = position.fract();
        DelayAndWeights {
            delay_frames: from.delay_frames + fraction * (to.delay_frames - from.delay_frames),
            weights: std::array::from_fn(|filter| {
                from.weights[filter] + fraction as f32 * (to.weights[filter] - from.weights[filter])
            }),
        }
    }

    pub fn clear(&mut self) {
        for history in &mut self.histories {
            history.fill(0.0);
        }
    }

    /// Runs each filter hₖ on up to a chunk of its own input:
    ///
    /// `output[n] += Σₖ Σᵢ hₖ[i]·inputs[k][n − i]`
    #[inline(always)]
    pub fn add_filtered<S: Simd>(
        &mut self,
        simd: S,
        inputs: &[[f32; CHUNK_FRAMES]; FILTERS],
        output: &mut [f32],
    ) {
        let frames = output.len();
        let past_frames = self.length_frames() - 1;
        let mut sums = [f32x8::splat(simd, 0.0); CHUNK_FRAMES / 8];
        for ((history, taps), input) in self.histories.iter_mut().zip(&*self.taps).zip(inputs) {
            history[past_frames..].copy_from_slice(input);
            let (tiles, _) = sums.as_chunks_mut::<TILE_VECTORS>();
            for (tile_index, tile) in tiles.iter_mut().enumerate() {
                let first_frame = TILE_FRAMES * tile_index;
                if first_frame < frames {
                    let mut registers = *tile;
                    for (window, &tap) in history[first_frame..].windows(TILE_FRAMES).zip(taps) {
                        for (vector, sum) in registers.iter_mut().enumerate() {
                            *sum = load(simd, window, 8 * vector).mul_add(tap, *sum);
                        }
                    }
                    *tile = registers;
                }
            }
            history.copy_within(frames..frames + past_frames, 0);
        }
        for (samples, sums) in output.chunks_mut(8).zip(sums) {
            for (sample, sum) in samples.iter_mut().zip(sums.as_slice()) {
                *sample += sum;
            }
        }
    }
}

/// The first `length` samples of the minimum-phase filter with an ear's gains, faded out.
fn impulse_response(ear: &EarResponse, length: usize, sample_rate_hz: f64) -> Vec<f64> {
    let nyquist_bin = (2 * length).next_power_of_two();
    let gains = (0..=nyquist_bin).map(|fft_bin| {
        let frequency_hz = 0.5 * sample_rate_hz * fft_bin as f64 / nyquist_bin as f64;
        let position = frequency_hz / BIN_HZ;
        let below = ear.gains[(position as usize).min(BINS - 1)];
        let above = ear.gains[(position as usize + 1).min(BINS - 1)];
        below + position.fract() * (above - below)
    });
    let mut response = inverse(minimum_phase(gains));
    response.truncate(length);
    for (n, sample) in response.iter_mut().enumerate() {
        let fade = (FADE_DIVISOR * (1.0 - n as f64 / length as f64)).min(1.0);
        *sample *= (FRAC_PI_2 * fade).sin().powi(2);
    }
    response
}

/// The [`FILTERS`] orthonormal columns whose sums come nearest to the columns of `responses`.
fn principal_components(responses: &DMatrix<f64>) -> DMatrix<f64> {
    // Each is scaled to unit energy, so that the quiet far side is as exact as the near one.
    let mut normalised = responses.clone();
    for mut column in normalised.column_iter_mut() {
        column /= column.norm();
    }
    let eigen = normalised.tr_mul(&normalised).symmetric_eigen();
    let mut largest_first: Vec<usize> = (0..DIRECTIONS).collect();
    largest_first.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let components = normalised * eigen.eigenvectors.select_columns(&largest_first[..FILTERS]);
    components.qr().q()
}
