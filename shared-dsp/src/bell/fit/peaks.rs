//! Where a signal may hold another mode.
//!
//! The spectrum under the window exp(−loss·t) is the matched filter for modes of that loss. A peak
//! counts if it stands well above its own surroundings in that spectrum, so neither coloured noise
//! nor the click of the strike gives any.

use std::f64::consts::{LN_2, PI, TAU};

use realfft::RealFftPlanner;

use super::cancel::{Cancel, Cancelled};
use super::zoom::{self, transform};
use crate::Complex;

/// The ratio between the losses that are tried. A mode midway loses 0.3 dB.
const LOSS_STEP: f64 = 3.0;

/// The independent values on each side of a peak that make its surroundings.
const SURROUNDINGS: usize = 24;

/// The spectrum of a recording's last quarter, which is no lower than that of its steady noise.
pub struct Floor {
    energies: Vec<f64>,
    bin_hz: f64,
}

impl Floor {
    pub fn new(signal: &[f64], sample_rate_hz: f64, planner: &mut RealFftPlanner<f64>) -> Self {
        let tail = &signal[signal.len() * 3 / 4..];
        let length = tail.len() as f64;
        let windowed =
            tail.iter().enumerate().map(|(n, x)| x * (1.0 - (TAU * n as f64 / length).cos()));
        // From the median of a windowed bin to the mean of a plain one.
        let scale = 2.0 / (1.5 * LN_2 * length * sample_rate_hz);
        let energies =
            transform(windowed, tail.len(), planner).iter().map(|x| scale * x.norm_sqr()).collect();
        Self { energies, bin_hz: sample_rate_hz / length }
    }

    /// The energy that such noise puts into one bin.
    pub fn at(&self, frequency_hz: f64) -> f64 {
        let bin = ((frequency_hz / self.bin_hz) as usize).min(self.energies.len() - 1);
        median(self.energies[bin.saturating_sub(SURROUNDINGS)..].iter().step_by(2))
    }
}

/// A pole at which to look closer.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub pole: Complex,
    /// The energy that a mode there would take out of the signal.
    pub energy: f64,
    /// Its power over the median of its surroundings.
    pub prominence: f64,
}

/// The peaks that have `least_energy` and that `count`, strongest first.
pub fn find(
    signal: &[f64],
    sample_rate_hz: f64,
    least_energy: f64,
    count: impl Fn(&Peak) -> bool,
    planner: &mut RealFftPlanner<f64>,
    cancel: Cancel,
) -> Result<Vec<Peak>, Cancelled> {
    let duration_s = signal.len() as f64 / sample_rate_hz;
    let losses = std::iter::successors(Some(1.0 / duration_s), |loss| Some(loss * LOSS_STEP));
    let mut peaks = Vec::new();
    for loss in losses.take_while(|&loss| loss < zoom::MOST_LOSS) {
        cancel.check()?;
        let frames = signal.len().min((6.0 / loss * sample_rate_hz) as usize);
        let (fall, mut weight) = ((-loss / sample_rate_hz).exp(), 1.0);
        let windowed = signal[..frames].iter().map(|sample| {
            weight *= fall;
            sample * weight
        });
        let length = (frames * 3 / 2).next_power_of_two();
        let scale = 4.0 * loss / (1.0 - (-2.0 * loss * duration_s).exp()) / sample_rate_hz.powi(2);
        let energies: Vec<f64> =
            transform(windowed, length, planner).iter().map(|x| scale * x.norm_sqr()).collect();
        let bin_hz = sample_rate_hz / length as f64;
        let cell = ((0.7 * loss / PI).max(1.0 / duration_s) / bin_hz).ceil() as usize;
        let lowest = (zoom::LOWEST_HZ.max(zoom::LEAST_Q * loss / PI) / bin_hz) as usize;
        let highest = (zoom::highest_hz(sample_rate_hz) / bin_hz) as usize;
        for bin in lowest.max(2 * cell)..highest.min(energies.len().saturating_sub(2 * cell)) {
            let energy = energies[bin];
            if energy < least_energy
                || energies[bin - cell..=bin + cell].iter().any(|&e| e > energy)
            {
                continue;
            }
            cancel.check()?;
            // The higher side counts, or every edge of a band of noise would be a peak.
            let below = median(energies[..=bin - 2 * cell].iter().rev().step_by(cell));
            let above = || median(energies[bin + 2 * cell..].iter().step_by(cell));
            let pole = Complex::new(-loss, TAU * bin_hz * bin as f64);
            let over = |surroundings| Peak { pole, energy, prominence: energy / surroundings };
            if count(&over(below)) {
                peaks.extend(Some(over(below.max(above()))).filter(&count));
            }
        }
    }
    peaks.sort_by(|a, b| b.energy.total_cmp(&a.energy));
    Ok(peaks)
}

fn median<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    let mut nearest = [0.0; SURROUNDINGS];
    let count = nearest.iter_mut().zip(values).map(|(to, from)| *to = *from).count();
    *nearest[..count].select_nth_unstable_by(count / 2, f64::total_cmp).1
}
