//! Where a signal may hold another mode.
//!
//! The spectrum under the window exp(−loss·t) is the matched filter for modes of that loss. A peak
//! counts if it stands well above its own surroundings in that spectrum, so neither coloured noise
//! nor the click of the strike gives any.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use realfft::RealFftPlanner;

use super::cancel::{Cancel, Cancelled};
use super::fft;
use super::limits::{LIFETIME_NEPERS, MAX_LOSS, MIN_FREQUENCY_HZ, MIN_Q, max_frequency_hz};
use super::noise::local_median;
use crate::Complex;

/// The ratio between the losses that are tried. A mode midway loses 0.3 dB.
const LOSS_STEP: f64 = 3.0;

/// The width of a *cell*, within which bins are not independent, in bandwidths of the window. A
/// narrower one finds closer peaks, but takes a peak's own skirts for its surroundings.
const CELL_BANDWIDTHS: f64 = 0.7;

/// The cells between a peak and its surroundings.
const GUARD_CELLS: usize = 2;

/// A pole at which to look closer.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub pole: Complex,
    /// The energy that a mode there would take out of the signal.
    pub energy: f64,
    /// Its power over the median of its surroundings.
    pub prominence: f64,
}

/// The peaks that have `min_energy` and are prominent enough, strongest first.
pub fn find(
    signal: &[f64],
    sample_rate_hz: f64,
    min_energy: f64,
    is_prominent: impl Fn(&Peak) -> bool,
    planner: &mut RealFftPlanner<f64>,
    cancel: Cancel,
) -> Result<Vec<Peak>, Cancelled> {
    let duration_s = signal.len() as f64 / sample_rate_hz;
    let mut peaks = Vec::new();
    let mut loss = 1.0 / duration_s;
    while loss < MAX_LOSS {
        cancel.check()?;
        let spectrum = MatchedSpectrum::new(signal, sample_rate_hz, loss, planner);
        for bin in spectrum.searched_bins(sample_rate_hz) {
            if spectrum.energies[bin] < min_energy || !spectrum.is_local_maximum(bin) {
                continue;
            }
            cancel.check()?;
            // The higher side counts, or every edge of a band of noise would be a peak. Most bins
            // fail on the first side, which saves the second median.
            let below = spectrum.median_below(bin);
            if !is_prominent(&spectrum.peak(bin, below)) {
                continue;
            }
            let peak = spectrum.peak(bin, below.max(spectrum.median_above(bin)));
            if is_prominent(&peak) {
                peaks.push(peak);
            }
        }
        loss *= LOSS_STEP;
    }
    peaks.sort_by(|a, b| b.energy.total_cmp(&a.energy));
    Ok(peaks)
}

/// For each frequency, the energy that a mode of one loss would explain.
struct MatchedSpectrum {
    loss: f64,
    energies: Vec<f64>,
    bin_hz: f64,
    cell_bins: usize,
}

impl MatchedSpectrum {
    /// energy = 2·|∫ x·exp(−loss·t − jωt) dt|² / ∫ exp(−2·loss·t) dt.
    fn new(
        signal: &[f64],
        sample_rate_hz: f64,
        loss: f64,
        planner: &mut RealFftPlanner<f64>,
    ) -> Self {
        let duration_s = signal.len() as f64 / sample_rate_hz;
        let frames = signal.len().min((LIFETIME_NEPERS / loss * sample_rate_hz) as usize);
        let decay_per_frame = (-loss / sample_rate_hz).exp();
        let mut window = 1.0;
        let windowed = signal[..frames].iter().map(|sample| {
            window *= decay_per_frame;
            sample * window
        });
        // Padded by half at least, so that a peak between two bins loses little.
        let length = (frames * 3 / 2).next_power_of_two();
        let scale = 4.0 * loss / (1.0 - (-2.0 * loss * duration_s).exp()) / sample_rate_hz.powi(2);
        let energies = fft::scaled_powers(windowed, length, scale, planner);

        let bin_hz = sample_rate_hz / length as f64;
        let cell_hz = (CELL_BANDWIDTHS * loss / PI).max(1.0 / duration_s);
        Self { loss, energies, bin_hz, cell_bins: (cell_hz / bin_hz).ceil() as usize }
    }

    fn guard_bins(&self) -> usize {
        GUARD_CELLS * self.cell_bins
    }

    /// The bins that can hold a mode, and have surroundings on both sides.
    fn searched_bins(&self, sample_rate_hz: f64) -> Range<usize> {
        let lowest_hz = MIN_FREQUENCY_HZ.max(MIN_Q * self.loss / PI);
        let lowest_bin = (lowest_hz / self.bin_hz) as usize;
        let highest_bin = (max_frequency_hz(sample_rate_hz) / self.bin_hz) as usize;
        let start = lowest_bin.max(self.guard_bins());
        let end = highest_bin.min(self.energies.len().saturating_sub(self.guard_bins()));
        start..end
    }

    fn is_local_maximum(&self, bin: usize) -> bool {
        let nearby = &self.energies[bin - self.cell_bins..=bin + self.cell_bins];
        !nearby.iter().any(|&energy| energy > self.energies[bin])
    }

    fn median_below(&self, bin: usize) -> f64 {
        local_median(self.energies[..=bin - self.guard_bins()].iter().rev().step_by(self.cell_bins))
    }

    fn median_above(&self, bin: usize) -> f64 {
        local_median(self.energies[bin + self.guard_bins()..].iter().step_by(self.cell_bins))
    }

    fn peak(&self, bin: usize, surrounding_energy: f64) -> Peak {
        let energy = self.energies[bin];
        let pole = Complex::new(-self.loss, TAU * self.bin_hz * bin as f64);
        Peak { pole, energy, prominence: energy / surrounding_energy }
    }
}
