//! Frequency zooming: cutting the narrow band around some modes out of a recording.
//!
//! The band is cut from the recording's discrete Fourier transform, which is the same as shifting
//! it to 0 Hz and decimating it, but has no filter to settle.

use std::ops::RangeInclusive;

use realfft::RealFftPlanner;

use super::band::Band;
use super::cancel::{Cancel, Cancelled};
use super::fft;
use super::limits::{LIFETIME_NEPERS, MAX_LOSS};
use super::sinusoid::DampedSinusoid;
use crate::Complex;

/// A band reaches this many bandwidths, plus this many bins, to each side of its modes. A wider one
/// measures the noise better, but is slower and takes in more of what is still unexplained.
const MARGIN_BANDWIDTHS: f64 = 10.0;
const MARGIN_BINS: f64 = 16.0;

/// A tone that falls by this many nepers in the whole recording stands for one that does not fall.
/// A pole on the unit circle would make the band's model singular.
const MIN_DECAY_NEPERS: f64 = 1e-3;

/// The transform of the first `frames` of the recording.
struct Spectrum {
    frames: usize,
    bins: Vec<Complex>,
}

/// The transforms of a recording, of its first half, its first quarter and so on. A short-lived
/// mode is wide, but a short transform has all of it in few bins.
pub struct Spectra {
    sample_rate_hz: f64,
    longest_first: Vec<Spectrum>,
}

impl Spectra {
    pub fn new(
        signal: &[f64],
        sample_rate_hz: f64,
        planner: &mut RealFftPlanner<f64>,
        cancel: Cancel,
    ) -> Result<Self, Cancelled> {
        let shortest_lifetime_frames = (LIFETIME_NEPERS / MAX_LOSS * sample_rate_hz) as usize;
        let mut longest_first = Vec::new();
        let mut frames = signal.len();
        loop {
            cancel.check()?;
            let bins = fft::transform(signal.iter().copied(), frames, planner);
            longest_first.push(Spectrum { frames, bins });
            frames /= 2;
            if frames <= shortest_lifetime_frames {
                return Ok(Self { sample_rate_hz, longest_first });
            }
        }
    }

    /// The band around the sinusoids `inside`, with those `outside` taken out of it.
    pub fn zoom(&self, inside: &[DampedSinusoid], outside: &[DampedSinusoid]) -> Band {
        let spectrum = self.shortest_that_holds(inside);
        let bin_range = self.bins_around(inside, spectrum);
        let min_loss = MIN_DECAY_NEPERS * self.sample_rate_hz / self.longest_first[0].frames as f64;
        let mut band =
            Band::new(&spectrum.bins, bin_range, spectrum.frames, self.sample_rate_hz, min_loss);
        for sinusoid in outside {
            band.subtract(sinusoid);
        }
        // The band's model has positive frequencies only, so every mirror image goes too.
        for sinusoid in inside.iter().chain(outside) {
            band.subtract(&sinusoid.mirrored());
        }
        band
    }

    /// The shortest spectrum that all of `sinusoids` end within, or else the longest.
    fn shortest_that_holds(&self, sinusoids: &[DampedSinusoid]) -> &Spectrum {
        let least_loss = sinusoids.iter().map(DampedSinusoid::loss).fold(f64::MAX, f64::min);
        let lifetime_frames = LIFETIME_NEPERS / least_loss * self.sample_rate_hz;
        let shortest =
            self.longest_first.iter().rfind(|spectrum| spectrum.frames as f64 > lifetime_frames);
        shortest.unwrap_or(&self.longest_first[0])
    }

    fn bins_around(
        &self,
        sinusoids: &[DampedSinusoid],
        spectrum: &Spectrum,
    ) -> RangeInclusive<usize> {
        let bin_hz = self.sample_rate_hz / spectrum.frames as f64;
        let edge_bin = |sinusoid: &DampedSinusoid, direction: f64| {
            let margin_bins = MARGIN_BANDWIDTHS * sinusoid.bandwidth_hz() / bin_hz + MARGIN_BINS;
            (sinusoid.frequency_hz() / bin_hz + direction * margin_bins) as usize
        };
        let lowest = sinusoids.iter().map(|sinusoid| edge_bin(sinusoid, -1.0)).min().unwrap_or(0);
        let highest = sinusoids.iter().map(|sinusoid| edge_bin(sinusoid, 1.0)).max().unwrap_or(0);
        // Bin 0 holds the offset.
        lowest.max(1)..=highest.min(spectrum.bins.len() - 1)
    }
}
