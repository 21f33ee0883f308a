//! The level of the noise around a frequency.

use std::f64::consts::{LN_2, TAU};

use realfft::RealFftPlanner;

use super::fft;

/// How many independent values make a median. More give a steadier estimate, and fewer follow
/// coloured noise more closely.
const MEDIAN_COUNT: usize = 24;

/// The mean square of the window 1 − cos.
const HANN_POWER: f64 = 1.5;

/// Under that window, only every second bin is about independent.
const HANN_BIN_STEP: usize = 2;

/// The spectrum of a recording's last quarter, which is no lower than that of its steady noise.
pub struct NoiseFloor {
    energies: Vec<f64>,
    bin_hz: f64,
}

impl NoiseFloor {
    pub fn new(signal: &[f64], sample_rate_hz: f64, planner: &mut RealFftPlanner<f64>) -> Self {
        let tail = &signal[signal.len() * 3 / 4..];
        let length = tail.len() as f64;
        let window = |frame: usize| 1.0 - (TAU * frame as f64 / length).cos();
        let windowed = tail.iter().enumerate().map(|(frame, sample)| sample * window(frame));
        // From the median of a windowed bin to the mean of a plain one. The power of noise in a bin
        // is exponentially distributed, so its median is ln 2 times its mean.
        let scale = 2.0 / (HANN_POWER * LN_2 * length * sample_rate_hz);
        let energies = fft::scaled_powers(windowed, tail.len(), scale, planner);
        Self { energies, bin_hz: sample_rate_hz / length }
    }

    /// The energy that such noise puts into one bin near `frequency_hz`.
    pub fn at(&self, frequency_hz: f64) -> f64 {
        let bin = ((frequency_hz / self.bin_hz) as usize).min(self.energies.len() - 1);
        let first_bin = bin.saturating_sub(MEDIAN_COUNT * HANN_BIN_STEP / 2);
        local_median(self.energies[first_bin..].iter().step_by(HANN_BIN_STEP))
    }
}

/// The median of the first [`MEDIAN_COUNT`] of `values`, of which there is at least one.
pub fn local_median<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    let mut buffer = [0.0; MEDIAN_COUNT];
    let mut count = 0;
    for &value in values.take(MEDIAN_COUNT) {
        buffer[count] = value;
        count += 1;
    }
    median(&mut buffer[..count])
}

/// The median of `values`, which it reorders.
pub fn median(values: &mut [f64]) -> f64 {
    let (_, middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    *middle
}
