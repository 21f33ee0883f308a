//! A decaying sinusoid.

use std::f64::consts::{PI, TAU};

use crate::Complex;
use crate::bell::model::MAX_RATIO_IN_PARTIAL;

/// A sinusoid is subtracted until it is this many times below the signal's peak: 160 dB.
const SUBTRACTION_RANGE: f64 = 1e8;

/// Re(`amplitude`·exp(`pole`·t)), with t in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DampedSinusoid {
    pub pole: Complex,
    pub amplitude: Complex,
}

impl DampedSinusoid {
    /// A pole whose amplitude is not known yet.
    pub fn silent(pole: Complex) -> Self {
        Self { pole, amplitude: 0.0.into() }
    }

    pub fn negated(&self) -> Self {
        Self { pole: self.pole, amplitude: -self.amplitude }
    }

    /// Its image at the negative frequency.
    pub fn mirrored(&self) -> Self {
        Self { pole: self.pole.conj(), amplitude: self.amplitude.conj() }
    }

    pub fn frequency_hz(&self) -> f64 {
        self.pole.im / TAU
    }

    /// Nepers per second.
    pub fn loss(&self) -> f64 {
        -self.pole.re
    }

    /// The width of its peak, 3 dB down.
    pub fn bandwidth_hz(&self) -> f64 {
        self.loss() / PI
    }

    pub fn q(&self) -> f64 {
        self.frequency_hz() / self.bandwidth_hz()
    }

    /// Whether the next sinusoid up belongs to the same partial.
    pub fn same_partial(&self, higher: &Self) -> bool {
        higher.pole.im < MAX_RATIO_IN_PARTIAL * self.pole.im
    }

    /// The integral of its product with `other` over the first `duration_s`, T, without the term at
    /// the sum of their frequencies: ½·Re(a·b̄·(exp(r·T) − 1)/r), where r = s_a + s̄_b.
    fn inner_product(&self, other: &Self, duration_s: f64) -> f64 {
        let rate = self.pole + other.pole.conj();
        let change = (rate * duration_s).exp() - 1.0;
        let integral = self.amplitude * other.amplitude.conj() * change / rate;
        0.5 * integral.re
    }

    /// The integral of its square over the first `duration_s`.
    pub fn energy(&self, duration_s: f64) -> f64 {
        self.inner_product(self, duration_s)
    }

    /// In proportion to the power at its peak in the spectrum of the first `duration_s`: its energy
    /// over the width that its loss and that duration give the peak.
    pub fn peak_power(&self, duration_s: f64) -> f64 {
        self.energy(duration_s) / (self.loss() + 2.0 / duration_s)
    }

    /// Takes it out of `signal`, whose peak is about 1.
    pub fn subtract_from(&self, signal: &mut [f64], sample_rate_hz: f64) {
        // The phasor steps once for this many frames, which then do not wait for each other.
        const LANES: usize = 8;
        let log_pole = self.pole / sample_rate_hz;
        let lifetime_frames = (self.amplitude.norm() * SUBTRACTION_RANGE).ln() / -log_pole.re;
        let frames = lifetime_frames.min(signal.len() as f64) as usize;
        let pole_powers: [Complex; LANES] = std::array::from_fn(|n| (log_pole * n as f64).exp());
        let chunk_pole = (log_pole * LANES as f64).exp();
        let mut phasor = self.amplitude;
        for chunk in signal[..frames].chunks_mut(LANES) {
            for (sample, power) in chunk.iter_mut().zip(pole_powers) {
                *sample -= (phasor * power).re;
            }
            phasor *= chunk_pole;
        }
    }
}

/// The integral of the square of the sum of `sinusoids` over the first `duration_s`.
pub fn joint_energy(sinusoids: &[DampedSinusoid], duration_s: f64) -> f64 {
    let mut energy = 0.0;
    for a in sinusoids {
        for b in sinusoids {
            energy += a.inner_product(b, duration_s);
        }
    }
    energy
}

pub fn sort_by_frequency(sinusoids: &mut [DampedSinusoid]) {
    sinusoids.sort_by(|a, b| a.pole.im.total_cmp(&b.pole.im));
}
