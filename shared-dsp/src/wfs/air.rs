//! What the air absorbs on the way from a source.
//!
//! ISO 9613-1 gives the loss for each metre at each frequency. The filter for a distance is the
//! minimum-phase one with that loss, as a short FIR filter, between the two nearest in a table.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::control::CHUNK_FRAMES;
use crate::{Complex, spectrum};

/// The farthest source, in air that absorbs twice as much as usual.
const MAX_PATH_M: f64 = 2.0 * super::MAX_DISTANCE_M;

/// The table's step. It is 0.8 dB at 10 kHz, and the mean of two neighbours is within 0.05 dB there.
const STEP_M: f64 = 5.0;
const ROWS: usize = (MAX_PATH_M / STEP_M) as usize + 2;

/// A filter's length. What it cuts off is nitrogen's slow part, which is 1.2 dB at the farthest.
const LENGTH_S: f64 = 0.001;

/// A filter's length is a multiple of this, which compiles to whole vectors.
const GROUP_TAPS: usize = 8;

/// The loss stays as it is above hearing. More would only delay the sound at high sample rates.
const HIGHEST_HZ: f64 = 20_000.0;

// ISO 9613-1's equations 3 to 5 at 20 °C, 50 % humidity and 101.325 kPa.
const CLASSICAL_NEPERS_S2_PER_M: f64 = 1.84e-11;
/// For oxygen and for nitrogen: the strength in nepers·s/m, and the relaxation frequency in hertz.
const RELAXATIONS: [[f64; 2]; 2] = [[6.14e-6, 35_410.0], [1.155e-6, 332.0]];

/// α = f²·(classical + Σ strength/(fᵣ + f²/fᵣ))
fn nepers_per_m(frequency_hz: f64) -> f64 {
    let squared_hz = frequency_hz.min(HIGHEST_HZ).powi(2);
    let relaxation = |[strength, hz]: [f64; 2]| strength / (hz + squared_hz / hz);
    squared_hz * (CLASSICAL_NEPERS_S2_PER_M + RELAXATIONS.map(relaxation).iter().sum::<f64>())
}

pub struct AirTable {
    taps: usize,
    /// For each step of distance, a filter's taps with the latest last.
    rows: Vec<f32>,
}

impl AirTable {
    pub fn new(sample_rate_hz: f64) -> Self {
        let taps = ((LENGTH_S * sample_rate_hz) as usize).next_multiple_of(GROUP_TAPS);
        // Long enough for the cepstrum not to fold onto itself.
        let length = (8 * taps).next_power_of_two();
        let gain = |bin: usize| {
            (-STEP_M * nepers_per_m(sample_rate_hz * bin as f64 / length as f64)).exp()
        };
        let one_step = spectrum::minimum_phase((0..=length / 2).map(gain));
        let mut bins = vec![Complex::ONE; one_step.len()];
        let mut rows = Vec::with_capacity(ROWS * taps);
        for _ in 0..ROWS {
            let response = spectrum::inverse(bins.clone());
            rows.extend(response[..taps].iter().rev().map(|&tap| tap as f32));
            for (bin, step) in bins.iter_mut().zip(&one_step) {
                *bin *= step;
            }
        }
        Self { taps, rows }
    }

    /// Makes `taps` the filter for a path through the usual air. With no path, it is empty.
    pub fn design(&self, path_m: f64, taps: &mut Vec<f32>) {
        taps.clear();
        if path_m <= 0.0 {
            return;
        }
        let position = path_m.min(MAX_PATH_M) / STEP_M;
        let row = position as usize;
        let weight = (position - row as f64) as f32;
        let (near, far) = self.rows[row * self.taps..][..2 * self.taps].split_at(self.taps);
        taps.extend(near.iter().zip(far).map(|(near, far)| near + weight * (far - near)));
    }

    pub fn taps(&self) -> usize {
        self.taps
    }
}

/// One voice's filter.
pub struct AirFilter {
    /// A filter's length of past frames, and then room for a chunk.
    history: Vec<f32>,
    is_clear: bool,
}

impl AirFilter {
    pub fn new(table: &AirTable) -> Self {
        Self { history: vec![0.0; table.taps + CHUNK_FRAMES], is_clear: true }
    }

    pub fn clear(&mut self) {
        if !std::mem::replace(&mut self.is_clear, true) {
            self.history.fill(0.0);
        }
    }

    /// Filters one frame of `signal` for each element of `progress`, which says how far the filter
    /// then is from the first taps to the second.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        [from, to]: [&[f32]; 2],
        progress: &[f32],
        signal: &mut [f32; CHUNK_FRAMES],
    ) {
        if from.is_empty() && to.is_empty() {
            return self.clear();
        }
        self.is_clear = false;
        let taps = self.history.len() - CHUNK_FRAMES;
        self.history[taps..].copy_from_slice(signal);
        let first = self.convolved(simd, from, signal);
        let second = if std::ptr::eq(from, to) { first } else { self.convolved(simd, to, signal) };
        for (n, progress) in progress.iter().enumerate() {
            signal[n] = first[n] + progress * (second[n] - first[n]);
        }
        self.history.copy_within(progress.len()..progress.len() + taps, 0);
    }

    #[simd]
    #[inline(never)]
    fn convolved<S: Simd>(
        &self,
        _: S,
        taps: &[f32],
        unfiltered: &[f32; CHUNK_FRAMES],
    ) -> [f32; CHUNK_FRAMES] {
        if taps.is_empty() {
            return *unfiltered;
        }
        let mut sums = [0.0; CHUNK_FRAMES];
        for (tap, samples) in taps.iter().zip(self.history[1..].array_windows::<CHUNK_FRAMES>()) {
            for (sum, sample) in sums.iter_mut().zip(samples) {
                *sum += tap * sample;
            }
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gain_to_db;
    use crate::testing::transform;

    /// ISO 9613-1's table 1 for 20 °C and 50 %, in decibels a kilometre, at its exact frequencies.
    const TABLE: [(f64, f64); 6] = [
        (251.2, 1.32),
        (1000.0, 4.66),
        (1995.3, 9.86),
        (3981.1, 29.4),
        (7943.3, 104.0),
        (10_000.0, 159.0),
    ];

    #[test]
    fn the_filters_have_the_standards_loss_at_any_distance_and_rate() {
        for rate_hz in [22_050.0, 48_000.0, 192_000.0] {
            let table = AirTable::new(rate_hz);
            let mut taps = Vec::new();
            for (path_m, bound_db) in [(2.0, 0.5), (37.5, 0.5), (100.0, 0.5), (300.0, 1.5)] {
                table.design(path_m, &mut taps);
                for (hz, db_per_km) in TABLE {
                    let error_db = gain_to_db(transform(&taps, hz / rate_hz).norm())
                        + 1e-3 * db_per_km * path_m;
                    assert!(
                        error_db.abs() < bound_db,
                        "{hz} Hz, {path_m} m, at {rate_hz} Hz: {error_db} dB"
                    );
                }
            }
        }
    }
}
